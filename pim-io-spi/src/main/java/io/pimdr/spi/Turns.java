package io.pimdr.spi;

import java.util.List;
import java.util.function.Consumer;

/**
 * Shares the router's thread out among the interfaces that have packets, and its other work.
 *
 * <p>The clock is read here only to learn what packets cost. Under one that stands still while we
 * work, as a simulator's does, no packet ever waits.
 */
final class Turns {
  private static final List<Lane.Kind> KINDS = List.of(Lane.Kind.values());

  // A flood is so many packets in a row that take most of the thread, and put it this far behind.
  private static final int FLOOD_PACKETS = 32;
  private static final long FLOOD_NANOS = 1_000_000;

  private final Inbox inbox;
  private final TimerPort clock;
  private final Consumer<Runnable> runner;
  private int inRow;
  private long caughtUp;
  private boolean resting;
  private long restEnd;

  Turns(Inbox inbox, TimerPort clock, Consumer<Runnable> runner) {
    this.inbox = inbox;
    this.clock = clock;
    this.runner = runner;
  }

  /** Takes note of a packet that was read on the spot, from {@code began} until now. */
  void spent(long began) {
    if (inRow == 0 || began - caughtUp >= 0) {
      inRow = 0;
      caughtUp = began;
    }
    inRow = Math.min(inRow + 1, FLOOD_PACKETS);
    caughtUp += 2 * (clock.now() - began);
  }

  /** Whether packets that come on the router's own thread must wait for their turn. */
  boolean isFlooded() {
    return inRow == FLOOD_PACKETS && caughtUp - clock.now() > FLOOD_NANOS;
  }

  boolean isWaiting() {
    return inbox.waiting() > 0;
  }

  /** Returns when the next round may begin. */
  long nextRound(long now) {
    return resting ? restEnd : now;
  }

  boolean isDue(long now) {
    return isWaiting() && now - nextRound(now) >= 0;
  }

  /** Gives each interface that waits one turn. If that was too little, other work gets as long. */
  void round() {
    long began = clock.now();
    resting = false;
    boolean behind = false;
    for (int left = inbox.waiting(); left > 0; left--) {
      try {
        behind |= turn(inbox.firstInTurn());
      } finally {
        inbox.endTurn();
      }
    }
    long ended = clock.now();
    resting = behind;
    restEnd = ended + (ended - began);
  }

  /** Gives one interface a turn, and returns whether packets may be left. */
  boolean turn(RouterInterface lan) {
    boolean behind = false;
    for (int i = 0; i < KINDS.size() && lan.lane().waiting; i++) {
      Lane.Kind kind = KINDS.get(i);
      behind |= turn(lan.lane(), kind) && kind != Lane.Kind.REPORT;
    }
    lan.tellOfDrops();
    return behind;
  }

  private boolean turn(Lane lane, Lane.Kind kind) {
    for (int left = kind.turn; left > 0; left--) {
      Runnable work = inbox.poll(lane, kind);
      if (work == null) {
        return false;
      }
      runner.accept(work);
    }
    return true;
  }
}
