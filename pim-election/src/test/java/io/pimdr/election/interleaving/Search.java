package io.pimdr.election.interleaving;

import static io.pimdr.election.interleaving.Violation.require;

import io.pimdr.codec.Address;
import io.pimdr.election.Roles;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Visits every state within a number of moves, breadth first, so that a failure comes with a
 * shortest history. {@link Host} checks each move, and this checks that each state can recover.
 */
final class Search {
  /** Whole Hello periods, after the one in which the faults stop. */
  static final int MOST_PERIODS = 4;

  private record Trail(Trail before, Lan.Move move) {}

  private final Map<Lan, Trail> visited = new HashMap<>();
  private final Map<Lan, Integer> periodsToQuiet = new HashMap<>();
  private final Set<Roles> outcomes = new HashSet<>();
  private int slowest;

  Search(Lan start, int depth) {
    visited.put(start, new Trail(null, null));
    checkRecovery(start);
    List<Lan> frontier = List.of(start);
    for (int i = 0; i < depth; i++) {
      List<Lan> next = new ArrayList<>();
      frontier.forEach(lan -> expand(lan, next));
      frontier = next;
    }
  }

  int states() {
    return visited.size();
  }

  /** Returns the most periods that any state took to recover. */
  int slowest() {
    return slowest;
  }

  /** Returns all the roles that the routers ended up agreeing on. */
  Set<Roles> outcomes() {
    return outcomes;
  }

  private void expand(Lan lan, List<Lan> found) {
    Trail before = visited.get(lan);
    Trail trail = before;
    try {
      for (Lan.Move move : lan.moves()) {
        trail = new Trail(before, move);
        Lan next = lan.after(move);
        if (visited.putIfAbsent(next, trail) == null) {
          checkRecovery(next);
          found.add(next);
        }
      }
    } catch (Violation violation) {
      ArrayDeque<String> history = new ArrayDeque<>();
      for (; trail.move != null; trail = trail.before) {
        history.addFirst(trail.move.toString());
      }
      throw new Violation(
          violation.getMessage() + "\nat or after these moves:\n  " + String.join("\n  ", history));
    }
  }

  private void checkRecovery(Lan lan) {
    int periods = periodsToQuiet(lan.finishPeriod(false).end(), 0);
    require(periods <= MOST_PERIODS, "the routers agree and fall quiet in time");
    slowest = Math.max(slowest, periods);
  }

  /**
   * Follows a LAN without faults, from the end of a period, until a period leaves its state as it
   * was. From there it repeats for ever. Returns the periods before the roles and the Hello rate
   * are final.
   */
  private int periodsToQuiet(Lan lan, int followed) {
    Integer known = periodsToQuiet.get(lan);
    if (known != null) {
      return known;
    }
    require(followed < 3 * MOST_PERIODS, "the state stops changing");
    Lan.Period period = lan.nextPeriod().finishPeriod(false);
    checkService(period.end());
    boolean quiet =
        period.hellos() == lan.running().size() && views(lan).equals(views(period.end()));
    int periods = 0;
    if (period.end().equals(lan)) {
      require(quiet, "each router ends up sending one Hello a period");
      checkAgreement(lan);
    } else {
      int later = periodsToQuiet(period.end(), followed + 1);
      periods = quiet && later == 0 ? 0 : later + 1;
    }
    periodsToQuiet.put(lan, periods);
    return periods;
  }

  /**
   * A period after the faults, the LAN does not wait for an election: only for the dead to be
   * missed.
   */
  private static void checkService(Lan lan) {
    List<RouterState> running = lan.running();
    Set<Address> alive =
        running.stream().map(router -> Host.address(router.number)).collect(Collectors.toSet());
    if (!running.isEmpty()
        && running.stream().allMatch(router -> alive.containsAll(router.view.neighbors()))) {
      require(
          running.stream().filter(router -> router.view.serves()).count() == 1,
          "exactly one router serves, whether or not all are waiting");
    }
  }

  private static List<Roles> views(Lan lan) {
    return lan.running().stream().map(router -> router.view.roles()).toList();
  }

  /** Judges by the routers' real settings, not by what any of them has heard. */
  private void checkAgreement(Lan lan) {
    if (lan.running().isEmpty()) {
      return;
    }
    Roles roles = views(lan).get(0);
    require(Set.copyOf(views(lan)).size() == 1, "all agree on the DR and BDR: " + lan);
    require(
        lan.running().stream().anyMatch(router -> roles.isDr(Host.address(router.number))),
        "the DR is running: " + lan);
    List<Address> willing =
        lan.running().stream()
            .filter(router -> router.view.priority() != 0)
            .map(router -> Host.address(router.number))
            .sorted(Comparator.reverseOrder())
            .toList();
    boolean sticky = lan.running().stream().allMatch(router -> router.view.sticky());
    require(
        willing.isEmpty() || willing.stream().limit(sticky ? 3 : 1).anyMatch(roles::isDr),
        "the DR is not drained, and in fallback is the best: " + lan);
    require(
        roles.bdr().equals(willing.stream().filter(router -> !roles.isDr(router)).findFirst()),
        "the BDR is the best of the rest: " + lan);
    outcomes.add(roles);
  }
}
