package io.pimdr.testkit.jqwik;

import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;

/** The fields of packets. */
final class Numbers {
  private Numbers() {}

  static Arbitrary<Boolean> flags() {
    return Arbitraries.of(false, true);
  }

  static Arbitrary<Long> unsigned(int bits) {
    return unsigned(0, bits);
  }

  /** Often at an edge of its range, or of a signed one. It shrinks towards the least. */
  static Arbitrary<Long> unsigned(long least, int bits) {
    long most = (1L << bits) - 1;
    // The edges are the range's own, so that they shrink as any other value does.
    return Arbitraries.longs()
        .between(least, most)
        .edgeCases(edges -> edges.add(most / 2, most / 2 + 1));
  }

  static Arbitrary<Integer> small(int bits) {
    return unsigned(bits).map(Long::intValue);
  }

  static Arbitrary<byte[]> bytes(int least, int most) {
    return Arbitraries.bytes().array(byte[].class).ofMinSize(least).ofMaxSize(most);
  }
}
