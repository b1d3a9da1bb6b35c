package io.pimdr.cli.conform;

import static java.util.Objects.requireNonNull;

import io.pimdr.cli.BadInputException;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Hello;
import io.pimdr.testkit.Packet;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** What is learnt by listening, before anything is sent: who is there, and its Hello period. */
final class Survey {
  /**
   * The router under test, in one family.
   *
   * @param mac its Ethernet address
   * @param hello its latest
   */
  record Subject(Address address, long mac, Duration helloPeriod, Hello hello) {}

  private record Sighting(Duration at, long mac, Address source, Hello hello) {}

  /** For a router to show itself: two default periods. */
  private static final Duration PATIENCE = Duration.ofSeconds(65);

  private static final int MAX_HOSTS = 4096;
  private static final int MAX_HELLOS = 4096;

  private final Target target;
  private final Set<Address> hosts = new HashSet<>();
  private final Map<AddressFamily, Deque<Sighting>> hellos = new EnumMap<>(AddressFamily.class);

  /** The first PIM speaker of each family, and its MAC. */
  private final Map<AddressFamily, Map.Entry<Address, Long>> speakers =
      new EnumMap<>(AddressFamily.class);

  private Survey(Target target) {
    this.target = target;
  }

  /** Listens for at least {@code least}, and until the period of each family is known. */
  static Survey of(Target target, Tap tap, Duration least) {
    Survey survey = new Survey(target);
    Duration start = tap.now();
    Duration elapsed = Duration.ZERO;
    while (elapsed.compareTo(least) < 0 || survey.needsMoreThan(elapsed)) {
      Tap.Seen seen = tap.receive(tap.now().plusMillis(200));
      if (seen != null) {
        survey.hear(seen);
      }
      elapsed = tap.now().minus(start);
    }
    return survey;
  }

  static BadInputException refusal(Target target, Address other) {
    return target.error(
        "interface",
        "heard PIM from %s on %s; conform moves the DR role about, so it needs a LAN with %s and no other router"
            .formatted(other, target.lan(), target.router()));
  }

  List<AddressFamily> families() {
    return target.isDualStack()
        ? List.of(AddressFamily.values())
        : List.of(target.router().family());
  }

  /** Returns the addresses that were heard from. */
  Set<Address> hosts() {
    return hosts;
  }

  /** Returns the router, unless it was silent. An IPv6 router is the IPv4 one if its MAC is. */
  Optional<Subject> subject(AddressFamily family) {
    return Optional.ofNullable(hellos.get(family))
        .map(Deque::getLast)
        .flatMap(
            last ->
                period(family)
                    .map(period -> new Subject(last.source, last.mac, period, last.hello)));
  }

  private void hear(Tap.Seen seen) {
    Frames.sender(seen.bytes()).filter(any -> hosts.size() < MAX_HOSTS).ifPresent(hosts::add);
    Packet packet = Frames.read(seen.bytes()).orElse(null);
    if (packet == null
        || packet.protocol() != Packet.Protocol.PIM
        || !packet.destination().isMulticast()) {
      return;
    }
    Address source = packet.source();
    long mac = Frames.sourceMac(seen.bytes());
    boolean named = source.family() == target.router().family();
    Address first =
        speakers.computeIfAbsent(source.family(), any -> Map.entry(source, mac)).getKey();
    if (!source.equals(named ? target.router() : first)) {
      throw refusal(target, source);
    } else if (speakers.values().stream().map(Map.Entry::getValue).distinct().count() > 1) {
      throw refusal(
          target,
          speakers.values().stream()
              .map(Map.Entry::getKey)
              .filter(a -> !a.equals(target.router()))
              .findFirst()
              .orElseThrow());
    }
    Frames.hello(packet).ifPresent(hello -> add(new Sighting(seen.at(), mac, source, hello)));
  }

  private void add(Sighting sighting) {
    Deque<Sighting> some =
        hellos.computeIfAbsent(sighting.source.family(), any -> new ArrayDeque<>());
    some.add(sighting);
    if (some.size() > MAX_HELLOS) {
      some.remove();
    }
  }

  private boolean needsMoreThan(Duration elapsed) {
    Duration patience = PATIENCE.plus(target.helloPeriod().orElse(Duration.ZERO));
    for (AddressFamily family : families()) {
      Duration enough =
          subject(family)
              .map(
                  found ->
                      target.helloPeriod().isPresent()
                          ? Duration.ZERO
                          : found.helloPeriod.multipliedBy(2).plusSeconds(2))
              .orElse(patience);
      if (elapsed.compareTo(enough) < 0) {
        return true;
      }
    }
    return false;
  }

  /** Returns the median gap by time covered, which triggered Hellos and a lost one hardly move. */
  private Optional<Duration> period(AddressFamily family) {
    List<Duration> times = requireNonNull(hellos.get(family)).stream().map(Sighting::at).toList();
    Duration span = times.get(times.size() - 1).minus(times.get(0));
    // Less than that may be one Hello and its repeat.
    if (target.helloPeriod().isPresent() || span.toSeconds() < 1) {
      return target.helloPeriod();
    }
    Duration covered = Duration.ZERO;
    Iterator<Duration> gaps =
        IntStream.range(1, times.size())
            .mapToObj(i -> times.get(i).minus(times.get(i - 1)))
            .sorted()
            .iterator();
    while (true) {
      Duration gap = gaps.next();
      covered = covered.plus(gap);
      if (covered.multipliedBy(2).compareTo(span) >= 0) {
        return Optional.of(gap);
      }
    }
  }
}
