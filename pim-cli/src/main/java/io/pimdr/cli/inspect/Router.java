package io.pimdr.cli.inspect;

import com.google.common.math.LongMath;
import io.pimdr.codec.Address;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.drlb.DrlbRouter;
import io.pimdr.election.Advertisement;
import java.util.Optional;

/** What the observer knows of one router. */
final class Router {
  /** RFC 7761 section 4.11, for a Hello without option 1. */
  private static final int DEFAULT_HOLDTIME = 105;

  final Lan lan;
  final Address address;
  Hello hello;
  Advertisement advertisement;
  DrlbRouter drlb;
  Moment lastHeard;

  /** When it first sent the Hello that it now repeats. */
  Moment lastChanged;

  long hellos = 1;

  /** Others have given it up, and it has sent nothing since. */
  boolean presumedLost;

  /** A DR's candidate list has held it. */
  boolean wasListed;

  Router(Lan lan, Address address, Hello hello, Moment at) {
    this.lan = lan;
    this.address = address;
    this.hello = hello;
    this.advertisement = Advertisement.of(address, hello);
    this.drlb = DrlbRouter.of(address, hello);
    this.lastHeard = at;
    this.lastChanged = at;
  }

  /** Returns whether anything but the time has changed. */
  boolean hear(Hello next, Moment at) {
    boolean changed = presumedLost || !next.equals(hello);
    if (changed) {
      hello = next;
      advertisement = Advertisement.of(address, next);
      drlb = DrlbRouter.of(address, next);
      lastChanged = at;
      presumedLost = false;
    }
    lastHeard = at;
    hellos++;
    return changed;
  }

  int holdtime() {
    return advertisement.holdtime().orElse(DEFAULT_HOLDTIME);
  }

  long expiry() {
    return holdtime() == Holdtime.FOREVER
        ? Long.MAX_VALUE
        : LongMath.saturatedAdd(lastHeard.nanos(), holdtime() * 1_000_000_000L);
  }

  boolean isLegacy() {
    return advertisement.drAddress().isEmpty();
  }

  boolean claimsDr() {
    return advertisement.claimsDr();
  }

  /** Priority 0 declines the roles (ruling E3). */
  boolean isWilling() {
    return advertisement.priority().orElse(1) != 0;
  }

  /** The DR that it names, if it names one. */
  Optional<Address> namedDr() {
    return advertisement.drAddress().filter(dr -> !dr.isZero());
  }

  boolean hasRestartedSince(Advertisement earlier) {
    return !advertisement.generationId().equals(earlier.generationId());
  }
}
