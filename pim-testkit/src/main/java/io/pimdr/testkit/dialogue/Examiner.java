package io.pimdr.testkit.dialogue;

import static java.util.Objects.requireNonNull;

import io.pimdr.codec.Address;
import io.pimdr.testkit.cases.Dice;
import io.pimdr.testkit.cases.Shrinker;
import io.pimdr.testkit.cases.Violation;
import io.pimdr.testkit.conformance.Profile;
import io.pimdr.testkit.dialogue.Bench.Command;
import io.pimdr.testkit.dialogue.Verdict.Outcome;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Holds the router of a {@link Bench} to dialogues, one after another, and leaves it with no played
 * neighbour after each case. What the bench throws is passed on at once, with no goodbye.
 */
public final class Examiner {
  /** No further case is begun after this, and no smaller one. */
  private static final Duration TIME_FOR_CASES = Duration.ofSeconds(6);

  private static final Duration TIME_TO_SHRINK = Duration.ofSeconds(8);

  private record Attempt(Verdict verdict, List<Integer> parts) {
    boolean failed() {
      return verdict.outcome() == Outcome.FAIL;
    }
  }

  private final Bench bench;
  private final Profile profile;

  /** Played neighbours that the router will not let go of. */
  private final Set<Address> stuck = new TreeSet<>();

  /** Once that has been seen, a case that passes need not spend a command on it. */
  private boolean obeysGoodbyes;

  /** Creates an examiner for a router that declares this profile. */
  public Examiner(Bench bench, Profile profile) {
    this.bench = bench;
    this.profile = profile;
  }

  /** {@return how the router does, in cases from this seed on} */
  public Verdict check(Dialogue dialogue, long firstSeed) {
    for (Command command : dialogue.commands) {
      if (!bench.has(command)) {
        return Verdict.of(Outcome.SKIPPED, "it needs the " + Tester.nameOf(command) + " command");
      }
    }
    if (!stuck.isEmpty() && (dialogue.feature != null || dialogue.commands.contains(Command.DR))) {
      return Verdict.of(
          Outcome.SKIPPED, "the router has kept " + stuck + " past a goodbye and a holdtime");
    }
    Duration end = bench.now().plus(TIME_FOR_CASES);
    Verdict verdict = judge(dialogue, firstSeed);
    for (int i = 1; i < dialogue.cases && verdict.outcome() != Outcome.FAIL && before(end); i++) {
      Verdict next = judge(dialogue, firstSeed + i);
      if (next.outcome() == Outcome.FAIL
          || verdict.outcome() == Outcome.SKIPPED
          || (next.outcome() == Outcome.PASS && verdict.detail().isEmpty())) {
        verdict = next;
      }
    }
    return verdict;
  }

  /** A real LAN loses packets and a real machine stalls, so a failure has to come twice. */
  private Verdict judge(Dialogue dialogue, long seed) {
    Attempt first = attempt(dialogue, seed, null);
    if (first.verdict.outcome() == Outcome.SKIPPED) {
      // If a command was too slow, the bench now knows to allow for it.
      first = attempt(dialogue, seed, null);
    }
    if (!first.failed()) {
      return first.verdict;
    }
    for (int repeat = 0; repeat < 2; repeat++) {
      if (!stuck.isEmpty()) {
        return first.verdict;
      }
      Attempt again = attempt(dialogue, seed, null);
      if (again.failed()) {
        return shrink(dialogue, seed, again);
      } else if (again.verdict.outcome() == Outcome.SKIPPED) {
        return again.verdict;
      }
    }
    return Verdict.of(Outcome.PASS, "a case failed once in three tries: " + first.verdict.detail());
  }

  private Verdict shrink(Dialogue dialogue, long seed, Attempt failed) {
    Duration end = bench.now().plus(TIME_TO_SHRINK);
    Map<List<Integer>, Attempt> tried = new HashMap<>(Map.of(failed.parts, failed));
    List<Integer> smallest =
        Shrinker.shrink(
            failed.parts,
            Examiner::fewer,
            parts ->
                before(end)
                    && stuck.isEmpty()
                    && tried
                        .computeIfAbsent(parts, any -> attempt(dialogue, seed, parts))
                        .failed());
    return requireNonNull(tried.get(smallest)).verdict;
  }

  /** Single parts come first: each try takes seconds, and one part is often enough. */
  private static List<List<Integer>> fewer(List<Integer> parts) {
    List<List<Integer>> fewer = new ArrayList<>();
    if (parts.size() > 1) {
      parts.forEach(part -> fewer.add(List.of(part)));
      fewer.addAll(Shrinker.withoutOne(parts));
    }
    return fewer;
  }

  private Attempt attempt(Dialogue dialogue, long seed, @Nullable List<Integer> parts) {
    // Each dialogue gets neighbours of its own, as a router may remember those of the last.
    Dice dice = new Dice(seed + dialogue.toString().hashCode(), profile);
    Tester tester = new Tester(bench, dice, stuck, parts);
    Verdict verdict = Verdict.of(Outcome.PASS, "");
    try {
      dialogue.plot.accept(tester);
    } catch (Violation violation) {
      String detail = String.valueOf(violation.getMessage());
      verdict =
          new Verdict(Outcome.FAIL, detail, tester.log.lines(), tester.log.start, bench.now());
    } catch (Tester.Inconclusive why) {
      verdict = Verdict.of(Outcome.SKIPPED, String.valueOf(why.getMessage()));
    }
    boolean played = tester.leave();
    if (played && (!obeysGoodbyes || verdict.outcome() == Outcome.FAIL)) {
      obeysGoodbyes = tester.kept().isEmpty();
      stuck.addAll(obeysGoodbyes ? Set.of() : tester.expire());
    }
    return new Attempt(verdict, tester.parts());
  }

  private boolean before(Duration time) {
    return bench.now().compareTo(time) < 0;
  }
}
