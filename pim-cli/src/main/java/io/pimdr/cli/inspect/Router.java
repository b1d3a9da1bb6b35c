package io.pimdr.cli.inspect;

import com.google.common.math.LongMath;
import io.pimdr.codec.Address;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.internal.ClaimsOption;
import io.pimdr.drlb.DrlbRouter;
import io.pimdr.election.Advertisement;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What the observer knows of one router. */
final class Router {
  /** RFC 7761 section 4.11, for a Hello without option 1. */
  private static final int DEFAULT_HOLDTIME = 105;

  private static final int HELLO_REQUEST = 65101;

  final Lan lan;
  final Address address;
  final Moment firstHeard;
  Hello hello;
  Advertisement advertisement;
  DrlbRouter drlb;
  Moment lastHeard;

  /** Its last Hello or BFD packet. */
  Moment lastAlive;

  /** Null unless it makes claims. */
  @Nullable ClaimsOption claimsFlags;

  boolean isOldRelease;
  final ClaimsTally tally = new ClaimsTally();

  /** Whether its last claims packet claimed the Register duty. */
  boolean registers;

  /** The frame before which its statements are void. */
  long claimsFrom;

  /** The frame of its last Hello that was sent for the election's sake, not for that of claims. */
  long lastAdvertised;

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
    this.firstHeard = at;
    this.lastHeard = at;
    this.lastAlive = at;
    this.lastChanged = at;
    this.claimsFrom = at.frame();
    this.lastAdvertised = at.frame();
    readFlags();
  }

  /** Returns whether anything but the time has changed. */
  boolean hear(Hello next, Moment at) {
    boolean changed = presumedLost || !(next.equals(hello) || lasting(next).equals(lasting(hello)));
    if (changed) {
      if (!next.generationId().equals(hello.generationId())) {
        claimsFrom = at.frame();
        registers = false;
      }
      hello = next;
      advertisement = Advertisement.of(address, next);
      drlb = DrlbRouter.of(address, next);
      readFlags();
      lastChanged = at;
      presumedLost = false;
    }
    lastHeard = at;
    lastAlive = at;
    hellos++;
    return changed;
  }

  /** The options, without the request and the claims that ride on a single Hello. */
  private static List<HelloOption> lasting(Hello hello) {
    List<HelloOption> options = new ArrayList<>();
    for (HelloOption option : hello.options()) {
      if (option.type() == HelloClaims.TYPE && option.value().length > ClaimsOption.LENGTH) {
        options.add(ClaimsOption.carrying(option, new byte[0]));
      } else if (option.type() != HELLO_REQUEST) {
        options.add(option);
      }
    }
    return options;
  }

  private void readFlags() {
    HelloClaims option = HelloClaims.of(hello);
    claimsFlags = option.flags();
    isOldRelease = option.fromOldRelease();
  }

  boolean isUplinkDown() {
    return claimsFlags != null && claimsFlags.uplinkDown();
  }

  boolean isBfdHead() {
    return hello.bfdDiscriminator().isPresent();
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
