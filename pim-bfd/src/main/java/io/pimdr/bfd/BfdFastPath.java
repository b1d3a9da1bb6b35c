package io.pimdr.bfd;

import static java.util.Objects.requireNonNull;

import io.pimdr.codec.Address;
import io.pimdr.codec.BfdCodec;
import io.pimdr.codec.internal.BfdWire;
import io.pimdr.codec.internal.Check;
import io.pimdr.codec.internal.Timer;
import java.util.Objects;
import java.util.random.RandomGenerator;

/**
 * Sends and receives the unchanging packets of many engines' sessions, from flat arrays. {@code
 * PimRouter} has one; use it yourself only to run thousands of engines on one thread.
 *
 * <p>A session that is Up, with settled timers and no authentication, sends and hears the same 24
 * bytes for ever. Its engine then lends it to the fast path, and takes it back when anything else
 * happens: a different packet, a silence, a failed send, a stall of ours, or a change of settings.
 * So every decision is still the engine's.
 *
 * <p>Not thread-safe. Nothing is allocated for a packet. A wake-up reads one number for each
 * session, and there are 8 to 16 wake-ups in the shortest interval.
 */
public final class BfdFastPath {
  /** The host's links, by number. Neither method may call an engine or the fast path. */
  public interface Links {
    /** Does as {@link BfdSink#send}, and returns whether the packet went. It must not throw. */
    boolean send(int link, Address destination, int sourcePort, byte[] packet, int length);

    /** Asks for the link's waiting packets to be read, and then for {@link BfdEngine#advance}. */
    void wake(int link);
  }

  final SteadyReceivers receivers = new SteadyReceivers();
  final SteadySenders senders;
  final Jitter jitter;
  final Links links;

  private final BfdDiscriminators discriminators;

  private BfdFastPath(BfdDiscriminators discriminators, RandomGenerator random, Links links) {
    this.discriminators = requireNonNull(discriminators, "discriminators");
    this.links = requireNonNull(links, "links");
    jitter = Jitter.onGrid(random.nextLong());
    senders = new SteadySenders(jitter, random, links);
  }

  /** {@return a fast path with no sessions} */
  public static BfdFastPath create(
      BfdDiscriminators discriminators, RandomGenerator random, Links links) {
    return new BfdFastPath(discriminators, random, links);
  }

  /**
   * {@return the discriminators to create a link's engine with, which join it to this fast path}
   * Any thread may ask. A number is free again after that engine's {@link BfdEngine#closeAll}.
   */
  public BfdDiscriminators discriminatorsFor(int link) {
    return discriminators.joining(this, Check.range("link", link, 0, Integer.MAX_VALUE));
  }

  /**
   * Takes a packet, as {@link BfdEngine#receive} does, or returns false to leave it to the engine.
   */
  public boolean receive(
      long now, int link, Address source, int ttl, byte[] bytes, int offset, int length) {
    Objects.checkFromIndexSize(offset, length, bytes.length);
    return ttl == BfdCodec.TTL
        && length >= BfdWire.HEADER_LENGTH
        && receivers.receive(now, link, source, bytes, offset);
  }

  /** Wakes the links on which a peer seems to have fallen silent. */
  public void findSilent(long now) {
    receivers.findSilent(now);
  }

  /**
   * Sends one packet that is due. Call it until it returns false, reading the clock each time, so
   * that a long round of sending shortens nobody's next interval.
   */
  public boolean sendNext(long now) {
    return senders.sendNext(now);
  }

  /**
   * {@return when to call {@link #findSilent} and {@link #sendNext}, or {@code other} if that is
   * sooner} An input to any engine can bring it forward.
   */
  public long earliestDeadline(long other) {
    return Timer.earlier(receivers.earliest(other), senders.earliest(other));
  }
}
