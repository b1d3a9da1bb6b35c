package io.pimdr.cli.simulate;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.codec.Address;
import io.pimdr.testkit.Action;
import io.pimdr.testkit.Action.Verb;
import io.pimdr.testkit.FlowRange;
import io.pimdr.testkit.Outage;
import io.pimdr.testkit.RouterSettings;
import io.pimdr.testkit.Scenario;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** Three events, each on plain RFC 7761 and with the extensions. */
final class Demo {
  private static final int FLOWS = 100;
  private static final Duration WARM_UP = Duration.ofSeconds(190);
  private static final Duration EVENT = Duration.ofSeconds(200);
  private static final Duration END = Duration.ofSeconds(320);

  private static final RouterSettings PLAIN = RouterSettings.EMPTY.legacy(true);
  private static final RouterSettings EXTENDED =
      RouterSettings.EMPTY.bfd(
          BfdConfig.builder().interval(Duration.ofMillis(10)).multiplier(3).build());

  private Demo() {}

  static List<Picture.Row> run(Function<Scenario, Run> simulator) {
    Action both = Verb.START.of("A", "B");
    Action onlyB = Verb.START.of("B");
    return List.of(
        row(
            "The DR crashes",
            simulator,
            lan(PLAIN, both).at(EVENT, Verb.CRASH.of("A")),
            lan(EXTENDED, both).at(EVENT, Verb.CRASH.of("A"))),
        row(
            "A better router joins",
            simulator,
            lan(PLAIN, onlyB).at(EVENT, Verb.START.of("A")),
            lan(EXTENDED, onlyB).at(EVENT, Verb.START.of("A"))),
        row(
            "The DR is shut down",
            simulator,
            lan(PLAIN, both).at(EVENT, Verb.STOP.of("A")),
            lan(EXTENDED, both)
                .at(EVENT, Verb.DRAIN.of("A"))
                .at(EVENT.plusSeconds(2), Verb.STOP.of("A"))));
  }

  private static Scenario.Builder lan(RouterSettings kind, Action start) {
    return Scenario.builder()
        .router("A", RouterSettings.at("192.0.2.1").priority(30).with(kind))
        .router("B", RouterSettings.at("192.0.2.2").priority(20).with(kind))
        .flows(FlowRange.ssm(Address.parse("198.51.100.7"), Address.parse("232.1.1.1"), FLOWS))
        .at(Duration.ZERO, start)
        .at(END, Action.Expect.that());
  }

  private static Picture.Row row(
      String title,
      Function<Scenario, Run> simulator,
      Scenario.Builder plain,
      Scenario.Builder extended) {
    return new Picture.Row(
        title,
        List.of(
            new Picture.Column("Plain RFC 7761", simulator.apply(plain.build()).after(WARM_UP)),
            new Picture.Column("pim-dr", simulator.apply(extended.build()).after(WARM_UP))));
  }

  /** In Markdown, which reads as well in a terminal as in a README. */
  static String table(List<Picture.Row> rows) {
    String format = "| %-21s | %-14s | %11s | %12s | %10s |\n";
    StringBuilder out =
        new StringBuilder(
            """
            What receivers lose: two routers, %d flows of 1,000 packets a second, 30 s Hellos, a 500 ms join.
            pim-dr adds a sticky DR, a hot backup, graceful shutdown and multipoint BFD at 10 ms x 3. Seed %d.

            """
                .formatted(FLOWS, rows.get(0).columns().get(0).run().scenario().seed()));
    out.append(format.formatted("Event", "Routers", "Longest gap", "Packets lost", "Duplicates"));
    out.append(
        "|-----------------------|----------------|------------:|-------------:|-----------:|\n");
    for (Picture.Row row : rows) {
      String event = row.title();
      for (Picture.Column column : row.columns()) {
        Run run = column.run();
        Duration gap = run.longest(Outage.Kind.GAP);
        out.append(
            format.formatted(
                event,
                column.title(),
                gap.isZero() ? "none" : Words.duration(gap),
                String.format(Locale.ROOT, "%,d", run.packets(Outage.Kind.GAP)),
                String.format(Locale.ROOT, "%,d", run.packets(Outage.Kind.OVERLAP))));
        event = "";
      }
    }
    return out.toString();
  }
}
