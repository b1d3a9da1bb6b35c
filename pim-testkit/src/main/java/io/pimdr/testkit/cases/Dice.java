package io.pimdr.testkit.cases;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.drlb.DrlbConfig;
import io.pimdr.drlb.HashAlgorithm;
import io.pimdr.testkit.FlowRange;
import io.pimdr.testkit.LanSettings;
import io.pimdr.testkit.RouterSettings;
import io.pimdr.testkit.Scenario;
import io.pimdr.testkit.conformance.Feature;
import io.pimdr.testkit.conformance.Omission;
import io.pimdr.testkit.conformance.Profile;
import io.pimdr.testkit.conformance.Promise;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The random parts that cases are made of, all of one address family. */
public final class Dice {
  private static final long MAX_U32 = 0xffff_ffffL;

  private final long seed;
  private final Profile profile;
  private final SplittableRandom random;
  private final boolean ipv6;
  private final boolean slowLan;

  public Dice(long seed, Set<Feature> features) {
    this(seed, Profile.of(features.toArray(Feature[]::new)));
  }

  public Dice(long seed, Profile profile) {
    this.seed = seed;
    this.profile = profile;
    random = new SplittableRandom(seed);
    ipv6 = oneIn(3) && has(Feature.IPV6);
    slowLan = oneIn(3);
  }

  public boolean has(Feature feature) {
    return profile.has(feature);
  }

  public boolean has(Promise promise) {
    return profile.has(promise);
  }

  public boolean omits(Omission omission) {
    return profile.omits(omission);
  }

  public AddressFamily family() {
    return ipv6 ? AddressFamily.IPV6 : AddressFamily.IPV4;
  }

  // Numbers.

  public int below(int bound) {
    return random.nextInt(bound);
  }

  public int between(int least, int most) {
    return random.nextInt(least, most + 1);
  }

  public boolean oneIn(int n) {
    return below(n) == 0;
  }

  public <T> T pick(List<T> choices) {
    return choices.get(below(choices.size()));
  }

  public <T> List<T> shuffle(Collection<T> items) {
    List<T> copy = new ArrayList<>(items);
    Collections.shuffle(copy, new Random(random.nextLong()));
    return copy;
  }

  public <T> List<T> several(int least, int most, Supplier<T> each) {
    return Stream.generate(each).limit(between(least, most)).toList();
  }

  /** Returns an unsigned number, often at an edge of its range or of a signed one. */
  public long unsigned(int bits) {
    long max = MAX_U32 >>> (32 - bits);
    return oneIn(2)
        ? random.nextLong() & max
        : pick(List.of(0L, 1L, 2L, max / 2, max / 2 + 1, max));
  }

  public long nonZero() {
    return Math.max(1, unsigned(32));
  }

  public byte[] bytes(int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }

  /** Returns whole microseconds. */
  public Duration upTo(Duration longest) {
    return Duration.ofNanos(1000 * random.nextLong(1 + longest.toNanos() / 1000));
  }

  /** Returns a time on any scale up to this, so that events also fall within one round trip. */
  public Duration anyScale(Duration longest) {
    return upTo(longest.dividedBy(1L << pick(List.of(0, 0, 0, 3, 6, 10, 14, 17))));
  }

  // Addresses.

  /** Returns different addresses on one subnet, the highest first. */
  public List<Address> hosts(int count) {
    Set<Address> hosts = new TreeSet<>(Comparator.reverseOrder());
    while (hosts.size() < count) {
      long host = between(1, 254);
      hosts.add(
          ipv6
              ? Address.ipv6(0xfe80L << 48, oneIn(2) ? host : host << 56)
              : Address.ipv4(0xc0000200 | (int) host));
    }
    return List.copyOf(hosts);
  }

  public Address unicast() {
    return ipv6
        ? Address.ipv6(0x2001_0db8L << 32 | unsigned(32), random.nextLong())
        : Address.ipv4(pick(List.of(10, 100, 172, 198)) << 24 | below(1 << 24));
  }

  public Address group(boolean ssm) {
    return ipv6
        ? Address.ipv6((ssm ? 0xff3eL : 0xff0eL) << 48 | below(1 << 30), random.nextLong())
        : Address.ipv4((ssm ? 232 : 239) << 24 | below(1 << 24));
  }

  /** Returns all ones, no ones, a run of ones, or any bits. */
  public Address mask() {
    long run = (-1L >>> below(64)) << below(ipv6 ? 64 : 32);
    long low = pick(List.of(-1L, -1L, 0L, run, run, random.nextLong()));
    return ipv6 ? Address.ipv6(oneIn(4) ? run : low, low) : Address.ipv4((int) low);
  }

  // LANs.

  public DrlbConfig drlb(HashAlgorithm algorithm) {
    return DrlbConfig.builder()
        .algorithm(algorithm)
        .groupMask(mask())
        .sourceMask(mask())
        .rpMask(oneIn(3) ? mask() : null)
        .build();
  }

  /** Puts a router on the LAN, with the round trip that a slow one calls for. */
  public RouterSettings place(RouterSettings router, Address address) {
    return (slowLan ? router.roundTrip(Duration.ofMillis(5)) : router).address(address, 0);
  }

  /** Returns a LAN with no routers yet, whose clock may wrap within {@code horizon}. */
  public Scenario.Builder lan(Duration packetInterval, Duration horizon) {
    long origin = oneIn(2) ? Long.MAX_VALUE - upTo(horizon).toNanos() : random.nextLong();
    return Scenario.builder()
        .seed(seed)
        .lan(
            new LanSettings(
                Duration.ofNanos(slowLan ? 2_000_000 : 100_000),
                Duration.ofMillis(500),
                packetInterval,
                origin));
  }

  /** Returns {@code count} SSM flows, and one ASM flow fewer. */
  public List<FlowRange> flows(int count) {
    Address upstream = Address.parse(ipv6 ? "2001:db8::7" : "198.51.100.7");
    return List.of(
        FlowRange.ssm(upstream, Address.parse(ipv6 ? "ff3e::8000:1" : "232.1.1.1"), count),
        FlowRange.asm(upstream, Address.parse(ipv6 ? "ff0e::8000:1" : "239.1.1.1"), count - 1));
  }
}
