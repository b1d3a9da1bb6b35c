package io.pimdr.testkit.conformance;

import com.google.common.collect.Maps;
import io.pimdr.codec.Address;
import io.pimdr.codec.Hello;
import io.pimdr.election.ElectionMode;
import io.pimdr.election.Roles;
import java.util.Collections;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Election functions with one fault each, and words from the property that must catch it. */
enum FaultyElection implements Conformance.ElectionFunction {
  SIGNED_PRIORITY("highest unsigned priority") {
    @Override
    public Roles elect(Address self, Map<Address, Hello> hellos) {
      return drOnly(best(hellos, Comparator.comparing(router -> (int) priority(hellos, router))));
    }
  },
  SIGNED_ADDRESS("sends no priority") {
    @Override
    public Roles elect(Address self, Map<Address, Hello> hellos) {
      return drOnly(best(hellos, Comparator.comparing(router -> (int) router.low())));
    }
  },
  ABSENT_PRIORITY_IS_ZERO("sends no priority") {
    @Override
    public Roles elect(Address self, Map<Address, Hello> hellos) {
      return drOnly(best(hellos, byPriority(hellos)));
    }
  },
  PREEMPTS("stays, though others are better") {
    @Override
    public Roles elect(Address self, Map<Address, Hello> hellos) {
      return drOnly(best(hellos, byPriority(hellos)));
    }
  },
  /** Looks only at what neighbours name, so it finds no first BDR and no DR when alone. */
  LITERAL_PSEUDOCODE("whether or not anybody names it") {
    @Override
    public Roles elect(Address self, Map<Address, Hello> hellos) {
      Optional<Address> bdr = bestNamed(self, hellos, Hello::bdrAddress);
      return new Roles(
          ElectionMode.STICKY, bestNamed(self, hellos, Hello::drAddress).or(() -> bdr), bdr);
    }
  },
  BELIEVES_ANY_NAME("is no neighbour") {
    @Override
    public Roles elect(Address self, Map<Address, Hello> hellos) {
      return drOnly(hellos.get(self).drAddress().orElse(self));
    }
  },
  NO_FALLBACK("without option 37") {
    @Override
    public Roles elect(Address self, Map<Address, Hello> hellos) {
      return new Library()
          .elect(self, Maps.filterValues(hellos, hello -> hello.drAddress().isPresent()));
    }
  };

  final String property;

  FaultyElection(String property) {
    this.property = property;
  }

  private static long priority(Map<Address, Hello> hellos, Address router) {
    return hellos.get(router).drPriority().orElse(0);
  }

  private static Comparator<Address> byPriority(Map<Address, Hello> hellos) {
    return Comparator.<Address>comparingLong(router -> priority(hellos, router))
        .thenComparing(Comparator.naturalOrder());
  }

  private static Address best(Map<Address, Hello> hellos, Comparator<Address> order) {
    return Collections.max(hellos.keySet(), order.thenComparing(Comparator.naturalOrder()));
  }

  private static Optional<Address> bestNamed(
      Address self, Map<Address, Hello> hellos, Function<Hello, Optional<Address>> option) {
    return Maps.filterKeys(hellos, router -> !router.equals(self)).values().stream()
        .flatMap(hello -> option.apply(hello).stream())
        .filter(hellos::containsKey)
        .max(byPriority(hellos));
  }

  private static Roles drOnly(Address dr) {
    return new Roles(ElectionMode.STANDARD, Optional.of(dr), Optional.empty());
  }
}
