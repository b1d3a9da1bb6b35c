package io.pimdr.testkit.conformance;

import static io.pimdr.testkit.cases.Violation.requireEqual;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Hello;
import io.pimdr.election.Roles;
import io.pimdr.testkit.Expectation;
import io.pimdr.testkit.cases.Dice;
import io.pimdr.testkit.cases.Drafts;
import io.pimdr.testkit.cases.Shrinker;
import io.pimdr.testkit.cases.Voter;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What an election function must do. Each rule gives the winner of a LAN, or null for a LAN that it
 * does not speak of, so that a shrunk case is still one that the rule decides.
 */
final class ElectionProperties {
  private static final String BASE = "RFC 7761 section 4.3.2";

  @FunctionalInterface
  private interface Rule {
    @Nullable Voter winner(List<Voter> lan);
  }

  private final Consumer<Vector.Elected> judge;

  ElectionProperties(Consumer<Vector.Elected> judge) {
    this.judge = judge;
  }

  static ElectionProperties of(Conformance.ElectionFunction function) {
    return new ElectionProperties(example -> allElect(function, example));
  }

  void addTo(Suite suite) {
    suite.specification(
        BASE,
        "the highest unsigned priority is DR, then the highest address",
        dice ->
            dr(
                map(routers(dice), v -> dice.oneIn(6) ? v.withPriority(0L) : v),
                lan -> best(lan, v -> true)));
    suite.specification(
        BASE,
        "if any router sends no priority, the highest address is DR",
        dice ->
            dr(
                alterOne(dice, routers(dice), v -> v.withPriority(null)),
                lan -> best(lan, v -> true)));
    if (suite.has(Feature.STICKY)) {
      addDraftTo(suite);
      addRulingsTo(suite);
    }
  }

  private void addDraftTo(Suite suite) {
    suite.specification(
        Drafts.STICKY_DRAFT + "3.2",
        "the DR that all name stays, though others are better",
        dice -> dr(agreed(dice), lan -> best(lan, Voter::claims)));
    suite.specification(
        Drafts.STICKY_DRAFT + "3.1",
        "the best other router is BDR, whether or not anybody names it",
        dice -> bdr(agreed(dice), ElectionProperties::backup));
    suite.specification(
        Drafts.STICKY_DRAFT + "3.3",
        "a named DR that is no neighbour is ignored, and the BDR takes over",
        dice -> dr(orphaned(dice), lan -> best(lan, v -> v.address().equals(v.bdr()))));
    suite.specification(
        Drafts.STICKY_DRAFT + "5",
        "one router without option 37 makes all use RFC 7761's election",
        dice -> dr(withLegacy(dice), lan -> hasLegacy(lan) ? best(lan, v -> true) : null));
  }

  private void addRulingsTo(Suite suite) {
    suite.ruling(
        "E1",
        "a waiting router has no role",
        dice -> {
          Address zero = dice.family().zero();
          List<Voter> lan = map(agreed(dice), v -> dice.oneIn(3) ? v.naming(zero, zero) : v);
          dr(lan, ElectionProperties::stickyDr);
          bdr(lan, ElectionProperties::backup);
        });
    suite.ruling(
        "E2",
        "only a router that names itself claims the role, and the best claimant has it",
        dice -> {
          List<Voter> lan = routers(dice);
          dr(map(lan, v -> v.naming(dice.pick(lan).address(), null)), ElectionProperties::stickyDr);
        });
    suite.ruling(
        "E3",
        "priority 0 has no role beside a settled router above 0",
        dice -> {
          List<Voter> lan = map(agreed(dice), v -> dice.oneIn(3) ? v.withPriority(0L) : v);
          dr(lan, ElectionProperties::stickyDr);
          bdr(lan, ElectionProperties::backup);
        });
    suite.ruling(
        "E6",
        "beside a legacy router, the runner-up is BDR",
        dice ->
            bdr(
                withLegacy(dice),
                lan -> hasLegacy(lan) ? bestBut(best(lan, v -> true), lan) : null));
  }

  /** The draft gives the order of preference, and no addresses or priorities. */
  static List<Vector.Elected> printed() {
    Address dr = Address.parse("192.0.2.3");
    Voter c = new Voter(dr, 1L, dr, null);
    Voter b = new Voter(Address.parse("192.0.2.2"), 2L, dr, null);
    Voter a = new Voter(Address.parse("192.0.2.1"), 3L, dr, b.address());
    List<Voter> all = List.of(c.naming(dr, b.address()), b.naming(dr, b.address()), a);
    return List.of(
        elected(List.of(c), Expectation.Role.DR, c),
        elected(List.of(c, b), Expectation.Role.DR, c),
        elected(List.of(c, b), Expectation.Role.BDR, b),
        elected(all, Expectation.Role.DR, c),
        elected(all, Expectation.Role.BDR, a));
  }

  // Rules.

  private static @Nullable Voter best(List<Voter> lan, Predicate<Voter> eligible) {
    return lan.stream().filter(eligible).max(Voter.rank(lan)).orElse(null);
  }

  private static @Nullable Voter bestBut(@Nullable Voter dr, List<Voter> lan) {
    return dr == null ? null : best(lan, v -> !v.equals(dr) && v.isWilling() && !v.isWaiting());
  }

  private static @Nullable Voter stickyDr(List<Voter> lan) {
    Voter claimant = best(lan, v -> v.claims() && v.isWilling());
    return claimant != null ? claimant : best(lan, v -> v.isWilling() && !v.isWaiting());
  }

  private static @Nullable Voter backup(List<Voter> lan) {
    return bestBut(best(lan, v -> v.claims() && v.isWilling()), lan);
  }

  private static boolean hasLegacy(List<Voter> lan) {
    return lan.stream().anyMatch(voter -> voter.dr() == null);
  }

  // LANs, each in a random order.

  /** Legacy routers above priority 0, some of them equal. */
  private static List<Voter> routers(Dice dice) {
    List<Address> addresses =
        dice.family() == AddressFamily.IPV4 && dice.oneIn(2)
            ? Stream.generate(dice::unicast).distinct().limit(dice.between(1, 6)).toList()
            : dice.shuffle(dice.hosts(dice.between(1, 6)));
    long common = dice.nonZero();
    return addresses.stream()
        .map(address -> new Voter(address, dice.oneIn(2) ? common : dice.nonZero(), null, null))
        .toList();
  }

  /** All name one DR, and some other router or nobody as BDR. */
  private static List<Voter> agreed(Dice dice) {
    List<Voter> lan = routers(dice);
    Address dr = dice.pick(lan).address();
    Address bdr = dice.pick(lan).address();
    return map(lan, voter -> voter.naming(dr, bdr.equals(dr) ? null : bdr));
  }

  /** All name a DR that has gone, and the best of themselves as BDR. */
  private static List<Voter> orphaned(Dice dice) {
    List<Voter> lan = routers(dice);
    Address gone =
        Address.parse(dice.family() == AddressFamily.IPV4 ? "203.0.113.9" : "fe80::ffff");
    Address bdr = Collections.max(lan, Voter.rank(lan)).address();
    return map(lan, voter -> voter.naming(gone, bdr));
  }

  private static List<Voter> withLegacy(Dice dice) {
    return alterOne(dice, agreed(dice), voter -> voter.naming(null, null));
  }

  private static List<Voter> alterOne(Dice dice, List<Voter> lan, UnaryOperator<Voter> change) {
    Voter chosen = dice.pick(lan);
    return map(lan, voter -> voter.equals(chosen) ? change.apply(voter) : voter);
  }

  private static List<Voter> map(List<Voter> lan, UnaryOperator<Voter> change) {
    return lan.stream().map(change).toList();
  }

  // Checks.

  private void dr(List<Voter> lan, Rule rule) {
    Shrinker.check(lan, Shrinker::withoutOne, each -> judge(Expectation.Role.DR, each, rule));
  }

  private void bdr(List<Voter> lan, Rule rule) {
    Shrinker.check(lan, Shrinker::withoutOne, each -> judge(Expectation.Role.BDR, each, rule));
  }

  private void judge(Expectation.Role role, List<Voter> lan, Rule rule) {
    Voter winner = rule.winner(lan);
    if (winner != null) {
      judge.accept(elected(lan, role, winner));
    }
  }

  private static Vector.Elected elected(List<Voter> lan, Expectation.Role role, Voter winner) {
    Map<Address, Hello> hellos = new LinkedHashMap<>();
    lan.forEach(voter -> hellos.put(voter.address(), voter.hello()));
    return new Vector.Elected(Collections.unmodifiableMap(hellos), role, winner.address());
  }

  private static void allElect(Conformance.ElectionFunction function, Vector.Elected example) {
    example
        .hellos()
        .forEach(
            (self, hello) -> {
              if (hello.drAddress().filter(Address::isZero).isEmpty()) {
                Roles roles = function.elect(self, example.hellos());
                requireEqual(
                    "the " + example.role() + " at " + self,
                    example.winner(),
                    (example.role() == Expectation.Role.DR ? roles.dr() : roles.bdr())
                        .orElse(null));
              }
            });
  }
}
