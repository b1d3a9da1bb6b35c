package io.pimdr.lab;

import static io.pimdr.lab.Host.A;
import static io.pimdr.lab.Host.B;
import static io.pimdr.lab.Host.PEER;

import io.pimdr.codec.AddressFamily;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;

/** Who forwards, and what the receiver gets, beside a router that forwards in a guest's kernel. */
final class ForwardingCases {
  /** A guest on a busy machine holds no faster BFD. It is FRR's default too. */
  static final Duration GUEST_BFD_INTERVAL = Duration.ofMillis(300);

  private static final Duration QUERY_INTERVAL = Duration.ofSeconds(3);

  /** What a busy machine may add to an outage or an overlap. */
  private static final Duration SLACK = Duration.ofSeconds(2);

  /** FRR sends no Assert until its periodic poll of the kernel has seen traffic. */
  private static final Duration FIRST_ASSERT = Duration.ofSeconds(100);

  private final Network network;
  private final Checks checks;
  private final Duration bfdInterval;

  ForwardingCases(Network network, Checks checks, Duration bfdInterval) {
    this.network = network;
    this.checks = checks;
    this.bfdInterval =
        bfdInterval.compareTo(GUEST_BFD_INTERVAL) > 0 ? bfdInterval : GUEST_BFD_INTERVAL;
  }

  /** There is no querier, so only our own query can make FRR forward in time. */
  void frrDrain() {
    try (LastHop lan = new LastHop(network, bfdInterval)) {
      Router.Setup setup = lan.ours(A, 20).with("release-timeout", "20s");
      Router a = first(lan, setup.start());
      ForwardingFrr frr = backup(lan, a, lan.frr(PEER, 10));
      Wait.sleep(Querier.RESPONSE_TIME.plus(SLACK)); // For the answer to FRR's own first query.
      drain(lan, a, PEER);
      // Without the delay, FRR stops at our first Hello, and we forward only at its answer.
      setup.with("startup-delay", "4s");
      Router again = takeBack(lan, "A starts again, with a start-up delay", setup::start);
      checks.eventually("both name A", () -> lan.agree(A, again, frr));
      drain(lan, again, PEER);
    }
  }

  void frrBetter() {
    try (LastHop lan = new LastHop(network, bfdInterval)) {
      Router a = first(lan, lan.ours(A, 10).with("release-timeout", "20s").start());
      network.boot(PEER);
      ForwardingFrr frr = join(lan, "a better FRR starts", () -> lan.frr(PEER, 20), PEER);
      checks.eventually("both name FRR", () -> lan.agree(PEER, a, frr));
      outage(change(lan, "SIGTERM to FRR", frr::stop, A), Duration.ZERO);
    }
  }

  void frrCrash() {
    try (LastHop lan = new LastHop(network, null)) {
      Router a = first(lan, lan.ours(A, 20).start());
      ForwardingFrr frr = backup(lan, a, lan.frr(PEER, 10));
      Querier.start(network, QUERY_INTERVAL);
      outage(
          change(lan, "kill -9 A", a::crash, PEER),
          LastHop.HOLDTIME.plus(QUERY_INTERVAL).plus(Querier.RESPONSE_TIME));
      backup(lan, frr, lan.ours(A, 5).start());
      outage(change(lan, "kill -9 FRR", frr::crash, A), LastHop.HOLDTIME);
    }
  }

  void frrBfd() {
    try (LastHop lan = new LastHop(network, bfdInterval)) {
      ForwardingFrr frr = first(lan, lan.frr(PEER, 10));
      Router a = backup(lan, frr, lan.ours(A, 5).start());
      Tally.Result result = change(lan, "kill -9 FRR", frr::crash, A);
      checks.check("our BFD found it", a.lost(PEER, "BFD detection time expired"));
      outage(result, bfdInterval.multipliedBy(3));

      ForwardingFrr again = backup(lan, a, lan.frr(PEER, 1));
      Querier.start(network, QUERY_INTERVAL);
      a.crash();
      checks.eventually("kill -9 A: FRR's BFD deletes it", () -> again.lostByBfd(A));
      // This is FRR's fault, which the manual warns of. A release that mends it fails here.
      Duration enough = LastHop.HOLDTIME.plus(QUERY_INTERVAL).plus(SLACK);
      checks.check(
          "FRR runs no election, so nobody forwards, even after the holdtime and a query",
          !Wait.within(enough, () -> !lan.counters().forwarders().isEmpty()) && again.namesDr(A));
      first(lan, lan.ours(A, 5).start());
    }
  }

  /** There is no querier here either. */
  void frrUplink() {
    try (LastHop lan = new LastHop(network, bfdInterval)) {
      Router a = first(lan, lan.ours(A, 20).start());
      backup(lan, a, lan.frr(PEER, 10));
      Wait.sleep(Querier.RESPONSE_TIME.plus(SLACK));
      outage(
          change(lan, "A's uplink fails", () -> network.setUplink(A, false), PEER),
          Querier.RESPONSE_TIME);
      takeBack(
          lan,
          "it comes back",
          () -> {
            network.setUplink(A, true);
            return a;
          });
    }
  }

  /** We are DR, and FRR forwards the channel too, for a downstream Join. */
  void frrAssert() {
    try (LastHop lan = new LastHop(network, null);
        Downstream downstream = new Downstream(network, network.flow(0))) {
      Router a = first(lan, lan.ours(A, 20).start());
      ForwardingFrr frr = backup(lan, a, lan.frr(PEER, 10));
      PortCounters counters = lan.counters();
      Runnable contest =
          () -> {
            long forwarded = counters.forwarded(PEER);
            long asserts = counters.asserts(A);
            downstream.join(PEER);
            checks.eventually(
                "a downstream router joins the channel through FRR, which forwards it",
                () -> counters.forwarded(PEER) > forwarded);
            checks.eventually(
                "A has the better route: it asserts, and FRR stops",
                () -> counters.asserts(A) > asserts && lan.isServedBy(A));
            frr.addRoute(0);
            checks.eventually(
                "FRR gets the better route: it asserts, and A keeps only the ASM group",
                FIRST_ASSERT,
                () ->
                    counters.asserts(PEER) > 0
                        && counters.forwarders().equals(Set.of(A, PEER))
                        && lan.traffic().isClean());
          };
      Tally.Result result = lan.traffic().during(contest);
      checks.note(result);
      checks.check("nothing was lost", result.lost() == 0);
    }
  }

  /** A has the kernel's plane, and B the relay. */
  void kernel() {
    try (LastHop lan = new LastHop(network, bfdInterval)) {
      Router.Setup relay = lan.ours(B, 10).with("release-timeout", "20s");
      Router a = first(lan, lan.ours(A, 20).with("release-timeout", "20s").inGuest().start());
      String entries = network.boot(A).run("ip", "-f", family(), "mroute", "show");
      checks.check(
          "its kernel has an entry for each group",
          List.of(network.flow(0), network.flow(1)).stream()
              .allMatch(flow -> entries.contains("," + flow.group() + ")")));
      Router b = backup(lan, a, relay.start());
      outage(change(lan, "A's uplink fails", () -> network.setUplink(A, false), B), Duration.ZERO);
      network.setUplink(A, true);
      checks.eventually("it comes back, and A stands by", () -> a.isReady() && lan.isServedBy(B));
      outage(change(lan, "kill -9 B", b::crash, A), bfdInterval.multipliedBy(3));
      backup(lan, a, relay.start());
      drain(lan, a, B);
    }
  }

  private String family() {
    return network.family() == AddressFamily.IPV4 ? "inet" : "inet6";
  }

  private <T extends Contender> T first(LastHop lan, T router) {
    checks.eventually(
        router.host() + " starts, and forwards both flows", () -> lan.isServedBy(router.host()));
    return router;
  }

  private <T extends Contender> T backup(LastHop lan, Contender dr, T backup) {
    checks.eventually(
        "%s starts; both name %s, which alone forwards".formatted(backup.host(), dr.host()),
        () -> lan.agree(dr.host(), dr, backup) && backup.isReady() && lan.isServedBy(dr.host()));
    return backup;
  }

  private <T> T join(LastHop lan, String what, Supplier<T> start, Host forwarder) {
    AtomicReference<T> started = new AtomicReference<>();
    seamless(change(lan, what, () -> started.set(start.get()), forwarder));
    return Objects.requireNonNull(started.get());
  }

  /** FRR 10.3 stops an SSM channel when it loses the role, but not an ASM group. */
  private Router takeBack(LastHop lan, String what, Supplier<Router> action) {
    checks.note(what);
    AtomicReference<Router> dr = new AtomicReference<>();
    Runnable steps =
        () -> {
          Router a = action.get();
          dr.set(a);
          checks.eventually(
              "A forwards both flows, and the channel comes once",
              () -> a.namesDr(A) && a.forwarding() == 2 && lan.comesOnce(0));
          checks.eventually(
              "FRR goes on forwarding the group, and A says so",
              () -> a.process().said("duplicates go on") && !lan.comesOnce(1));
        };
    checks.check("nothing was lost", report(lan.traffic().eachDuring(steps)).lost() == 0);
    return Objects.requireNonNull(dr.get());
  }

  private void drain(LastHop lan, Router leaving, Host successor) {
    Runnable stop =
        () -> {
          leaving.stop();
          checks.check("it exits 0", leaving.process().exitStatus() == 0);
        };
    seamless(change(lan, "SIGTERM to " + leaving.host(), stop, successor));
  }

  private Tally.Result change(LastHop lan, String what, Runnable action, Host forwarder) {
    checks.note(what);
    Runnable steps =
        () -> {
          action.run();
          checks.eventually(
              forwarder + " alone forwards, each packet once", () -> lan.isServedBy(forwarder));
          Wait.sleep(LastHop.HELLO_PERIOD);
        };
    return report(lan.traffic().eachDuring(steps));
  }

  private Tally.Result report(List<Tally.Result> flows) {
    checks.note("SSM: " + flows.get(0));
    checks.note("ASM: " + flows.get(1));
    return Tally.Result.sum(flows);
  }

  private void seamless(Tally.Result result) {
    checks.check("nothing was lost", result.lost() == 0);
    // The kernel reports duplicates only every 3 s.
    Duration bound = Duration.ofSeconds(3).plus(SLACK);
    checks.check(
        "duplicates lasted under " + bound.toSeconds() + " s",
        result.twice() < 2 * bound.dividedBy(LastHop.PACKET_INTERVAL));
  }

  private void outage(Tally.Result result, Duration expected) {
    Duration bound = expected.plus(SLACK);
    checks.check(
        "the outage was under " + bound.toMillis() + " ms", result.silence().compareTo(bound) < 0);
  }
}
