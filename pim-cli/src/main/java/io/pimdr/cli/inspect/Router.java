package io.pimdr.cli.inspect;

import com.google.common.math.LongMath;
import io.pimdr.codec.Address;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.drlb.DrlbRouter;
import io.pimdr.election.Advertisement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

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

  /** Its Asserts say what it delivers (option 65102). */
  boolean reportsDelivery;

  boolean uplinkDown;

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
    readDeliveryFlags();
    this.lastChanged = at;
  }

  /** Returns whether anything but the time has changed. */
  boolean hear(Hello next, Moment at) {
    boolean changed = presumedLost || !(next.equals(hello) || lasting(next).equals(lasting(hello)));
    if (changed) {
      hello = next;
      advertisement = Advertisement.of(address, next);
      drlb = DrlbRouter.of(address, next);
      readDeliveryFlags();
      lastChanged = at;
      presumedLost = false;
    }
    lastHeard = at;
    lastAlive = at;
    hellos++;
    return changed;
  }

  /** The options, without the request and the delivery reports that ride on a single Hello. */
  private static List<HelloOption> lasting(Hello hello) {
    List<HelloOption> options = new ArrayList<>();
    for (HelloOption option : hello.options()) {
      if (option.type() == DeliveryOption.TYPE) {
        byte[] flags = Arrays.copyOf(option.value(), DeliveryOption.FLAGS_LENGTH);
        options.add(new HelloOption.Opaque(DeliveryOption.TYPE, flags));
      } else if (option.type() != HELLO_REQUEST) {
        options.add(option);
      }
    }
    return options;
  }

  private void readDeliveryFlags() {
    Optional<DeliveryOption> option = DeliveryOption.of(hello);
    reportsDelivery = option.isPresent();
    uplinkDown = option.filter(DeliveryOption::uplinkDown).isPresent();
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
