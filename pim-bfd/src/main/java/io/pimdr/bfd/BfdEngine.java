package io.pimdr.bfd;

import static io.pimdr.bfd.BfdSession.Type.MULTIPOINT_HEAD;
import static io.pimdr.bfd.BfdSession.Type.MULTIPOINT_TAIL;
import static io.pimdr.bfd.BfdSession.Type.POINT_TO_POINT;
import static java.util.Objects.requireNonNull;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.BfdState;
import io.pimdr.codec.DiscardReason;
import io.pimdr.codec.internal.CallGuard;
import io.pimdr.codec.internal.Check;
import io.pimdr.codec.internal.Timer;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;

/**
 * The BFD sessions of one interface and address family: our multipoint head, a tail of each
 * neighbour's head, and point-to-point sessions, in any mix.
 *
 * <p>It has no clock, thread or socket. Each input takes the time in nanoseconds, from any origin,
 * and its outputs reach the {@link BfdSink} before it returns. After each input, arrange to call
 * {@link #advance} at {@link #nextDeadline()}. A session that fails stays open, and comes Up again
 * by itself, until it is closed.
 *
 * <p>Not thread-safe. In a steady state a packet in or out allocates nothing, and takes time
 * logarithmic in the number of sessions.
 */
public final class BfdEngine {
  private final AddressFamily family;
  private final Context context;
  private final SessionTable table;
  private final Reception reception;
  private final CallGuard guard = new CallGuard();
  private long lastNow;

  private BfdEngine(AddressFamily family, Context context, BfdDiscriminators discriminators) {
    this.family = family;
    this.context = context;
    table = new SessionTable(context, discriminators);
    reception = new Reception(context, table);
  }

  /**
   * {@return an engine with no sessions}
   *
   * @param family the family of the peers' addresses
   * @param config the settings
   * @param discriminators shared by all the engines of this host, or of this thread
   * @param random the source of discriminators, ports, sequence numbers and jitter
   * @param sink takes the outputs
   */
  public static BfdEngine create(
      AddressFamily family,
      BfdConfig config,
      BfdDiscriminators discriminators,
      RandomGenerator random,
      BfdSink sink) {
    BfdFastPath fastPath = requireNonNull(discriminators, "discriminators").fastPath;
    return new BfdEngine(
        requireNonNull(family, "family"),
        new Context(
            requireNonNull(config, "config"),
            requireNonNull(random, "random"),
            fastPath == null ? Jitter.FREE : fastPath.jitter,
            requireNonNull(sink, "sink")),
        discriminators);
  }

  /**
   * Starts our head, unless it is running. It says Down for one detection time, then Up.
   *
   * @return its discriminator, for Hello option 39; never that of the head before it
   */
  public long startHead(long now) {
    enter(now);
    try {
      Session head = table.findOpen(MULTIPOINT_HEAD, family.allPimRouters());
      if (head == null) {
        head = table.open(now, MULTIPOINT_HEAD, family.allPimRouters(), 0);
      }
      return head.description.localDiscriminator();
    } finally {
      exit();
    }
  }

  /** Stops our head, if it is running. It says AdminDown for one detection time, and is gone. */
  public void stopHead(long now) {
    run(now, () -> table.close(now, MULTIPOINT_HEAD, family.allPimRouters()));
  }

  /**
   * Listens to a peer's head. A tail of another head of that peer is closed, with no failure.
   *
   * @return false if the session limit leaves no room
   */
  public boolean openTail(long now, Address peer, long discriminator) {
    Check.range("discriminator", discriminator, 1, Check.MAX_U32);
    return open(now, MULTIPOINT_TAIL, peer, discriminator);
  }

  /**
   * Opens a point-to-point session with a peer, unless one is open.
   *
   * @return false if the session limit leaves no room
   */
  public boolean openPointToPoint(long now, Address peer) {
    return open(now, POINT_TO_POINT, peer, 0);
  }

  private boolean open(long now, BfdSession.Type type, Address peer, long remoteDiscriminator) {
    Check.unicast("peer", Check.family("peer", peer, family));
    enter(now);
    try {
      Session old = table.findOpen(type, peer);
      if (old == null && table.isFull()) {
        return false;
      }
      if (old == null || old.description.remoteDiscriminator() != remoteDiscriminator) {
        table.close(now, type, peer);
        table.open(now, type, peer, remoteDiscriminator);
      }
      return true;
    } finally {
      exit();
    }
  }

  /**
   * Closes whatever sessions we have with a peer. A point-to-point session goes on saying AdminDown
   * for a detection time, but no longer counts towards the limit.
   */
  public void close(long now, Address peer) {
    Check.family("peer", peer, family);
    run(
        now,
        () -> {
          table.close(now, MULTIPOINT_TAIL, peer);
          table.close(now, POINT_TO_POINT, peer);
        });
  }

  /** Does as {@link #close(long, Address)} for only one type of session. */
  public void close(long now, BfdSession.Type type, Address peer) {
    Check.family("peer", peer, family);
    run(now, () -> table.close(now, type, peer));
  }

  /**
   * Says that a peer has been heard by other means. A point-to-point session with it that is not Up
   * sends a packet now, within its limit on bursts, rather than within the second.
   */
  public void prompt(long now, Address peer) {
    run(
        now,
        () -> {
          if (table.findOpen(POINT_TO_POINT, peer) instanceof PointToPoint session) {
            table.recall(now, session);
            session.prompt(now);
            table.update(now, session);
          }
        });
  }

  /**
   * Says AdminDown once on each session that sends, forgets them all, and frees their
   * discriminators. For an interface that stops or changes address. The engine can be used again.
   */
  public void closeAll(long now) {
    run(now, () -> table.abortAll(now));
  }

  /**
   * Takes the payload of a datagram that came to port 3784. It fires no timer, so hand over all
   * that has arrived before calling {@link #advance}: our own stall then fails no peer (ruling B5).
   *
   * @param now the time
   * @param source the datagram's source address
   * @param ttl its TTL or hop limit
   * @param bytes holds the payload; neither changed nor kept
   * @param offset where the payload starts
   * @param length its size
   * @return why the packet was discarded, or empty if it was accepted
   */
  public Optional<DiscardReason> receive(
      long now, Address source, int ttl, byte[] bytes, int offset, int length) {
    Check.family("source", source, family);
    enter(now);
    try {
      return Optional.ofNullable(reception.receive(now, source, ttl, bytes, offset, length));
    } finally {
      exit();
    }
  }

  /**
   * Takes the state of an offloaded session. Falling from Up is the peer's failure, except to
   * AdminDown: report that when either end is AdminDown. A session that is no longer offloaded or
   * open is ignored.
   */
  public void stateChanged(long now, BfdSession session, BfdState state) {
    requireNonNull(state, "state");
    run(
        now,
        () -> {
          if (table.find(session.localDiscriminator()) instanceof Offloaded offloaded
              && offloaded.description.equals(session.with(context.config))) {
            offloaded.report(state);
          }
        });
  }

  /**
   * Fires the timers that are due. An early or repeated call is harmless, and so is a time a little
   * before that of the last input.
   */
  public void advance(long now) {
    enter(now);
    try {
      table.advance(now);
    } finally {
      exit();
    }
  }

  /** {@return when to call {@link #advance}; at most a day after the last input} */
  public long nextDeadline() {
    return table.earliestDeadline(lastNow + Timer.IDLE);
  }

  /**
   * Changes any setting. Sessions stay Up through a change of timers. They restart through
   * AdminDown, with the same discriminators, for a change of {@link BfdConfig#offloaded()}, or of
   * {@linkplain BfdAuthentication authentication} that a peer with the old settings cannot follow.
   */
  public void reconfigure(long now, BfdConfig config) {
    requireNonNull(config, "config");
    run(
        now,
        () -> {
          if (!config.equals(context.config)) {
            table.reconfigure(now, config);
          }
        });
  }

  /** {@return every session, by type and then peer, with those still saying AdminDown} */
  public List<BfdSessionStatus> sessions() {
    return table.copy().stream()
        .map(Session::status)
        .sorted(
            Comparator.comparing(
                BfdSessionStatus::session,
                Comparator.comparing(BfdSession::type).thenComparing(BfdSession::peer)))
        .toList();
  }

  /** {@return how many packets a {@link BfdFastPath} has taken in this engine's place} */
  public long receivedByFastPath() {
    return context.fastReceived + table.sumLoans(Loan::received);
  }

  /** {@return how many packets a {@link BfdFastPath} has sent in this engine's place} */
  public long sentByFastPath() {
    return context.fastSent + table.sumLoans(Loan::sent);
  }

  private void run(long now, Runnable input) {
    enter(now);
    try {
      input.run();
    } finally {
      exit();
    }
  }

  private void enter(long now) {
    guard.enter();
    lastNow = now;
    table.reportStall(now);
  }

  private void exit() {
    guard.exit();
    context.sink.rethrow();
  }
}
