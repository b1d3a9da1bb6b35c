package io.pimdr.core.hello;

import io.pimdr.codec.Address;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.codec.internal.Timer;
import io.pimdr.core.PimConfig;
import io.pimdr.drlb.DrlbRouter;
import io.pimdr.election.Advertisement;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A neighbour's latest Hello, and what is read from it often enough to keep. */
public final class Neighbor {

  public final Address address;
  public final Hello hello;
  public final Advertisement advertisement;
  public final DrlbRouter drlb;
  public final @Nullable DrlbList candidates;
  public final boolean handsOff;
  public final boolean packsAsserts;

  /** Null unless both it and we make delivery reports. */
  public final @Nullable DeliveryOption delivery;

  /** When it appeared or restarted. */
  long upSince;

  long heardAt;

  /** How many Hellos we had sent by then. Until we send another, it does not know us. */
  long hellosSentBefore;

  private final long holdtime;
  private final byte[] packet;
  private boolean stale;

  /**
   * {@code packet} is the Hello as it came, or empty if those bytes must never count as a repeat.
   */
  public Neighbor(Address address, Hello hello, byte[] packet, PimConfig config) {
    this.address = address;
    this.hello = hello;
    this.packet = packet;
    this.holdtime =
        hello.holdtime().isPresent()
            ? hello.holdtime().getAsInt() * Timer.SECOND
            : config.election().defaultHoldtime().toNanos();
    this.stale = packet.length == 0;
    this.advertisement = Advertisement.of(address, hello);
    this.drlb = DrlbRouter.of(address, hello);
    this.candidates = hello.drlbList().orElse(null);
    this.handsOff = hello.has(HelloBuilder.handoff(config));
    this.packsAsserts = hello.packsAsserts();
    this.delivery =
        hello.options().stream()
            .filter(option -> DeliveryOption.is(option, config))
            .findFirst()
            .map(option -> DeliveryOption.decode(option.value()))
            .orElse(null);
  }

  /** Whether these bytes repeat the last Hello, and so need neither decoding nor a checksum. */
  public boolean isRefresh(byte[] bytes, int offset, int length) {
    return !stale && Arrays.equals(packet, 0, packet.length, bytes, offset, offset + length);
  }

  /** Whether a Hello is overdue. The holdtime is 3.5 periods (RFC 7761 section 4.11). */
  public boolean hasMissedHello(long now) {
    return now - heardAt > holdtime / 3;
  }

  /** Has the next Hello read in full even if it is unchanged. */
  public void markStale() {
    stale = true;
  }

  /** Whether it makes delivery reports, but its Asserts are its host's. */
  public boolean hasOwnAssertMachine() {
    return delivery != null && delivery.hostAsserts();
  }

  /** Whether each of its Asserts is a delivery report. */
  public boolean reportsByAssert() {
    return delivery != null && !delivery.hostAsserts();
  }

  /**
   * Whether what it told us under an earlier Hello still holds. A router that makes no reports may
   * stop forwarding without a word when its role changes.
   */
  boolean standsBy(Neighbor earlier) {
    return delivery == null
        ? earlier.delivery == null
            && advertisement.equals(earlier.advertisement)
            && Objects.equals(candidates, earlier.candidates)
        : earlier.delivery != null;
  }
}
