package io.pimdr.core.traffic;

import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.Timer;

/** What we remember of one flow's counters, for as long as the plane holds the flow. */
final class Watch {
  enum Tree {
    AWAITED,
    READY,
    LOST
  }

  // Counters that gain many packets this seldom, this often in a row, are being refreshed slowly.
  private static final long LONG_STEP = 250 * Timer.MILLISECOND;
  private static final int MANY_PACKETS = 8;
  private static final int STEPS = 3;

  /** A counter's first rise after an event may be for packets from before it. */
  private static final int FRESH = 2;

  final Flow flow;
  final Counter upstream;
  final Counter lan;

  /** When we could last read it. */
  long readAt;

  Tree tree = Tree.AWAITED;
  long treeSince;
  private int risesSinceTree;

  boolean forwarding;
  private int risesSinceMove;

  /** Whether we have kept it from a router whose packets we did not see. */
  boolean upheld;

  /** Whether that router has then done the same to us, so that neither of us sees the LAN. */
  boolean blind;

  // While we forward it beside another router: since when, and its packets less ours.
  private long sharedSince;
  private long surplus;

  private int longSteps;
  private final Timer stall = new Timer();

  Watch(long now, Flow flow) {
    this.flow = flow;
    upstream = new Counter(now);
    lan = new Counter(now);
    readAt = now;
    treeSince = now;
  }

  void read(long now, long fromUpstream, long fromLan) {
    upstream.read(fromUpstream);
    lan.read(fromLan);
    if (upstream.rose()) {
      boolean many = upstream.gain() >= MANY_PACKETS || !upstream.isExact();
      boolean step = many && readAt != upstream.roseAt() && now - upstream.roseAt() >= LONG_STEP;
      longSteps = step ? Math.min(longSteps + 1, STEPS) : 0;
      risesSinceTree = Math.min(risesSinceTree + 1, FRESH);
      risesSinceMove = Math.min(risesSinceMove + 1, FRESH);
    }
    upstream.compare(now, lan);
    lan.compare(now, upstream);
  }

  void skip() {
    upstream.skip();
    lan.skip();
  }

  /** Whether others have put packets on the LAN that have not come down our tree. */
  boolean upstreamLacks(long now, long patience) {
    return upstream.hasStopped(now, readAt, lan, patience);
  }

  /** Whether packets have come down our tree that nobody else has put on the LAN. */
  boolean lanLacks(long now, long patience) {
    return lan.hasStopped(now, readAt, upstream, patience);
  }

  /** Whether more reads like the last would change nothing here but the counts and their times. */
  boolean isSteady() {
    return tree == Tree.READY
        && upstream.isRegular()
        && (forwarding ? !lan.rose() && !lan.isMissing() : lan.isRegular())
        && longSteps == 0
        && risesSinceMove == FRESH;
  }

  /** Call it before each read is taken. */
  void noteStall(long now, long watchTime) {
    if (upstream.hasRisen()
        && readAt - upstream.roseAt() >= Math.max(watchTime * 3 / 4, 2 * upstream.step())) {
      stall.set(now + Verdicts.SILENCE);
    }
  }

  /** Whether packets that used to come regularly have lately failed to. */
  boolean hasStalled(long now) {
    return stall.isPending(now);
  }

  boolean movesInSteps() {
    return longSteps == STEPS;
  }

  void setTree(long now, Tree next) {
    tree = next;
    treeSince = now;
    risesSinceTree = 0;
  }

  boolean hasPacketsSinceTree() {
    return risesSinceTree == FRESH;
  }

  void setForwarding(boolean next) {
    forwarding = next;
    discountOthers();
    lan.excuse();
  }

  void discountOthers() {
    risesSinceMove = 0;
  }

  /** Whether others have just put packets on the LAN, and not from before our last move. */
  boolean seesOthers() {
    return lan.rose() && risesSinceMove == FRESH;
  }

  void beginSharing(long now) {
    sharedSince = now;
    surplus = 0;
  }

  /** Whether, over the {@code time} that has just ended, others sent as many packets as we got. */
  boolean isMatched(long now, long time) {
    surplus += lan.gain() - upstream.gain();
    if (!lan.isExact() || !upstream.isExact()) {
      beginSharing(now);
    }
    if (now - sharedSince < time || !lan.rose()) {
      return false;
    }
    boolean matched = surplus >= 0;
    beginSharing(now);
    return matched;
  }
}
