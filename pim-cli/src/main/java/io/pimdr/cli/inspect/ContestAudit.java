package io.pimdr.cli.inspect;

import io.pimdr.cli.inspect.Findings.Kind;
import io.pimdr.codec.Address;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import org.jspecify.annotations.Nullable;

/**
 * Looks for Assert contests that do not end. A loser stops forwarding and falls silent (RFC 7761
 * section 4.6), and a winner asserts again only for a duplicate or a rival. So Asserts that go on
 * mean that two routers are forwarding.
 */
final class ContestAudit {
  /** Asserts this close together are one exchange. */
  private static final long ROUND_NANOS = 1_000_000_000;

  /** After so long a pause the contest had ended. Assert_Time, 180 s, may start another. */
  private static final long PAUSE_NANOS = 65 * ROUND_NANOS;

  private static final int ENDLESS_ROUNDS = 4;
  private static final long ENDLESS_NANOS = 10 * ROUND_NANOS;

  private static final class Contest {
    final Moment start;
    Address lastSender;

    /** Who asserted before {@code lastSender} did. */
    @Nullable Address rival;

    long lastRound;
    int rounds;
    boolean reported;

    Contest(Address sender, Moment at) {
      start = at;
      lastSender = sender;
      lastRound = at.nanos();
    }
  }

  private final Findings findings;
  private final FlowHistories<Contest> contests = new FlowHistories<>();

  ContestAudit(Findings findings) {
    this.findings = findings;
  }

  /** {@code lastUpset} is the last time that a router on the LAN gave cause for new Asserts. */
  void heard(LanId lan, Address sender, Flow flow, AssertMetric metric, Moment at, long lastUpset) {
    if (metric.isInfinite()) {
      contests.forget(lan, flow);
      return;
    }
    Contest contest = contests.get(lan, flow);
    if (contest == null
        || at.nanos() - contest.lastRound > PAUSE_NANOS
        || lastUpset > contest.start.nanos()) {
      contests.put(lan, flow, new Contest(sender, at));
      return;
    }
    Address rival = contest.lastSender;
    contest.lastSender = sender;
    contest.rival = rival.equals(sender) ? contest.rival : rival;
    // A router that stands in for another repeats that by itself.
    if ((rival.equals(sender) && metric.isReleasing())
        || at.nanos() - contest.lastRound < ROUND_NANOS) {
      return;
    }
    contest.lastRound = at.nanos();
    if (++contest.rounds >= ENDLESS_ROUNDS
        && at.nanos() - contest.start.nanos() >= ENDLESS_NANOS
        && !contest.reported) {
      contest.reported = true;
      String text =
          (contest.rival == null
                  ? "an Assert contest between " + sender + " and a router that does not answer"
                  : "an Assert contest between " + Words.pair(sender, contest.rival))
              + " does not end, so receivers get duplicates";
      findings.add(Kind.ASSERT_CONTEST, lan, contest.start, text, flow);
    }
  }
}
