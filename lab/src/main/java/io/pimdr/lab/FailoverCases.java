package io.pimdr.lab;

import static io.pimdr.lab.Host.A;
import static io.pimdr.lab.Host.B;
import static io.pimdr.lab.Host.C;

import com.google.common.collect.Comparators;
import io.pimdr.codec.Address;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** What a receiver sees as three of our routers come and go. */
final class FailoverCases {
  private static final int FLOWS = 6;

  /** What a busy machine may add to a detection time; still less than the holdtime. */
  private static final Duration SLACK = Duration.ofMillis(700);

  private final Network network;
  private final Checks checks;
  private final Duration bfdInterval;

  FailoverCases(Network network, Checks checks, Duration bfdInterval) {
    this.network = network;
    this.checks = checks;
    this.bfdInterval = bfdInterval;
  }

  void crash() {
    try (Traffic traffic = new Traffic(network, FLOWS)) {
      Router a = router(A, 30).start();
      Router b = router(B, 20).start();
      Router c = router(C, 10).start();
      settle(traffic, "A is DR and B is BDR", () -> all(r -> r.names(A, B), a, b, c));
      checks.eventually("B and C watch A with BFD", () -> all(r -> r.bfdIsUp(A), b, c));
      Tally.Result result =
          measure(
              traffic,
              "kill -9 A",
              a.process()::kill,
              "B is DR and C is BDR",
              () -> all(r -> r.names(B, C), b, c));
      checks.check("BFD found it", b.lost(A, "BFD detection time expired"));
      checkOutage(result);
    }
  }

  void join() {
    try (Traffic traffic = new Traffic(network, FLOWS)) {
      Router a = router(A, 20).start();
      Router b = router(B, 10).start();
      settle(traffic, "A is DR and B is BDR", () -> all(r -> r.names(A, B), a, b));
      Tally.Result result =
          traffic.during(
              () -> {
                checks.note("C joins with the best priority");
                Router c = router(C, 100).start();
                checks.eventually(
                    "A stays DR and C is BDR", () -> all(r -> r.names(A, C), a, b, c));
                Wait.sleep(Duration.ofSeconds(1));
              });
      checks.note(result);
      checks.check("the receiver noticed nothing", result.isClean());
    }
  }

  void drain() {
    try (Traffic traffic = new Traffic(network, FLOWS)) {
      Router a = router(A, 30).start();
      Router b = router(B, 20).start();
      Router c = router(C, 10).start();
      settle(traffic, "A is DR and B is BDR", () -> all(r -> r.names(A, B), a, b, c));
      drain(traffic, a, "B is DR and C is BDR", () -> all(r -> r.names(B, C), b, c));
      checks.eventually("A said goodbye", () -> all(r -> r.lost(A, "said goodbye"), b, c));
    }
  }

  void balance() {
    try (Traffic traffic = new Traffic(network, FLOWS)) {
      Router a = router(A, 1).with("drlb", "{}").start();
      Router b = router(B, 1).with("drlb", "{}").start();
      settle(traffic, "A and B share the flows", () -> share(a, b));
      List<Router> joined = new ArrayList<>();
      Tally.Result joining =
          measure(
              traffic,
              "C joins",
              () -> joined.add(router(C, 1).with("drlb", "{}").start()),
              "A, B and C share the flows",
              () -> share(a, b, joined.get(0)));
      checks.check("nothing was lost", joining.lost() == 0);
      Router c = joined.get(0);
      drain(traffic, b, "A and C share the flows", () -> share(a, c));
      checks.eventually("A watches C with BFD", () -> a.bfdIsUp(C));
      checkOutage(
          measure(traffic, "kill -9 C", c.process()::kill, "A has every flow", () -> share(a)));
    }
  }

  /** Nobody is told of these: the source pauses, and then the DR's path dies with its link up. */
  void silent() {
    Duration watchTime = Comparators.max(bfdInterval, Router.DEFAULT_WATCH_TIME);
    try (Traffic traffic = new Traffic(network, FLOWS, Duration.ofMillis(2))) {
      Router a = router(A, 20).watchTime(watchTime).start();
      Router b = router(B, 10).watchTime(watchTime).start();
      settle(traffic, "A is DR and B is BDR", () -> all(r -> r.names(A, B), a, b));
      Tally.Result lull =
          measure(
              traffic,
              "the source is silent for 6 s",
              () -> traffic.pause(Duration.ofSeconds(6)),
              "A has every flow",
              () -> share(a));
      checks.check("the receiver noticed nothing else", lull.isClean());
      Tally.Result outage =
          measure(
              traffic,
              "A's path dies",
              () -> network.setBlackhole(A, true),
              "B forwards every flow, and A is still DR",
              () -> share(b) && b.names(A, B));
      checkOutage(outage, watchTime.multipliedBy(7).dividedBy(4));
      checks.eventually("A says why", () -> a.process().said("check our upstream path"));
      Tally.Result back =
          measure(
              traffic,
              "it is mended",
              () -> network.setBlackhole(A, false),
              "A alone forwards",
              () -> share(a) && b.forwarding() == 0);
      checks.check("nothing was lost", back.lost() == 0);
    }
  }

  /** Takes away, and gives back, each thing that a running router depends on. */
  void link() {
    try (Traffic traffic = new Traffic(network, FLOWS)) {
      Router a = router(A, 20).start();
      Router b = router(B, 10).start();
      settle(traffic, "A is DR and B is BDR", () -> all(r -> r.names(A, B), a, b));
      String old = network.prefixed(network.address(A)) + " dev " + Network.LAN;

      network.ip(A, "link set " + Network.LAN + " down");
      settle(traffic, "A's link goes down, and B takes over", () -> b.namesDr(B));
      // The kernel drops IPv6 addresses with the link.
      network.ip(A, "link set " + Network.LAN + " up", "address replace " + old);
      settle(traffic, "it comes up, and A returns as BDR", () -> all(r -> r.names(B, A), a, b));

      network.ip(B, "link delete " + Network.LAN);
      settle(traffic, "B's interface is deleted, and A takes over", () -> a.namesDr(A));
      network.plugIntoLan(B);
      settle(traffic, "it is made again, and B returns", () -> all(r -> r.names(A, B), a, b));

      network.ip(A, "link set " + Network.UPSTREAM + " down");
      settle(traffic, "A's upstream goes down, and B takes over", () -> b.namesDr(B));
      network.ip(A, "link set " + Network.UPSTREAM + " up");
      settle(traffic, "it comes back, and A is BDR", () -> all(r -> r.names(B, A), a, b));

      Address moved = network.lanAddress(7);
      network.ip(A, "address delete " + old);
      checks.eventually(
          "A's address is removed, and its goodbye still comes", () -> b.lost(A, "said goodbye"));
      network.ip(A, "address add " + network.prefixed(moved) + " dev " + Network.LAN);
      settle(
          traffic,
          "A returns at " + moved + ", with BFD",
          () -> b.hasNeighbor(moved) && b.bfdIsUp(moved) && all(r -> r.namesDr(B), a, b));
    }
  }

  private Router.Setup router(Host host, int priority) {
    Router.Setup setup =
        Router.on(network, host).priority(priority).flows(FLOWS).bfd(bfdInterval, "");
    // Slow BFD needs no warm-up, which would take the processor from the routers that are running.
    return bfdInterval.toMillis() < 100 ? setup : setup.option("--cold");
  }

  private void drain(Traffic traffic, Router leaving, String claim, BooleanSupplier done) {
    Child process = leaving.process();
    Tally.Result result =
        measure(
            traffic,
            "SIGTERM to " + leaving.host(),
            process::terminate,
            claim,
            () -> !process.isAlive() && done.getAsBoolean());
    checks.check("it drained, and exited 0", process.said(" drained") && process.exitStatus() == 0);
    checks.check("nothing was lost", result.lost() == 0);
  }

  private void settle(Traffic traffic, String claim, BooleanSupplier condition) {
    checks.eventually(
        claim + "; each packet comes once", () -> condition.getAsBoolean() && traffic.isClean());
  }

  private Tally.Result measure(
      Traffic traffic, String what, Runnable action, String claim, BooleanSupplier done) {
    checks.note(what);
    Tally.Result result =
        traffic.during(
            () -> {
              action.run();
              checks.eventually(claim, done);
              Wait.sleep(Duration.ofMillis(500));
            });
    checks.note(result);
    checks.eventually("each packet comes once again", traffic::isClean);
    return result;
  }

  private void checkOutage(Tally.Result result) {
    checkOutage(result, bfdInterval.multipliedBy(3));
  }

  private void checkOutage(Tally.Result result, Duration detectionTime) {
    Duration bound = detectionTime.plus(SLACK);
    checks.check(
        "the outage was under " + bound.toMillis() + " ms", result.silence().compareTo(bound) < 0);
  }

  private static boolean share(Router... routers) {
    return all(router -> router.forwarding() > 0, routers)
        && Stream.of(routers).mapToInt(Router::forwarding).sum() == FLOWS;
  }

  private static boolean all(Predicate<Router> test, Router... routers) {
    return Stream.of(routers).allMatch(test);
  }
}
