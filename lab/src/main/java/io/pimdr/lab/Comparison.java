package io.pimdr.lab;

import io.pimdr.codec.AddressFamily;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Phaser;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;

/** The same event on four LANs at once: with two FRRs, two of ours, and one of each either way. */
final class Comparison {
  /** What happens to the DR. */
  enum Event {
    CRASH,
    CRASH_NO_BFD,
    STOP,
    BETTER,
    UPLINK,
    BLACKHOLE,
    RESTART;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  private record Pairing(String name, Host dr, Host other) {}

  /**
   * One trial.
   *
   * @param flows the SSM flow's result, then the ASM flow's
   * @param mended whether each packet came once again by the end
   */
  private record Outcome(List<Tally.Result> flows, boolean mended) {}

  private static final List<Pairing> PAIRINGS =
      List.of(
          new Pairing("FRR, FRR", Host.PEER, Host.PEER2),
          new Pairing("ours, ours", Host.A, Host.B),
          new Pairing("ours, FRR", Host.A, Host.PEER),
          new Pairing("FRR, ours", Host.PEER, Host.A));

  private static final Duration QUERY_INTERVAL = Duration.ofSeconds(5);

  /** Longer than a holdtime, a query interval and its answer together. */
  private static final Duration WATCH = Duration.ofSeconds(12);

  private static final String ROW = "%-13s %-11s %-22s %-22s %-22s %-22s %s";

  private final PrintWriter out;
  private final PrintWriter err;
  private final int trials;
  private int repeated;

  Comparison(PrintWriter out, PrintWriter err, int trials) {
    this.err = err;
    this.out = out;
    this.trials = trials;
  }

  void run(List<Event> events) {
    out.println("packets of 200 a second: median (least-most) of " + trials + " trials");
    out.println(
        ROW.formatted(
            "event", "DR, other", "SSM lost", "SSM twice", "ASM lost", "ASM twice", "not mended"));
    for (Event event : events) {
      List<List<Outcome>> rounds = new ArrayList<>();
      for (int trial = 0; trial < trials; trial++) {
        // Spread over the query interval, since some outages last until the next query.
        rounds.add(
            round(event, QUERY_INTERVAL.multipliedBy(2L * trial + 1).dividedBy(2L * trials)));
      }
      for (int n = 0; n < PAIRINGS.size(); n++) {
        int column = n;
        print(event, PAIRINGS.get(n), rounds.stream().map(round -> round.get(column)).toList());
      }
    }
  }

  /** A LAN that fails spoils the round for all, so that they stay side by side. */
  private List<Outcome> round(Event event, Duration phase) {
    while (true) {
      try {
        return attempt(event, phase);
      } catch (LabFailure failure) {
        if (++repeated > trials) {
          throw failure;
        }
        out.println("repeating a trial: " + failure.getMessage());
      }
    }
  }

  private List<Outcome> attempt(Event event, Duration phase) {
    Phaser ready = new Phaser(PAIRINGS.size());
    List<CompletableFuture<Outcome>> lans =
        PAIRINGS.stream()
            .map(
                pairing ->
                    CompletableFuture.supplyAsync(
                        () -> trial(event, pairing, phase, ready),
                        work -> new Thread(work).start()))
            .toList();
    try {
      CompletableFuture.allOf(lans.toArray(CompletableFuture<?>[]::new)).join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
    return lans.stream().map(CompletableFuture::join).toList();
  }

  private Outcome trial(Event event, Pairing pairing, Duration phase, Phaser ready) {
    try (Sandbox sandbox = new Sandbox()) {
      try {
        return trial(new Network(sandbox, AddressFamily.IPV4), event, pairing, phase, ready);
      } catch (LabFailure failure) {
        sandbox.haltIfInterrupted();
        err.println(String.join("\n", sandbox.logs()));
        throw new LabFailure(event + " with " + pairing.name, failure);
      }
    } finally {
      ready.arriveAndDeregister();
    }
  }

  private static Outcome trial(
      Network network, Event event, Pairing pairing, Duration phase, Phaser ready) {
    Stream.of(pairing.dr, pairing.other).filter(Comparison::isFrr).forEach(network::boot);
    Duration bfd = event == Event.CRASH_NO_BFD ? null : ForwardingCases.GUEST_BFD_INTERVAL;
    try (LastHop lan = new LastHop(network, bfd)) {
      lan.traffic().useRealTimePriority();
      Contender dr = start(lan, pairing.dr, 20);
      Wait.until("the DR forwards", () -> lan.isServedBy(pairing.dr));
      if (event != Event.BETTER) {
        Contender other = start(lan, pairing.other, 10);
        Wait.until(
            "the backup is ready", () -> lan.agree(pairing.dr, dr, other) && other.isReady());
      }
      ready.arriveAndAwaitAdvance();
      Querier.start(network, QUERY_INTERVAL);
      Wait.sleep(QUERY_INTERVAL.plus(phase));
      if (!lan.isServedBy(pairing.dr)) {
        throw new LabFailure("the LAN was not steady before the event; is the machine busy?");
      }
      Runnable steps =
          () -> {
            switch (event) {
              case CRASH, CRASH_NO_BFD -> dr.crash();
              case STOP -> dr.stop();
              case BETTER -> start(lan, pairing.other, 30);
              case UPLINK -> network.setUplink(pairing.dr, false);
              case BLACKHOLE -> network.setBlackhole(pairing.dr, true);
              case RESTART -> {
                dr.stop();
                Wait.until("the DR stops", () -> !dr.isRunning());
                start(lan, pairing.dr, 20);
              }
            }
            Wait.sleep(WATCH);
          };
      return new Outcome(lan.traffic().eachDuring(steps), lan.traffic().isClean());
    }
  }

  private static Contender start(LastHop lan, Host host, int priority) {
    return isFrr(host)
        ? lan.frr(host, priority)
        : lan.ours(host, priority).watchTime(Router.DEFAULT_WATCH_TIME).start();
  }

  private static boolean isFrr(Host host) {
    return host == Host.PEER || host == Host.PEER2;
  }

  private void print(Event event, Pairing pairing, List<Outcome> outcomes) {
    out.println(
        ROW.formatted(
            event,
            pairing.name,
            spread(outcomes, 0, Tally.Result::lost),
            spread(outcomes, 0, Tally.Result::twice),
            spread(outcomes, 1, Tally.Result::lost),
            spread(outcomes, 1, Tally.Result::twice),
            outcomes.stream().filter(outcome -> !outcome.mended).count()));
  }

  private static String spread(List<Outcome> all, int flow, ToIntFunction<Tally.Result> count) {
    Samples samples = new Samples();
    all.forEach(outcome -> samples.add(count.applyAsInt(outcome.flows.get(flow))));
    return samples.brief();
  }
}
