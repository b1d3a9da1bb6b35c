package io.pimdr.election;

import io.pimdr.codec.Address;
import io.pimdr.codec.internal.Timer;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * How a router joins the sticky election: it waits, and settles when its timer ends or waiting
 * would do harm (E1, E4 to E6).
 */
final class Startup {
  /** Hellos that come this soon after our first may be about our previous life (E4). */
  private static final long STALE_WINDOW = 100 * Timer.MILLISECOND;

  /** Time for a Hello, its repeat after 200 ms, and the answer of a DR that is asked for one. */
  private static final long LISTEN_TIME = 300 * Timer.MILLISECOND;

  private final long startedAt;
  private final Timer listening = new Timer();
  private boolean listened;
  private boolean waiting = true;
  private boolean heardClaimant;

  private boolean sentHello;
  private long firstHelloAt;

  /** The neighbours that name us DR and can know that we are waiting. */
  private final Set<Address> namedBy = new HashSet<>();

  /** The waiting router that we name DR in a cold start, as it was when we picked it. */
  private @Nullable Advertisement nominee;

  Startup(long now) {
    startedAt = now;
  }

  boolean isWaiting() {
    return waiting;
  }

  long earliest(long other, ElectionConfig config) {
    return waiting ? listening.earliest(Timer.earlier(waitEnd(config), other)) : other;
  }

  /** Ends the wait, and forgets what only a waiting router needs. */
  void settle() {
    waiting = false;
    listening.stop();
    listened = false;
    namedBy.clear();
  }

  /** Returns whether the time in which a DR would have answered our first Hello has just ended. */
  boolean endListening(long now) {
    boolean ended = listening.expire(now);
    listened |= ended;
    return ended;
  }

  boolean hasListened() {
    return listened;
  }

  boolean isDue(long now, ElectionConfig config) {
    return waiting && Timer.reached(now, waitEnd(config));
  }

  private long waitEnd(ElectionConfig config) {
    return startedAt + config.waitTime().toNanos();
  }

  void helloSent(long now, boolean inStartupDelay) {
    if (waiting
        && !sentHello) { // Whoever sets a start-up delay expects routers that answer in their own
      // time.
      listening.set(now + (inStartupDelay ? AdvertisedPriority.ANSWER_TIME : LISTEN_TIME));
      sentHello = true;
      firstHelloAt = now;
    }
  }

  /** Takes note of a Hello, and returns whether it newly names us. */
  boolean helloReceived(long now, Advertisement hello, Address self) {
    if (!waiting) {
      return false;
    }
    heardClaimant |= hello.claimsDr();
    if (hello.names(self) && sentHello && now - firstHelloAt > STALE_WINDOW) {
      return namedBy.add(hello.address());
    }
    namedBy.remove(hello.address());
    return false;
  }

  void neighborDeleted(Address neighbor) {
    namedBy.remove(neighbor);
  }

  void addressChanged() {
    namedBy.clear();
    sentHello = false;
  }

  /**
   * Settles if a rule says so, and elects.
   *
   * @param isDr whether we hold the role going in, and so claim it
   * @param waitEnded whether the wait timer has just ended
   */
  Roles elect(
      Neighbors neighbors,
      Address self,
      long priority,
      boolean sticky,
      boolean isDr,
      boolean waitEnded) {
    List<Advertisement> routers = neighbors.advertisements();
    boolean claims = isDr;
    boolean coldStart = false;
    if (waiting) {
      Election others = new Election(routers);
      boolean named = !namedBy.isEmpty() && !others.hasClaimant();
      boolean orphaned = heardClaimant && priority != 0 && !others.hasSettledWilling();
      if (sticky && !others.isStandard() && !named && !orphaned && !waitEnded) {
        return Roles.NONE;
      }
      settle();
      claims = named;
      // An orphan takes the role itself: naming a router that may be slow to answer is a gap.
      coldStart = !orphaned && routers.stream().noneMatch(Advertisement::isSettled);
    }
    routers.add(Advertisement.own(self, priority, standing(sticky, claims)));
    Election election = new Election(routers);
    if (coldStart) {
      nominee = election.bestOfAll();
    }
    if (nominee != null && !stillNominates(nominee, neighbors, election)) {
      nominee = null;
    }
    return nominee != null ? election.stickyRoles(nominee) : election.roles();
  }

  private static Advertisement.Standing standing(boolean sticky, boolean claims) {
    if (!sticky) {
      return Advertisement.Standing.LEGACY;
    }
    return claims ? Advertisement.Standing.CLAIMANT : Advertisement.Standing.SETTLED;
  }

  private static boolean stillNominates(
      Advertisement nominee, Neighbors neighbors, Election election) {
    Advertisement current = neighbors.get(nominee.address());
    return current != null
        && current.isWaiting()
        && !current.isRestartOf(nominee)
        && !election.isStandard()
        && !election.hasClaimant();
  }
}
