package io.pimdr.election;

import static java.util.Objects.requireNonNull;

import io.pimdr.codec.Address;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.internal.Check;
import io.pimdr.codec.internal.Timer;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * What one router's Hello says about the election. An option that is not set is absent, which is
 * not the same as zero.
 */
public final class Advertisement {
  /** What option 37 says of its sender. */
  enum Standing {
    LEGACY,
    WAITING,
    SETTLED,
    CLAIMANT
  }

  private static final int ABSENT = -1;

  private final Address address;
  private final long priority;
  private final @Nullable Address drAddress;
  private final Standing standing;
  private final long generationId;
  private final int holdtime;

  private Advertisement(
      Address address,
      long priority,
      @Nullable Address drAddress,
      Standing standing,
      long generationId,
      int holdtime) {
    this.address = requireNonNull(address, "address");
    this.priority = priority;
    this.drAddress = drAddress;
    this.standing = standing;
    this.generationId = generationId;
    this.holdtime = holdtime;
  }

  /** {@return a Hello with no options from this primary address} */
  public static Advertisement of(Address source) {
    return new Advertisement(source, ABSENT, null, Standing.LEGACY, ABSENT, ABSENT);
  }

  /** {@return what a decoded Hello says} */
  public static Advertisement of(Address source, Hello hello) {
    Check.family("source", source, hello.family());
    Address dr = hello.drAddress().orElse(null);
    return new Advertisement(
        source,
        hello.drPriority().orElse(ABSENT),
        dr,
        standingOf(source, dr),
        hello.generationId().orElse(ABSENT),
        hello.holdtime().orElse(ABSENT));
  }

  /** Ourselves, going into an election whose result option 37 is yet to carry. */
  static Advertisement own(Address self, long priority, Standing standing) {
    return new Advertisement(self, priority, null, standing, ABSENT, ABSENT);
  }

  private static Standing standingOf(Address source, @Nullable Address dr) {
    if (dr == null) {
      return Standing.LEGACY;
    }
    if (dr.isZero()) {
      return Standing.WAITING;
    }
    return dr.equals(source) ? Standing.CLAIMANT : Standing.SETTLED;
  }

  /** {@return a copy with option 19} */
  public Advertisement withPriority(long priority) {
    Check.u32("priority", priority);
    return new Advertisement(address, priority, drAddress, standing, generationId, holdtime);
  }

  /** {@return a copy with option 37: the DR that the sender names, or zero while it waits} */
  public Advertisement withDrAddress(Address dr) {
    Check.family("DR address", dr, address.family());
    return new Advertisement(
        address, priority, dr, standingOf(address, dr), generationId, holdtime);
  }

  /** {@return a copy with option 20} */
  public Advertisement withGenerationId(long generationId) {
    Check.u32("generationId", generationId);
    return new Advertisement(address, priority, drAddress, standing, generationId, holdtime);
  }

  /** {@return a copy with option 1: 0 seconds is a goodbye, and 0xffff never ends} */
  public Advertisement withHoldtime(int seconds) {
    Check.range("holdtime", seconds, 0, Holdtime.FOREVER);
    return new Advertisement(address, priority, drAddress, standing, generationId, seconds);
  }

  /** {@return the sender's primary address} */
  public Address address() {
    return address;
  }

  /** {@return option 19} */
  public OptionalLong priority() {
    return hasPriority() ? OptionalLong.of(priority) : OptionalLong.empty();
  }

  /** {@return option 37} */
  public Optional<Address> drAddress() {
    return Optional.ofNullable(drAddress);
  }

  /** {@return option 20} */
  public OptionalLong generationId() {
    return generationId == ABSENT ? OptionalLong.empty() : OptionalLong.of(generationId);
  }

  /** {@return option 1, in seconds} */
  public OptionalInt holdtime() {
    return holdtime == ABSENT ? OptionalInt.empty() : OptionalInt.of(holdtime);
  }

  /** {@return whether the sender has started but not yet taken part in an election (ruling E1)} */
  public boolean isWaiting() {
    return standing == Standing.WAITING;
  }

  /** {@return whether the sender names itself DR (ruling E2)} */
  public boolean claimsDr() {
    return standing == Standing.CLAIMANT;
  }

  boolean isGoodbye() {
    return holdtime == 0;
  }

  boolean hasFiniteHoldtime() {
    return holdtime != ABSENT && !neverExpires();
  }

  boolean neverExpires() {
    return holdtime == Holdtime.FOREVER;
  }

  long holdtimeNanos(Duration ifAbsent) {
    return holdtime == ABSENT ? ifAbsent.toNanos() : holdtime * Timer.SECOND;
  }

  boolean isLegacy() {
    return standing == Standing.LEGACY;
  }

  boolean isSettled() {
    return standing == Standing.SETTLED || standing == Standing.CLAIMANT;
  }

  boolean hasPriority() {
    return priority != ABSENT;
  }

  /** Only an explicit priority of 0 declines the roles (ruling E3). */
  boolean isWilling() {
    return priority != 0;
  }

  boolean names(Address router) {
    return router.equals(drAddress);
  }

  boolean isRestartOf(Advertisement earlier) {
    return generationId != earlier.generationId;
  }

  /** RFC 7761 section 4.3.2, dr_is_better. */
  boolean isBetterThan(Advertisement other, boolean usePriority) {
    return (usePriority && priority != other.priority)
        ? priority > other.priority
        : address.compareTo(other.address) > 0;
  }

  @Override
  public boolean equals(@Nullable Object o) {
    return o == this
        || (o instanceof Advertisement other
            && address.equals(other.address)
            && priority == other.priority
            && Objects.equals(drAddress, other.drAddress)
            && generationId == other.generationId
            && holdtime == other.holdtime);
  }

  @Override
  public int hashCode() {
    return Objects.hash(address, priority, drAddress, generationId, holdtime);
  }

  @Override
  public String toString() {
    return address
        + "[priority="
        + (hasPriority() ? Long.toString(priority) : "absent")
        + ", dr="
        + (drAddress == null ? "absent" : drAddress)
        + "]";
  }
}
