package io.pimdr.core.liveness;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.bfd.BfdEvent;
import io.pimdr.bfd.BfdSession;
import io.pimdr.codec.Address;
import io.pimdr.codec.BfdState;
import io.pimdr.codec.DiscardReason;
import io.pimdr.codec.Hello;
import io.pimdr.codec.internal.BfdWire;
import io.pimdr.codec.internal.Bytes;
import io.pimdr.codec.internal.Timer;
import io.pimdr.core.hello.Neighbor;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * What we know of one router's life while its BFD session is not Up, when the session itself would
 * report no failure (RFC 5882 section 4.1).
 *
 * <p>A neighbour that owes us a sign of life and gives none is dead. It owes one while its session
 * is coming Up, and when we ask for its Hello, if it would either answer or resume its session.
 */
final class Peer {
  /** Our routers answer at once. Others need our Hello, and then send BFD once a second. */
  private static final long QUESTION_INTERVAL = 300 * Timer.MILLISECOND;

  private static final int QUESTIONS = 3;
  private static final int QUESTIONS_AFTER_FAILURE = 20;
  private static final long MICROSECOND = 1_000;

  private enum Phase {
    /** Its session is Up, or its silence says nothing. */
    AT_REST,
    /** Its session is heard but is not Up. The timer is its detection time. */
    COMING_UP,
    /** Its session should be heard, and is not. We ask for its Hello, and then give it up. */
    IN_DOUBT,
    /**
     * Deleted. If its session is heard again the LAN was only cut, and we ask for its Hello (B6).
     */
    FAILED
  }

  /** What the passing of time calls for. */
  enum Step {
    NONE,
    ASK,
    GIVE_UP
  }

  final Address address;
  Neighbor neighbor;

  /** The type of the session that watches it, if one does. */
  BfdSession.@Nullable Type type;

  BfdState state = BfdState.DOWN;

  // Why it may not be watched.
  @Nullable DiscardReason lastDiscard;
  boolean sendsPointToPoint;

  private Phase phase = Phase.AT_REST;
  private final Timer timer = new Timer();

  /** The longest detection time that we know of: by our own settings, or when it was last Up. */
  private long patience;

  private long doubtedSince;
  private boolean fellFromUp;
  private int questions;
  private long hellosSent;

  /** Runs from when it stops BFD on purpose, perhaps for a warm restart, until a later Hello. */
  private final Timer paused = new Timer();

  Peer(Neighbor neighbor) {
    this.address = neighbor.address;
    this.neighbor = neighbor;
  }

  boolean hasFailed() {
    return phase == Phase.FAILED;
  }

  /** Whether we should notice its death within a detection time. */
  boolean isWatched() {
    return state == BfdState.UP
        || (phase == Phase.COMING_UP && type == BfdSession.Type.MULTIPOINT_TAIL);
  }

  boolean owesSignsOfLife() {
    return !hasFailed() && (state == BfdState.UP || phase != Phase.AT_REST);
  }

  boolean isPaused() {
    return paused.isRunning();
  }

  void newSession(BfdSession.@Nullable Type type) {
    this.type = type;
    state = BfdState.DOWN;
    lastDiscard = null;
    fellFromUp = false;
    rest();
  }

  /** Takes a Hello. Returns whether the session that it had should now be heard again. */
  boolean hello(long now, Neighbor next) {
    Hello last = neighbor.hello;
    neighbor = next;
    boolean restarted = !last.generationId().equals(next.hello.generationId());
    boolean resumes =
        answers() ? hasFailed() || restarted : hasFailed() && fellFromUp && !restarted;
    if (phase == Phase.IN_DOUBT && now - doubtedSince < Math.max(patience, questionInterval())) {
      beginQuestions(now); // It lives, but its session may yet be heard.
    } else if (phase == Phase.IN_DOUBT || hasFailed()) {
      fellFromUp = false;
      rest();
    }
    OptionalLong head = next.hello.bfdDiscriminator();
    boolean sameHead = head.equals(last.bfdDiscriminator());
    if (restarted || (head.isPresent() && !sameHead)) {
      paused.stop();
    } else if (!paused.expire(now)
        && !(sameHead && last.holdtime().equals(next.hello.holdtime()))) {
      pause(now); // The last Hello before a warm restart has a new holdtime, and no option 39.
    }
    return resumes;
  }

  /** A router that makes claims also answers when we ask for its Hello. */
  boolean answers() {
    return neighbor.claims != null;
  }

  /** Says that its session should be heard soon. */
  void expect(long now, BfdConfig ours) {
    if (type != null && state != BfdState.UP && phase == Phase.AT_REST && !isPaused()) {
      phase = Phase.IN_DOUBT;
      doubtedSince = now;
      patience = Math.max(patience, ours.multiplier() * ours.interval().toNanos());
      beginQuestions(now);
    }
  }

  private void beginQuestions(long now) {
    questions = 0;
    timer.set(now + questionInterval());
  }

  /** Takes a packet that one of our sessions accepted. {@code interval} is our own. */
  void packet(long now, byte[] bytes, int offset, long interval) {
    boolean multipoint = BfdWire.has(bytes, offset, BfdWire.MULTIPOINT);
    if (multipoint != (type == BfdSession.Type.MULTIPOINT_TAIL)) {
      return;
    }
    lastDiscard = null;
    long its = Bytes.u32(bytes, offset + BfdWire.DESIRED_MIN_TX) * MICROSECOND;
    // RFC 5880 section 6.8.3: a point-to-point session that is not Up sends once a second at most.
    long slowest = multipoint ? its : Math.max(Timer.SECOND, Math.max(its, interval));
    int multiplier = BfdWire.detectMult(bytes, offset);
    if (BfdWire.state(bytes, offset) == BfdState.UP) {
      patience = multiplier * its;
    }
    if (BfdWire.state(bytes, offset) == BfdState.ADMIN_DOWN) {
      // It may be closing the session of our previous life. If it lives, it will answer.
      if (phase != Phase.IN_DOUBT || !answers()) {
        pause(now);
      }
    } else if (state != BfdState.UP && !hasFailed()) {
      phase = Phase.COMING_UP;
      timer.set(now + multiplier * slowest);
    }
  }

  /** A packet that we refuse still shows that its sender lives. */
  void discarded(DiscardReason reason, boolean pointToPoint) {
    if (reason == DiscardReason.BFD_NO_SESSION) {
      sendsPointToPoint |= pointToPoint;
    } else if (reason != DiscardReason.BFD_ADMIN_DOWN && reason != DiscardReason.BFD_OFFLOADED) {
      lastDiscard = reason;
      restUnlessFailed();
    }
  }

  void sessionChanged(long now, BfdEvent event) {
    if (event.session().type() != type) {
      return;
    }
    state = event.state();
    fellFromUp = event.peerFailed() || (fellFromUp && state != BfdState.ADMIN_DOWN);
    if (state == BfdState.UP) {
      paused.stop();
    } else if (state == BfdState.ADMIN_DOWN && event.cause() == BfdEvent.Cause.REPORTED) {
      pause(now);
    }
    if (state != BfdState.DOWN) {
      restUnlessFailed();
    }
  }

  void fail() {
    phase = Phase.FAILED;
    questions = 0;
    timer.stop();
  }

  /** Says that it has been heard, and returns whether to ask for its Hello. */
  boolean askIfFailed(long now) {
    if (!hasFailed() || timer.isPending(now) || questions == QUESTIONS_AFTER_FAILURE) {
      return false;
    }
    questions++;
    timer.set(now + QUESTION_INTERVAL);
    return true;
  }

  /** {@code sent} counts our Hellos, as a question that never went out proves nothing. */
  Step advance(long now, long sent) {
    if (!timer.expire(now)) {
      return Step.NONE;
    }
    if (hasFailed()) {
      // We are not told of each packet of a session that is Up.
      return state == BfdState.UP && askIfFailed(now) ? Step.ASK : Step.NONE;
    }
    boolean went = questions == 0 || sent != hellosSent;
    if (phase == Phase.COMING_UP || (went && questions == QUESTIONS)) {
      rest();
      return Step.GIVE_UP;
    }
    questions += went ? 1 : 0;
    hellosSent = sent;
    timer.set(now + questionInterval());
    return Step.ASK;
  }

  long earliest(long other) {
    return timer.earliest(other);
  }

  /** The verdict comes one interval after the last question, and never sooner than BFD's would. */
  private long questionInterval() {
    long least = answers() ? QUESTION_INTERVAL : Timer.SECOND;
    return Math.max(least, patience / (QUESTIONS + 1));
  }

  /** The Hello that announces a pause is repeated, so only a later one ends it. */
  private void pause(long now) {
    paused.setNoLaterThan(now + Timer.SECOND);
    neighbor.markStale();
    fellFromUp = false;
    restUnlessFailed();
  }

  private void restUnlessFailed() {
    if (!hasFailed()) {
      rest();
    }
  }

  private void rest() {
    phase = Phase.AT_REST;
    timer.stop();
  }
}
