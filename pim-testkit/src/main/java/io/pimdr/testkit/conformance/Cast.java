package io.pimdr.testkit.conformance;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.codec.Address;
import io.pimdr.core.PimConfig;
import io.pimdr.drlb.DrlbConfig;
import io.pimdr.drlb.HashAlgorithm;
import io.pimdr.testkit.RouterSettings;
import io.pimdr.testkit.cases.Dice;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Two to eight routers for a random history. Some are under test, and get only what was declared.
 * The others are this library's, and get anything.
 */
final class Cast {
  final List<String> names;
  final Set<String> subjects = new HashSet<>();
  private final Dice dice;
  private final List<Address> addresses;

  Cast(Dice dice) {
    this(dice, 8);
    subjects.add(anyone());
    names.stream().filter(name -> dice.oneIn(4)).forEach(subjects::add);
  }

  private Cast(Dice dice, int most) {
    this.dice = dice;
    names = List.of("A", "B", "C", "D", "E", "F", "G", "H").subList(0, dice.between(2, most));
    addresses = dice.shuffle(dice.hosts(names.size()));
  }

  /** Returns up to four, none of them under test. */
  static Cast allOurs(Dice dice) {
    return new Cast(dice, 4);
  }

  /** Returns up to four, all under test: a promise is made among routers that make it. */
  static Cast allUnderTest(Dice dice) {
    Cast cast = allOurs(dice);
    cast.subjects.addAll(cast.names);
    return cast;
  }

  String anyone() {
    return dice.pick(names);
  }

  boolean isOurs(String router) {
    return !subjects.contains(router);
  }

  boolean can(String router, Feature feature) {
    return isOurs(router) || dice.has(feature);
  }

  /** No feature declares the automatic mode. */
  boolean speaks(String router, BfdConfig.Mode mode) {
    return switch (mode) {
      case MULTIPOINT -> can(router, Feature.MULTIPOINT_BFD);
      case POINT_TO_POINT -> can(router, Feature.POINT_TO_POINT_BFD);
      case AUTO -> isOurs(router);
    };
  }

  /** Returns an address, a priority and a standby policy. */
  RouterSettings settings(String router) {
    return dice.place(RouterSettings.EMPTY, addresses.get(names.indexOf(router)))
        .priority(priority())
        .sticky(can(router, Feature.STICKY))
        .standby(standby(router));
  }

  /** Mostly equal, as load balancing needs. */
  long priority() {
    return dice.pick(List.of(0L, 1L, 1L, 1L, 1L, 1L, 7L, 4_000_000_000L));
  }

  PimConfig.Standby standby(String router) {
    PimConfig.Standby standby = dice.pick(List.of(PimConfig.Standby.values()));
    if (isOurs(router) || standby == PimConfig.Standby.NONE) {
      return standby;
    }
    return can(router, Feature.STICKY) && !dice.omits(Omission.STANDBY)
        ? PimConfig.Standby.BACKUP
        : PimConfig.Standby.NONE;
  }

  HashAlgorithm algorithm() {
    return dice.oneIn(3) ? HashAlgorithm.rendezvous(200) : HashAlgorithm.modulo();
  }

  @Nullable DrlbConfig drlb(String router, HashAlgorithm algorithm) {
    return can(router, Feature.DRLB)
        ? dice.drlb(isOurs(router) ? algorithm : HashAlgorithm.modulo())
        : null;
  }
}
