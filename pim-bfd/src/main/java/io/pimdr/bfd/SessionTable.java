package io.pimdr.bfd;

import io.pimdr.codec.Address;
import io.pimdr.codec.BfdState;
import io.pimdr.codec.internal.Timer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** One engine's sessions: their lives, how they are found, and when each next needs attention. */
final class SessionTable {
  /** Stopped heads that may be sending AdminDown at one time. */
  private static final int MAX_CLOSING_HEADS = 4;

  /** How often AdminDown is said before a restart after which the peer may not understand us. */
  private static final int FAREWELLS = 3;

  /** Beyond any deadline, yet near enough to compare with one. */
  private static final long NEVER = 1L << 61;

  private final Context context;
  private final BfdDiscriminators discriminators;
  private final Schedule schedule = new Schedule();

  /** Sorted by local discriminator, so that a look-up boxes nothing. */
  private final List<Session> all = new ArrayList<>();

  // The open sessions, by peer.
  private final Map<Address, Session> heads = new HashMap<>();
  private final Map<Address, Session> tails = new HashMap<>();
  private final Map<Address, Session> pointToPoints = new HashMap<>();

  // Those in their AdminDown phase, oldest first.
  private final List<Session> closingHeads = new ArrayList<>();
  private final Map<Address, PointToPoint> closingPointToPoints = new LinkedHashMap<>();

  /** No sender's {@link Sender#givenUp} is earlier than this. */
  private final Timer stallCheck = new Timer();

  private boolean stallReported;
  private long lastHeadDiscriminator;

  SessionTable(Context context, BfdDiscriminators discriminators) {
    this.context = context;
    this.discriminators = discriminators;
  }

  List<Session> copy() {
    return List.copyOf(all);
  }

  @Nullable Session findOpen(BfdSession.Type type, Address peer) {
    return byPeer(type).get(peer);
  }

  @Nullable PointToPoint findClosing(Address peer) {
    return closingPointToPoints.get(peer);
  }

  @Nullable Session find(long localDiscriminator) {
    int index = indexOf(localDiscriminator);
    return index < 0 ? null : all.get(index);
  }

  boolean isFull() {
    return tails.size() + pointToPoints.size() >= context.config.maxSessions();
  }

  /** Opens a session with a peer that has no open one of this type. */
  Session open(long now, BfdSession.Type type, Address peer, long remoteDiscriminator) {
    PointToPoint closing =
        type == BfdSession.Type.POINT_TO_POINT ? closingPointToPoints.remove(peer) : null;
    if (closing != null) {
      pointToPoints.put(peer, closing);
      closing.reopen(now);
      update(now, closing);
      return closing;
    }
    long local = discriminators.takeDiscriminator(context.random, lastHeadDiscriminator);
    if (type == BfdSession.Type.MULTIPOINT_HEAD) {
      lastHeadDiscriminator = local;
    }
    int port =
        type == BfdSession.Type.MULTIPOINT_TAIL ? 0 : discriminators.takePort(context.random);
    Session session =
        Session.create(
            context, BfdSession.of(type, peer, local, remoteDiscriminator, port, context.config));
    all.add(-indexOf(local) - 1, session);
    byPeer(type).put(peer, session);
    session.start(now);
    update(now, session);
    return session;
  }

  /** Closes the open session of this type with this peer, if there is one. */
  void close(long now, BfdSession.Type type, Address peer) {
    Session session = byPeer(type).remove(peer);
    if (session == null) {
      return;
    }
    recall(now, session);
    session.close(now);
    if (session.isFinished(now)) {
      remove(session);
      return;
    }
    update(now, session);
    if (session instanceof PointToPoint closing) {
      closingPointToPoints.put(peer, closing);
      trim(closingPointToPoints.values(), context.config.maxSessions());
    } else {
      closingHeads.add(session);
      trim(closingHeads, MAX_CLOSING_HEADS);
    }
  }

  private void trim(Collection<? extends Session> closing, int limit) {
    while (closing.size() > limit) {
      remove(closing.iterator().next());
    }
  }

  void abortAll(long now) {
    for (Session session : copy()) {
      recall(now, session);
      session.abort(now);
      remove(session);
    }
  }

  /** Brings the context and every session into line with a new configuration. */
  void reconfigure(long now, BfdConfig config) {
    BfdConfig old = context.config;
    all.forEach(session -> recall(now, session));
    reportStall(now);
    boolean agree =
        BfdAuthentication.agree(
            old.authentication().orElse(null), config.authentication().orElse(null));
    for (int i = 0; i < FAREWELLS && !agree; i++) {
      all.stream().filter(Sender.class::isInstance).forEach(sender -> sender.abort(now));
    }
    context.configure(config);
    for (Session session : copy()) {
      if (!agree || old.offloaded() != config.offloaded()) {
        restart(now, session);
      } else {
        session.description = session.description.with(context.config);
        session.reconfigure(now, old);
        update(now, session);
      }
    }
  }

  /** Restarts a session through AdminDown, keeping its discriminator and port. */
  private void restart(long now, Session old) {
    BfdSession description = old.description.with(context.config);
    old.abort(now);
    if (!old.equals(findOpen(description.type(), description.peer()))) {
      remove(old);
      return;
    }
    schedule.remove(old);
    Session session = Session.create(context, description);
    all.set(indexOf(description.localDiscriminator()), session);
    byPeer(description.type()).put(description.peer(), session);
    if (session instanceof Sender sender) {
      sender.resetPeers(now, old);
    }
    session.start(now);
    update(now, session);
  }

  void advance(long now) {
    for (Session session = schedule.due(now); session != null; session = schedule.due(now)) {
      if (session.state == BfdState.ADMIN_DOWN && session.isFinished(now)) {
        remove(session);
      } else {
        session.advance(now);
        update(now, session);
      }
    }
    stallReported = false;
  }

  long earliestDeadline(long other) {
    return schedule.earliest(other);
  }

  /** Takes note of a session's timers, or lends it to the fast path if there is one. */
  void update(long now, Session session) {
    BfdFastPath fastPath = discriminators.fastPath;
    if (fastPath == null
        || context.authenticator != null
        || !session.isSteady()
        || Timer.reached(now, session.deadline(now + NEVER))) {
      schedule(now, session);
      return;
    }
    if (session.loan == null) {
      session.loan = new Loan(fastPath, discriminators.link, this, session);
    }
    session.loan.begin();
    schedule.remove(session);
  }

  /** Takes a session back from the fast path, if it is there. */
  void recall(long now, Session session) {
    if (session.loan != null && session.loan.end()) {
      schedule(now, session);
    }
  }

  /** Sums a count over the sessions that have been lent. */
  long sumLoans(ToLongFunction<Loan> count) {
    return all.stream().mapToLong(s -> s.loan == null ? 0 : count.applyAsLong(s.loan)).sum();
  }

  private void schedule(long now, Session session) {
    long never = now + NEVER;
    long deadline = session.deadline(never);
    if (deadline == never) {
      schedule.remove(session);
    } else {
      schedule.set(session, deadline);
    }
    if (session instanceof Sender sender) {
      watch(now, sender);
    }
  }

  /** It is all one stall until {@link #advance} has sent what is overdue. */
  void reportStall(long now) {
    if (findStalled(now) && !stallReported) {
      stallReported = true;
      context.sink.stalled();
    }
  }

  /**
   * Tells each sender whose peers have newly given it up, and returns whether there was one. It
   * looks through the sessions about once in a detection time.
   */
  private boolean findStalled(long now) {
    boolean found = false;
    if (stallCheck.expire(now)) {
      for (int i = 0; i < all.size(); i++) {
        if (all.get(i) instanceof Sender sender) {
          if (sender.givenUp.expire(now)) {
            sender.stalled();
            found = true;
          }
          watch(now, sender);
        }
      }
    }
    return found;
  }

  private void watch(long now, Sender sender) {
    stallCheck.setNoLaterThan(sender.givenUp.earliest(now + NEVER));
  }

  private void remove(Session session) {
    BfdSession description = session.description;
    all.remove(indexOf(description.localDiscriminator()));
    byPeer(description.type()).remove(description.peer(), session);
    closingHeads.remove(session);
    closingPointToPoints.remove(description.peer(), session);
    schedule.remove(session);
    discriminators.release(description);
  }

  private Map<Address, Session> byPeer(BfdSession.Type type) {
    return switch (type) {
      case MULTIPOINT_HEAD -> heads;
      case MULTIPOINT_TAIL -> tails;
      case POINT_TO_POINT -> pointToPoints;
    };
  }

  /** A binary search, with the result of {@link Collections#binarySearch}. */
  private int indexOf(long localDiscriminator) {
    int low = 0;
    int high = all.size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      long found = all.get(middle).description.localDiscriminator();
      if (found == localDiscriminator) {
        return middle;
      } else if (found < localDiscriminator) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return -low - 1;
  }
}
