package io.pimdr.election;

import io.pimdr.codec.Address;
import io.pimdr.codec.internal.Timer;
import java.util.List;

/**
 * The priority that we advertise. Two settings bend it, to spare a LAN that cannot use option 37 a
 * change of DR: the start-up delay and the sticky priority.
 */
final class AdvertisedPriority {
  /** RFC 7761's Triggered_Hello_Delay, and a little for the wire. */
  static final long ANSWER_TIME = 5_100 * Timer.MILLISECOND;

  private final long startedAt;
  private boolean delaying;
  private boolean heardNeighbor;

  // Until every neighbour has had time to answer our first Hello, the real DR may be unheard. We
  // must not conclude that all are at 0, nor raise our priority for having elected ourselves.
  private final Timer listening = new Timer();

  AdvertisedPriority(long now, ElectionConfig config) {
    startedAt = now;
    delaying = !config.startupDelay().isZero();
    listening.set(now + 2 * ANSWER_TIME);
  }

  /** Ends the start-up at once, for a router that had settled before a warm restart. */
  void settle() {
    delaying = false;
    listening.stop();
  }

  boolean isDelaying() {
    return delaying;
  }

  void helloSent(long now) {
    if (listening.isRunning()) {
      listening.setNoLaterThan(now + ANSWER_TIME);
    }
  }

  long earliest(long other, ElectionConfig config) {
    return listening.earliest(delaying ? Timer.earlier(delayEnd(config), other) : other);
  }

  /** Runs the timers, and returns whether one ended. */
  boolean advance(long now, ElectionConfig config) {
    boolean delayEnded = delaying && Timer.reached(now, delayEnd(config));
    delaying &= !delayEnded;
    boolean heardAll = listening.expire(now);
    return delayEnded || heardAll;
  }

  private long delayEnd(ElectionConfig config) {
    return startedAt + config.startupDelay().toNanos();
  }

  /** Ends the delay if it protects nothing: we would get no role, or nobody else wants one. */
  void endDelayIfPointless(Neighbors neighbors, Address self, ElectionConfig config) {
    // A LAN that has had another router was being served, and now has only us (E5).
    heardNeighbor |= neighbors.size() > 0;
    if (!delaying || !heardNeighbor) {
      return;
    }
    List<Advertisement> routers = neighbors.advertisements();
    boolean allAtZero =
        !listening.isRunning() && routers.stream().noneMatch(Advertisement::isWilling);
    routers.add(Advertisement.of(self).withPriority(config.priority()));
    Roles undelayed = new Election(routers).standardRoles();
    // A drain also has priority 0, and must not use up the delay.
    boolean noRole = config.priority() != 0 && !undelayed.isDr(self) && !undelayed.isBdr(self);
    delaying = !allAtZero && !noRole;
  }

  long value(ElectionConfig config, boolean isDr) {
    if (delaying || config.priority() == 0) {
      return 0;
    }
    return isDr && !listening.isRunning()
        ? config.stickyPriority().orElse(config.priority())
        : config.priority();
  }
}
