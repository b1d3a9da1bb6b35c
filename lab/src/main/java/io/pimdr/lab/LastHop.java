package io.pimdr.lab;

import java.time.Duration;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A LAN on which routers of either make have the same timers, and learn from the same reports that
 * the receiver wants one SSM channel and one ASM group.
 */
final class LastHop implements AutoCloseable {
  static final Duration HELLO_PERIOD = Duration.ofSeconds(1);
  static final Duration HOLDTIME = Duration.ofSeconds(4);

  /** A guest's kernel forwards at this rate for little of the processor. */
  static final Duration PACKET_INTERVAL = Duration.ofMillis(5);

  private final Network network;
  private final @Nullable Duration bfdInterval;
  private final PortCounters counters;
  private final Traffic traffic;

  /** Starts the traffic. The routers run point-to-point BFD, if it has an interval. */
  LastHop(Network network, @Nullable Duration bfdInterval) {
    this.network = network;
    this.bfdInterval = bfdInterval;
    counters = new PortCounters(network);
    traffic = new Traffic(network, 2, PACKET_INTERVAL);
  }

  Traffic traffic() {
    return traffic;
  }

  PortCounters counters() {
    return counters;
  }

  Router.Setup ours(Host host, int priority) {
    Router.Setup setup =
        Router.on(network, host)
            .priority(priority)
            .learning()
            .watchTime(Duration.ofSeconds(1)) // A guest stalls for longer still.
            .under("setsid") // A share of the processor of its own, as a guest has.
            .option("--cold") // A warm-up saves milliseconds, and costs seconds.
            .with("hello-period", HELLO_PERIOD.toSeconds() + "s")
            .with("holdtime", HOLDTIME.toSeconds() + "s");
    return bfdInterval == null ? setup : setup.bfd(bfdInterval, PeerCases.POINT_TO_POINT);
  }

  ForwardingFrr frr(Host host, int priority) {
    return new ForwardingFrr(network, host, priority, bfdInterval);
  }

  /** Returns whether, for a moment, this router alone forwards and each packet comes once. */
  boolean isServedBy(Host host) {
    return counters.forwarders().equals(Set.of(host)) && traffic.isClean();
  }

  /** Returns whether, for a moment, each packet of this flow comes once. */
  boolean comesOnce(int flow) {
    return traffic.eachDuring(() -> Wait.sleep(Duration.ofMillis(200))).get(flow).isClean();
  }

  /** Returns whether both name this DR, and watch each other if they should. */
  boolean agree(Host dr, Contender one, Contender other) {
    return one.namesDr(dr)
        && other.namesDr(dr)
        && (bfdInterval == null || (one.bfdIsUp(other.host()) && other.bfdIsUp(one.host())));
  }

  @Override
  public void close() {
    traffic.close();
  }
}
