package io.pimdr.core;

import io.pimdr.codec.Address;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.drlb.DrlbRouter;
import io.pimdr.election.Advertisement;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A neighbour's latest Hello, and what is read from it often enough to keep. */
final class Neighbor {
  final Address address;
  final Hello hello;
  final Advertisement advertisement;
  final DrlbRouter drlb;
  final @Nullable DrlbList candidates;
  final boolean handsOff;
  final boolean requestsHello;

  /** When it appeared or restarted. */
  long upSince;

  /** How many Hellos we had sent by then. Until we send another, it does not know us. */
  long hellosSentBefore;

  private final byte[] packet;
  private boolean stale;

  Neighbor(Address address, Hello hello, byte[] packet, PimConfig config) {
    this.address = address;
    this.hello = hello;
    this.packet = packet;
    this.advertisement = Advertisement.of(address, hello);
    this.drlb = DrlbRouter.of(address, hello);
    this.candidates = hello.drlbList().orElse(null);
    this.handsOff = hello.has(config.handoffOption());
    this.requestsHello =
        config.bfd().isPresent() && hello.options().contains(HelloBuilder.request(config));
  }

  /** Whether these bytes repeat the last Hello, and so need neither decoding nor a checksum. */
  boolean isRefresh(byte[] bytes, int offset, int length) {
    return !stale && Arrays.equals(packet, 0, packet.length, bytes, offset, offset + length);
  }

  /** Has the next Hello read in full even if it is unchanged. */
  void markStale() {
    stale = true;
  }

  /** Whether it says the same as an earlier Hello about who should forward. */
  boolean hasSameRole(Neighbor earlier) {
    return advertisement.equals(earlier.advertisement)
        && Objects.equals(candidates, earlier.candidates);
  }
}
