package io.pimdr.testkit;

import io.pimdr.codec.Address;
import io.pimdr.election.ElectionMode;
import io.pimdr.testkit.Expectation.Role;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Holds expectations against the LAN. Each check returns what it found, or null if all is well. */
final class Checker {
  private final World world;

  Checker(World world) {
    this.world = world;
  }

  /** Checks, and starts the next window. */
  List<Failure> check(List<Expectation> expectations) {
    world.meter.catchUp();
    List<Failure> failures = new ArrayList<>();
    for (Expectation expectation : expectations) {
      String found = check(expectation);
      if (found != null) {
        failures.add(new Failure(world.now(), expectation, found));
      }
    }
    world.meter.gaps.startWindow(world.agenda.now());
    world.meter.overlaps.startWindow(world.agenda.now());
    world.meter.forgetMoves();
    world.registerGaps.lap(0, world.agenda.now());
    world.registerGaps.startWindow();
    if (world.audit != null) {
      world.audit.startWindow();
    }
    for (Node node : world.nodes) {
      node.hellos = 0;
      node.asserts = 0;
      node.notices = 0;
    }
    return failures;
  }

  private @Nullable String check(Expectation expectation) {
    Duration gap = world.meter.gaps.longestInWindow();
    if (expectation instanceof Expectation.Elected elected) {
      return elected(elected.role(), elected.peer());
    } else if (expectation instanceof Expectation.Views views) {
      return each(views.views(), this::addressOf, node -> view(node, views.role()));
    } else if (expectation instanceof Expectation.Mode mode) {
      return mode(mode.mode());
    } else if (expectation instanceof Expectation.Neighbors neighbors) {
      return each(neighbors.neighbors(), this::addressesOf, Checker::neighbors);
    } else if (expectation instanceof Expectation.Forwarding forwarding) {
      return forwarding(forwarding.flows());
    } else if (expectation instanceof Expectation.Forwarder forwarder) {
      return forwarder(forwarder.groups());
    } else if (expectation instanceof Expectation.Drained drained) {
      List<String> found = running().filter(Checker::isDrained).map(node -> node.name).toList();
      return unless(sameRouters(found, drained.routers()), found);
    } else if (expectation instanceof Expectation.Registering registering) {
      List<String> found =
          world.nodes.stream().filter(node -> node.port.isRegistering()).map(n -> n.name).toList();
      return unless(sameRouters(found, registering.routers()), found);
    } else if (expectation instanceof Expectation.MaxRegisterGap max) {
      return atMost(max.bound(), world.registerGaps, spell -> "Registers");
    } else if (expectation instanceof Expectation.MaxGap max) {
      return unless(gap.compareTo(max.bound()) <= 0, gap);
    } else if (expectation instanceof Expectation.MinGap min) {
      return unless(gap.compareTo(min.bound()) >= 0, gap);
    } else if (expectation instanceof Expectation.MaxOverlap max) {
      Duration overlap = world.meter.overlaps.longestInWindow();
      return unless(overlap.compareTo(max.bound()) <= 0, overlap);
    } else if (expectation instanceof Expectation.MaxGappedFlows max) {
      int flows = world.meter.gaps.flowsInWindow();
      return unless(flows <= max.bound(), flows);
    } else if (expectation instanceof Expectation.MaxMoves max) {
      int moves = world.meter.mostMoves();
      return unless(moves <= max.bound(), moves);
    } else if (expectation instanceof Expectation.MaxHellos max) {
      return atMost(max.bound(), node -> node.hellos);
    } else if (expectation instanceof Expectation.MaxAsserts max) {
      return atMost(max.bound(), node -> node.asserts);
    } else if (expectation instanceof Expectation.Notices notices) {
      return notices(notices.routers());
    }
    return Audit.isNeededFor(expectation) ? audited(expectation) : converged();
  }

  private @Nullable String audited(Expectation expectation) {
    Audit audit = world.audit;
    if (audit == null) {
      throw new IllegalArgumentException(
          ScenarioYaml.key(expectation) + " is measured only if the scenario's timeline has it");
    } else if (expectation instanceof Expectation.MaxNeedlessGap max) {
      String found = atMost(max.bound(), audit.needlessGaps, this::flow);
      return found != null
          ? found
          : atMost(max.bound(), audit.needlessRegisterGaps, spell -> "Registers");
    } else if (expectation instanceof Expectation.MaxOwnOverlap max) {
      return atMost(max.bound(), audit.ownOverlaps, this::flow);
    } else if (expectation instanceof Expectation.MaxUnnoticed max) {
      Unnoticed unnoticed = audit.unnoticed;
      return Stream.of(
              atMost(max.bound(), unnoticed.undelivered, this::flowAtRouter),
              atMost(max.bound(), unnoticed.duplicated, it -> "duplicates of " + flowAtRouter(it)),
              atMost(max.bound(), unnoticed.unwatched, it -> "no watch on " + flowAtRouter(it)),
              atMost(max.bound(), unnoticed.rescued, it -> "the rescue of " + flowAtRouter(it)))
          .filter(Objects::nonNull)
          .findFirst()
          .orElse(null);
    } else if (expectation instanceof Expectation.MaxWatchedGap max) {
      return atMost(max.bound(), audit.watchedGaps, this::flowAtRouter);
    }
    List<Stops.Abandoned> abandoned = audit.stops.abandoned;
    if (abandoned.size() <= ((Expectation.MaxAbandoned) expectation).bound()) {
      return null;
    }
    Stops.Abandoned first = abandoned.get(0);
    return "%s, the first %s by %s at %s"
        .formatted(abandoned.size(), first.what(), first.router(), print(first.at()));
  }

  private @Nullable String atMost(
      Duration bound, Stopwatch stopwatch, Function<Stopwatch.Spell, String> name) {
    Stopwatch.Spell spell = stopwatch.longest(world.agenda.now());
    return spell.length() <= bound.toNanos()
        ? null
        : "%s for %s from %s"
            .formatted(print(spell.length()), name.apply(spell), print(spell.start()));
  }

  private String flow(Stopwatch.Spell spell) {
    return world.flows.get(spell.stream()).toString();
  }

  private String flowAtRouter(Stopwatch.Spell spell) {
    return flow(spell) + " at " + world.nodes.get(spell.router()).name;
  }

  private static String print(long nanos) {
    return Durations.print(Duration.ofNanos(nanos));
  }

  private @Nullable String atMost(int bound, Function<Node, Integer> count) {
    Map<String, Integer> counts = byName(world.nodes.stream(), count);
    return unless(Collections.max(counts.values()) <= bound, counts);
  }

  private @Nullable String notices(List<String> expected) {
    expected.forEach(world::node);
    List<String> found =
        world.nodes.stream().filter(node -> node.notices > 0).map(node -> node.name).toList();
    return unless(expected.isEmpty() ? found.isEmpty() : found.containsAll(expected), found);
  }

  private @Nullable String elected(Role role, Optional<String> peer) {
    List<Node> settled = running().filter(node -> node.roles().dr().isPresent()).toList();
    if (settled.isEmpty()) {
      return role == Role.DR && peer.isEmpty() ? null : "no settled router";
    }
    Map<String, Optional<Address>> views = views(settled, role);
    if (views.isEmpty() && peer.isPresent()) {
      return "only legacy routers, which have no view of the BDR";
    }
    return unless(views.values().stream().allMatch(addressOf(peer)::equals), views);
  }

  private @Nullable String mode(ElectionMode mode) {
    Map<String, ElectionMode> modes =
        byName(running().filter(node -> !node.isLegacy()), node -> node.roles().mode());
    return unless(modes.values().stream().allMatch(mode::equals), modes);
  }

  private @Nullable String forwarding(Map<String, Integer> expected) {
    expected.keySet().forEach(world::node);
    Map<String, Integer> found = byName(world.nodes.stream(), node -> node.plane.forwarding());
    boolean holds =
        found.entrySet().stream()
            .allMatch(entry -> entry.getValue().equals(expected.getOrDefault(entry.getKey(), 0)));
    found.values().removeIf(flows -> flows == 0);
    return unless(holds, found);
  }

  private @Nullable String forwarder(Map<Address, List<String>> expected) {
    Map<String, List<String>> wrong = new LinkedHashMap<>();
    Set<Address> unseen = new LinkedHashSet<>(expected.keySet());
    for (int flow = 0; flow < world.flows.streams(); flow++) {
      Address group = world.flows.get(flow).group();
      List<String> routers = expected.get(group);
      unseen.remove(group);
      if (routers != null && !sameRouters(world.forwarders(flow), routers)) {
        wrong.putIfAbsent(group.toString(), world.forwarders(flow));
      }
    }
    return unseen.isEmpty() ? unless(wrong.isEmpty(), wrong) : "no flow with group " + unseen;
  }

  private @Nullable String converged() {
    Map<Integer, List<Node>> parts = new TreeMap<>();
    running()
        .filter(Node::hasLink)
        .forEach(
            node ->
                parts
                    .computeIfAbsent(world.wire.partOf(node.index), n -> new ArrayList<>())
                    .add(node));
    for (List<Node> part : parts.values()) {
      String found = converged(part);
      if (found != null) {
        return found;
      }
    }
    return parts.isEmpty() ? "no running router" : null;
  }

  private @Nullable String converged(List<Node> part) {
    Set<Address> present = new HashSet<>();
    part.forEach(node -> present.add(node.address()));
    Optional.ofNullable(world.downstream()).ifPresent(router -> present.add(router.address()));
    for (Role role : Role.values()) {
      Map<String, Optional<Address>> views = views(part, role);
      Set<Optional<Address>> named = Set.copyOf(views.values());
      if (named.size() > 1
          || !named.stream()
              .allMatch(peer -> peer.map(present::contains).orElse(role == Role.BDR))) {
        return ScenarioYaml.value(role) + ": " + describe(views);
      }
    }
    for (int flow = 0; flow < world.flows.streams(); flow++) {
      int forwarders = 0;
      for (Node node : part) {
        forwarders += node.plane.isOnLan(flow) ? 1 : 0;
      }
      if (forwarders != 1) {
        List<String> names = new ArrayList<>(world.forwarders(flow));
        names.retainAll(part.stream().map(node -> node.name).toList());
        return world.flows.get(flow) + " forwarded by " + describe(names);
      }
    }
    return null;
  }

  /** Compares what each named router has with what is expected of it. */
  private <E, T> @Nullable String each(
      Map<String, E> expected, Function<E, T> resolve, Function<Node, T> read) {
    Map<String, T> found = byName(expected.keySet().stream().map(world::node), read);
    return unless(
        expected.entrySet().stream()
            .allMatch(entry -> resolve.apply(entry.getValue()).equals(found.get(entry.getKey()))),
        found);
  }

  private Stream<Node> running() {
    return world.nodes.stream().filter(Node::isRunning);
  }

  private static Map<String, Optional<Address>> views(List<Node> nodes, Role role) {
    return byName(
        nodes.stream().filter(node -> role == Role.DR || !node.isLegacy()),
        node -> view(node, role));
  }

  private static Optional<Address> view(Node node, Role role) {
    if (role == Role.DR) {
      return node.roles().dr();
    }
    return node.isLegacy() ? Optional.empty() : node.roles().bdr();
  }

  private static Set<Address> neighbors(Node node) {
    RouterProcess process = node.process();
    return process == null ? Set.of() : new TreeSet<>(process.router.neighbors());
  }

  private static boolean isDrained(Node node) {
    RouterProcess process = node.process();
    return process != null && process.router.isDrained();
  }

  private boolean sameRouters(List<String> found, List<String> expected) {
    expected.forEach(world::node);
    return Set.copyOf(found).equals(Set.copyOf(expected));
  }

  private Optional<Address> addressOf(Optional<String> peer) {
    return peer.map(this::addressOf);
  }

  private Address addressOf(String peer) {
    return world.scenario.routers().containsKey(peer)
        ? world.node(peer).address()
        : Address.parse(peer);
  }

  private Set<Address> addressesOf(List<String> peers) {
    return peers.stream().map(this::addressOf).collect(Collectors.toSet());
  }

  private static <T> Map<String, T> byName(Stream<Node> nodes, Function<Node, T> read) {
    Map<String, T> map = new LinkedHashMap<>();
    nodes.forEachOrdered(node -> map.put(node.name, read.apply(node)));
    return map;
  }

  private @Nullable String unless(boolean holds, Object found) {
    return holds ? null : describe(found);
  }

  /** Prints what was found as it would be expected, with names for routers' addresses. */
  private String describe(Object found) {
    Map<Address, String> names = new HashMap<>();
    world.nodes.forEach(node -> names.put(node.address(), node.name));
    return ScenarioYaml.value(named(found, names));
  }

  private static Object named(Object value, Map<Address, String> names) {
    if (value instanceof Map<?, ?> map) {
      Map<Object, Object> copy = new LinkedHashMap<>();
      map.forEach((key, item) -> copy.put(key, named(item, names)));
      return copy;
    } else if (value instanceof Collection<?> items) {
      return items.stream().map(item -> named(item, names)).toList();
    } else if (value instanceof Optional<?> optional) {
      return optional.map(item -> named(item, names));
    }
    return value instanceof Address address
        ? names.getOrDefault(address, address.toString())
        : value;
  }
}
