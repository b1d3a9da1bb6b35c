package io.pimdr.cli.simulate;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.codec.Address;
import io.pimdr.testkit.Action;
import io.pimdr.testkit.Action.Verb;
import io.pimdr.testkit.FlowRange;
import io.pimdr.testkit.HostSettings;
import io.pimdr.testkit.Outage;
import io.pimdr.testkit.RouterSettings;
import io.pimdr.testkit.Scenario;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** Five events, each on plain RFC 7761, on that with point-to-point BFD, and on this library. */
final class Demo {
  private static final int FLOWS = 100;
  private static final Duration WARM_UP = Duration.ofSeconds(190);
  private static final Duration EVENT = Duration.ofSeconds(200);
  private static final Duration END = Duration.ofSeconds(320);

  private static final BfdConfig BFD =
      BfdConfig.builder().interval(Duration.ofMillis(10)).multiplier(3).build();
  private static final RouterSettings PLAIN =
      RouterSettings.EMPTY.model(RouterSettings.Model.RFC7761);
  private static final RouterSettings PLAIN_WITH_BFD =
      PLAIN.bfd(BFD.toBuilder().mode(BfdConfig.Mode.POINT_TO_POINT).build());
  private static final RouterSettings EXTENDED = RouterSettings.EMPTY.bfd(BFD);
  private static final RouterSettings WITH_COUNTERS =
      EXTENDED.host(HostSettings.DEFAULT.counters(true));

  private final Function<Scenario, Run> simulator;

  private Demo(Function<Scenario, Run> simulator) {
    this.simulator = simulator;
  }

  static List<Picture.Row> run(Function<Scenario, Run> simulator) {
    Demo demo = new Demo(simulator);
    Action both = Verb.START.of("A", "B");
    Action stop = Verb.STOP.of("A");
    Action blackhole = Action.Blackhole.all("A");
    return List.of(
        demo.row("The DR crashes", both, Verb.CRASH.of("A")),
        demo.row("The DR loses its uplink", both, Action.Unreachable.all("A")),
        demo.row(
            "The DR's path dies in silence", both, blackhole, lan(WITH_COUNTERS, both, blackhole)),
        demo.row("A better router joins", Verb.START.of("B"), Verb.START.of("A")),
        demo.row(
            "The DR is shut down",
            both,
            stop,
            lan(EXTENDED, both, Verb.DRAIN.of("A")).at(EVENT.plusSeconds(2), stop)));
  }

  /**
   * A has the higher address, or plain PIM would leave the flows with B, which wins the Asserts.
   */
  private static Scenario.Builder lan(RouterSettings kind, Action start, Action event) {
    return Scenario.builder()
        .router("A", RouterSettings.at("192.0.2.2").priority(30).with(kind))
        .router("B", RouterSettings.at("192.0.2.1").priority(20).with(kind))
        .flows(FlowRange.ssm(Address.parse("198.51.100.7"), Address.parse("232.1.1.1"), FLOWS))
        .at(Duration.ZERO, start)
        .at(EVENT, event)
        .at(END, Action.Expect.that());
  }

  private Picture.Row row(String title, Action start, Action event) {
    return row(title, start, event, lan(EXTENDED, start, event));
  }

  private Picture.Row row(String title, Action start, Action event, Scenario.Builder extended) {
    return new Picture.Row(
        title,
        List.of(
            column("Plain PIM", lan(PLAIN, start, event)),
            column("Plain PIM with BFD", lan(PLAIN_WITH_BFD, start, event)),
            column("pim-dr", extended)));
  }

  private Picture.Column column(String title, Scenario.Builder lan) {
    return new Picture.Column(title, simulator.apply(lan.build()).after(WARM_UP));
  }

  /** In Markdown, which reads as well in a terminal as in a README. */
  static String table(List<Picture.Row> rows) {
    String format = "| %-29s | %-18s | %11s | %12s | %10s |\n";
    StringBuilder out =
        new StringBuilder(
            """
            What receivers lose: two routers, %d flows of 1,000 packets a second, 30 s Hellos, a 500 ms join.
            BFD is 10 ms x 3: point-to-point for plain PIM, and multipoint for pim-dr. Seed %d.
            Where a path dies in silence, pim-dr has packet counters. A gap marked + had not ended after two minutes.

            """
                .formatted(FLOWS, rows.get(0).columns().get(0).run().scenario().seed()));
    out.append(format.formatted("Event", "Routers", "Longest gap", "Packets lost", "Duplicates"));
    out.append(
        "|-------------------------------|--------------------|------------:|-------------:|-----------:|\n");
    for (Picture.Row row : rows) {
      String event = row.title();
      for (Picture.Column column : row.columns()) {
        Run run = column.run();
        out.append(
            format.formatted(
                event,
                column.title(),
                longestGap(run),
                String.format(Locale.ROOT, "%,d", run.packets(Outage.Kind.GAP)),
                String.format(Locale.ROOT, "%,d", run.packets(Outage.Kind.OVERLAP))));
        event = "";
      }
    }
    return out.toString();
  }

  private static String longestGap(Run run) {
    Duration gap = run.longest(Outage.Kind.GAP);
    boolean ongoing = run.outages(Outage.Kind.GAP).stream().anyMatch(Outage::ongoing);
    return gap.isZero() ? "none" : Words.duration(gap) + (ongoing ? "+" : "");
  }
}
