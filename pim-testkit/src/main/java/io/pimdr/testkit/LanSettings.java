package io.pimdr.testkit;

import static com.google.common.base.Preconditions.checkArgument;

import java.time.Duration;

/**
 * The physics of a simulated LAN.
 *
 * @param delay one way, for control packets and data
 * @param joinLatency from a router's request for a tree until traffic reaches it
 * @param packetInterval of each flow: how soon a router sees another's duplicates
 * @param clockOrigin what the routers' clocks read at the start, in nanoseconds; they may wrap
 * @param queryResponse from a general query until every router knows the receivers
 */
public record LanSettings(
    Duration delay,
    Duration joinLatency,
    Duration packetInterval,
    long clockOrigin,
    Duration queryResponse) {
  /** A delay of 100 us, a join of 500 ms, a packet every millisecond, and reports within 1 s. */
  public static final LanSettings DEFAULT =
      new LanSettings(Duration.ofNanos(100_000), Duration.ofMillis(500), Duration.ofMillis(1), 0);

  /** Checks the ranges. */
  public LanSettings {
    Durations.check("delay", delay);
    Durations.check("join-latency", joinLatency);
    Durations.check("packet-interval", packetInterval);
    Durations.check("query-response", queryResponse);
    checkArgument(
        packetInterval.toNanos() >= 1_000,
        "packet-interval is %s; it must be at least 1us",
        Durations.print(packetInterval));
  }

  /** Makes a LAN whose receivers answer a query within 1 s. */
  public LanSettings(
      Duration delay, Duration joinLatency, Duration packetInterval, long clockOrigin) {
    this(delay, joinLatency, packetInterval, clockOrigin, Duration.ofSeconds(1));
  }
}
