package io.pimdr.checks;

import io.pimdr.codec.Address;
import io.pimdr.core.PimConfig;
import io.pimdr.drlb.DrlbConfig;
import io.pimdr.drlb.HashAlgorithm;
import io.pimdr.testkit.FlowRange;
import io.pimdr.testkit.LanSettings;
import io.pimdr.testkit.RouterSettings;
import io.pimdr.testkit.Scenario;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;

/** The random parts that every kind of history is made of. */
final class Dice {
  private final SplittableRandom random;
  private final boolean ipv6;
  private final List<String> names;

  Dice(long seed) {
    random = new SplittableRandom(seed);
    ipv6 = oneIn(4);
    names = List.of("A", "B", "C", "D", "E", "F", "G", "H").subList(0, 2 + below(7));
  }

  int below(int bound) {
    return random.nextInt(bound);
  }

  boolean oneIn(int n) {
    return below(n) == 0;
  }

  <T> T pick(List<T> choices) {
    return choices.get(below(choices.size()));
  }

  /** Returns whole microseconds, as a scenario file can hold them. */
  Duration upTo(Duration longest) {
    return Duration.ofNanos(1000 * random.nextLong(1 + longest.toNanos() / 1000));
  }

  /** Returns a time on any scale up to this, so that events also fall within one round trip. */
  Duration anyScale(Duration longest) {
    return upTo(longest.dividedBy(1L << pick(List.of(0, 0, 0, 3, 6, 10, 14, 17))));
  }

  List<String> names() {
    return names;
  }

  String name() {
    return pick(names);
  }

  RouterSettings address(int host) {
    return RouterSettings.at(ipv6 ? "fe80::" + host : "192.0.2." + host);
  }

  /** Mostly equal, as load balancing needs. */
  long priority() {
    return pick(List.of(0L, 1L, 1L, 1L, 1L, 1L, 7L, 4_000_000_000L));
  }

  PimConfig.Standby standby() {
    return pick(List.of(PimConfig.Standby.values()));
  }

  DrlbConfig drlb(HashAlgorithm algorithm) {
    return DrlbConfig.builder()
        .algorithm(algorithm)
        .groupMask(mask())
        .sourceMask(mask())
        .rpMask(oneIn(3) ? mask() : null)
        .build();
  }

  HashAlgorithm algorithm() {
    return oneIn(3) ? HashAlgorithm.rendezvous(200) : HashAlgorithm.modulo();
  }

  private Address mask() {
    long bits = oneIn(2) ? -1 : random.nextLong();
    return ipv6 ? Address.ipv6(bits, bits) : Address.ipv4((int) bits);
  }

  /** Returns a LAN with SSM and ASM flows, whose clock may wrap within {@code horizon}. */
  Scenario.Builder lan(long seed, Duration packetInterval, Duration horizon) {
    long origin = oneIn(2) ? Long.MAX_VALUE - upTo(horizon).toNanos() : random.nextLong();
    Duration delay = Duration.ofNanos(pick(List.of(100_000, 100_000, 2_000_000)));
    Address upstream = Address.parse(ipv6 ? "2001:db8::7" : "198.51.100.7");
    return Scenario.builder()
        .seed(seed)
        .lan(new LanSettings(delay, Duration.ofMillis(500), packetInterval, origin))
        .flows(FlowRange.ssm(upstream, Address.parse(ipv6 ? "ff3e::1" : "232.1.1.1"), 3))
        .flows(FlowRange.asm(upstream, Address.parse(ipv6 ? "ff0e::1" : "239.1.1.1"), 2));
  }
}
