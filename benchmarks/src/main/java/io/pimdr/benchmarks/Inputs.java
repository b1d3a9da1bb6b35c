package io.pimdr.benchmarks;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.BdrAddress;
import io.pimdr.codec.HelloOption.DrAddress;
import io.pimdr.codec.HelloOption.DrPriority;
import io.pimdr.codec.HelloOption.GenerationId;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.HelloOption.LanPruneDelay;
import io.pimdr.codec.PimCodec;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/** Addresses, flows and Hellos, the same on every run. */
final class Inputs {
  static final int HOLDTIME = 105;

  private Inputs() {}

  /** Router 0 is the one under test. */
  static Address router(AddressFamily family, int number) {
    return family == AddressFamily.IPV4
        ? Address.ipv4(0x0a000001 + number)
        : Address.ipv6(0xfe80L << 48, 1 + number);
  }

  /** Returns distinct IPv4 (S,G) flows in 232/8. */
  static List<Flow> flows(int count) {
    RandomGenerator random = new SplittableRandom(count);
    List<Flow> flows = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      Address source = Address.ipv4(0xc6120000 + random.nextInt(1 << 17));
      // An odd multiplier permutes the 24 bits.
      flows.add(Flow.of(source, Address.ipv4(0xe8000000 | ((i * 0x9e3779) & 0xffffff))));
    }
    return flows;
  }

  /** Returns the four options of RFC 7761 that nearly every router sends, with random values. */
  static Hello plainHello(RandomGenerator random) {
    return Hello.of(
        AddressFamily.IPV4,
        List.of(
            new Holdtime(random.nextInt(10, 1000)),
            new LanPruneDelay(false, random.nextInt(100, 1000), random.nextInt(1000, 5000)),
            new DrPriority(random.nextLong(1L << 32)),
            new GenerationId(random.nextLong(1L << 32))));
  }

  /** Returns the encoded Hello of a sticky router that names this DR. */
  static byte[] stickyHello(
      Address source, int holdtime, long priority, Address dr, List<HelloOption> more) {
    List<HelloOption> options = new ArrayList<>();
    options.add(new Holdtime(holdtime));
    options.add(LanPruneDelay.DEFAULT);
    options.add(new DrPriority(priority));
    options.add(new GenerationId(source.low()));
    options.add(new DrAddress(dr, false));
    options.add(new BdrAddress(source.family().zero(), false));
    options.addAll(more);
    return PimCodec.encode(Hello.of(source.family(), options), source);
  }
}
