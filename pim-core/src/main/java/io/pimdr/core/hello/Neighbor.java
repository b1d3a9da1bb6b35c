package io.pimdr.core.hello;

import io.pimdr.codec.Address;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.codec.internal.ClaimsOption;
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

  /** Null unless it makes claims, in an option of the type that we use. */
  public final @Nullable ClaimsOption claims;

  /** When it appeared or restarted. */
  long upSince;

  /** When its last Hello came. */
  public long heardAt;

  /** How many Hellos we had sent by then. Until we send another, it does not know us. */
  long hellosSentBefore;

  private final byte[] packet;
  private boolean stale;

  /**
   * {@code packet} is the Hello as it came, or empty if those bytes must never count as a repeat.
   */
  public Neighbor(Address address, Hello hello, byte[] packet, PimConfig config) {
    this.address = address;
    this.hello = hello;
    this.packet = packet;
    this.stale = packet.length == 0;
    this.advertisement = Advertisement.of(address, hello);
    this.drlb = DrlbRouter.of(address, hello);
    this.candidates = hello.drlbList().orElse(null);
    this.handsOff = hello.has(HelloBuilder.handoff(config));
    this.packsAsserts = hello.packsAsserts();
    this.claims =
        hello.options().stream()
            .filter(option -> HelloBuilder.isClaimsOption(option, config))
            .findFirst()
            .flatMap(option -> ClaimsOption.decode(option.value()))
            .orElse(null);
  }

  /** Whether these bytes repeat the last Hello, and so need neither decoding nor a checksum. */
  public boolean isRefresh(byte[] bytes, int offset, int length) {
    return !stale && Arrays.equals(packet, 0, packet.length, bytes, offset, offset + length);
  }

  /** Whether a Hello that has carried claims says nothing else that is new. */
  public boolean isRefresh(Hello standing) {
    return !stale && hello.equals(standing);
  }

  /** Has the next Hello read in full even if it is unchanged. */
  public void markStale() {
    stale = true;
  }

  /** Whether it may rely on our Asserts, and so needs them repeated. */
  public boolean keepsAssertState() {
    return claims == null || claims.hostAsserts();
  }

  /**
   * Whether what it told us under an earlier Hello still holds. A router that makes no claims may
   * stop forwarding without a word when its role changes.
   */
  boolean standsBy(Neighbor earlier) {
    return claims == null
        ? earlier.claims == null
            && advertisement.equals(earlier.advertisement)
            && Objects.equals(candidates, earlier.candidates)
        : earlier.claims != null;
  }
}
