package io.pimdr.lab;

import static io.pimdr.lab.Host.A;
import static io.pimdr.lab.Host.B;

import io.pimdr.codec.Address;
import java.io.PrintWriter;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * Times failovers at 10 ms x 3. Every event loop, FRR's too, runs at the same real-time priority.
 */
final class FailoverTrials {
  private static final Duration INTERVAL = Duration.ofMillis(10);
  private static final Duration DETECTION_TIME = INTERVAL.multipliedBy(3);
  private static final int FLOWS = 2;

  private record Loss(Host of, Instant logged) {}

  private final Network network;
  private final PrintWriter out;
  private final int trials;
  private final boolean cold;

  FailoverTrials(Network network, PrintWriter out, int trials, boolean cold) {
    this.network = network;
    this.out = out;
    this.trials = trials;
    this.cold = cold;
  }

  void crash() {
    Capture capture = new Capture(network);
    List<Loss> losses = new ArrayList<>();
    takeTurns(
        Child::kill,
        (gone, successor) -> {
          if (!successor.lost(gone, "BFD detection time expired")) {
            throw new LabFailure("BFD did not find the crash of " + gone);
          }
          losses.add(new Loss(gone, Router.timeOf(successor.newsOf(network.address(gone)))));
        });
    out.println(
        "lateness, ms:          "
            + lateness(capture.finish(), losses, network.family().allPimRouters()));
  }

  void drain() {
    takeTurns(Child::terminate, (gone, successor) -> {});
  }

  /** Cuts A off, while B and FRR each watch it with point-to-point BFD. */
  void lateness() {
    Capture capture = new Capture(network);
    Frr frr = new Frr(network, INTERVAL, List.of("chrt", "--fifo", "10"));
    List<Loss> ours = new ArrayList<>();
    List<Loss> takeovers = new ArrayList<>();
    List<Loss> theirs = new ArrayList<>();
    try (Traffic traffic = new Traffic(network, FLOWS)) {
      traffic.useRealTimePriority();
      router(A, PeerCases.POINT_TO_POINT).priority(30).start();
      Router b = router(B, PeerCases.POINT_TO_POINT).priority(20).start();
      for (int trial = 0; trial < trials; trial++) {
        BooleanSupplier up =
            () -> b.names(A, B) && b.bfdIsUp(A) && frr.hasNeighbor(A) && frr.bfdIsUp(A);
        Wait.until(
            "BFD is Up, and stays Up",
            () -> {
              if (!up.getAsBoolean()) {
                return false;
              }
              pauseAtRandom(1000); // The Poll sequences bring the sessions down to 10 ms.
              return up.getAsBoolean();
            });
        int before = frr.bfdLosses(A).size();
        network.setCut(A, true);
        Wait.sleep(Duration.ofMillis(200));
        Wait.until(
            "both lose A",
            () -> b.lost(A, "BFD detection time expired") && frr.bfdLosses(A).size() > before);
        ours.add(new Loss(A, Router.timeOf(b.newsOf(network.address(A)))));
        takeovers.add(new Loss(A, Router.timeOf(b.process().last(FLOWS + " forwarding"))));
        theirs.add(new Loss(A, frr.bfdLosses(A).get(before)));
        network.setCut(A, false);
      }
    }
    List<Capture.Packet> packets = capture.finish();
    Samples us = lateness(packets, ours, network.address(B));
    Samples them = lateness(packets, theirs, network.address(Host.PEER));
    out.println("our lateness, ms:      " + us);
    out.println("  to forwarding, ms:   " + lateness(packets, takeovers, network.address(B)));
    out.println("FRR's lateness, ms:    " + them);
    out.println(
        String.format(Locale.ROOT, "ratio of the medians:  %.2f", us.median() / them.median()));
  }

  /** A and B take turns as DR, and each is ended in its turn: every takeover is a JVM's first. */
  private void takeTurns(Consumer<Child> end, BiConsumer<Host, Router> afterwards) {
    Samples silence = new Samples();
    Samples lost = new Samples();
    Samples twice = new Samples();
    int spoiled = 0;
    try (Traffic traffic = new Traffic(network, FLOWS)) {
      traffic.useRealTimePriority();
      Router next = router(A, "").start();
      Router first = next;
      Wait.until("A is DR", () -> first.namesDr(A));
      for (int trial = 0; trial < trials; ) {
        Router older = next;
        Router newer = router(older.host() == A ? B : A, "").start();
        Wait.until(
            "the backup is ready",
            () -> (backs(newer, older) || backs(older, newer)) && traffic.isClean());
        Router backup = backs(newer, older) ? newer : older;
        Router dr = backup.equals(newer) ? older : newer;
        int before = backup.losses();
        boolean ready = backs(backup, dr);
        pauseAtRandom(100);
        Tally.Result result =
            traffic.during(
                () -> {
                  end.accept(dr.process());
                  Wait.sleep(Duration.ofMillis(300));
                  dr.process().exitStatus();
                });
        next = backup;
        // After a false failover we may have ended the backup, which would flatter the result.
        if (!ready || backup.losses() != before + 1) {
          if (++spoiled > trials) {
            throw new LabFailure("this machine stalls too often for BFD at 10 ms");
          }
          continue;
        }
        trial++;
        silence.addMillis(result.silence());
        lost.add(result.lost() / (double) FLOWS);
        twice.add(result.twice() / (double) FLOWS);
        afterwards.accept(dr.host(), backup);
      }
    }
    out.println("longest silence, ms:   " + silence);
    out.println("packets lost, a flow:  " + lost);
    out.println("got twice, a flow:     " + twice);
    out.println("trials repeated after a false failover: " + spoiled);
  }

  private static boolean backs(Router backup, Router dr) {
    return backup.names(dr.host(), backup.host()) && backup.bfdIsUp(dr.host());
  }

  /** From the last BFD packet on the bridge to the log line, less the detection time. */
  private Samples lateness(List<Capture.Packet> packets, List<Loss> losses, Address destination) {
    Samples lateness = new Samples();
    for (Loss loss : losses) {
      Address source = network.address(loss.of);
      Instant last =
          packets.stream()
              .filter(
                  p -> p.bfd() && p.source().equals(source) && p.destination().equals(destination))
              .map(Capture.Packet::time)
              .filter(time -> time.isBefore(loss.logged))
              .max(Comparator.naturalOrder())
              .orElseThrow(() -> new LabFailure("the capture has no BFD from " + source));
      lateness.addMillis(Duration.between(last, loss.logged).minus(DETECTION_TIME));
    }
    return lateness;
  }

  private Router.Setup router(Host host, String bfd) {
    Router.Setup setup =
        Router.on(network, host).with("wait", "700ms").flows(FLOWS).bfd(INTERVAL, bfd);
    return (cold ? setup.option("--cold") : setup).option("--realtime");
  }

  /** So that a failure falls anywhere between two BFD packets. */
  private static void pauseAtRandom(int millis) {
    Wait.sleep(
        Duration.ofMillis(millis).plusNanos(ThreadLocalRandom.current().nextInt(50_000_000)));
  }
}
