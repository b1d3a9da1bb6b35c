package io.pimdr.bfd;

import io.pimdr.codec.Address;
import io.pimdr.codec.BfdCodec;
import io.pimdr.codec.BfdState;
import io.pimdr.codec.DiscardReason;
import io.pimdr.codec.internal.BfdWire;
import io.pimdr.codec.internal.Bytes;
import org.jspecify.annotations.Nullable;

/** The reception checks of RFC 8562 sections 5.13.1 and 5.13.2, in their order. */
final class Reception {
  private final Context context;
  private final SessionTable table;

  Reception(Context context, SessionTable table) {
    this.context = context;
    this.table = table;
  }

  /** Hands a packet to its session. Returns why it is discarded, or null. */
  @Nullable DiscardReason receive(
      long now, Address source, int ttl, byte[] bytes, int offset, int length) {
    DiscardReason fault = BfdWire.check(bytes, offset, length);
    if (fault != null) {
      return fault;
    }
    if (BfdWire.detectMult(bytes, offset) == 0) {
      return DiscardReason.BFD_ZERO_DETECT_MULT;
    }
    long mine = Bytes.u32(bytes, offset + BfdWire.MY_DISCRIMINATOR);
    if (mine == 0) {
      return DiscardReason.BFD_ZERO_DISCRIMINATOR;
    }
    long yours = Bytes.u32(bytes, offset + BfdWire.YOUR_DISCRIMINATOR);
    BfdState state = BfdWire.state(bytes, offset);
    boolean multipoint = BfdWire.has(bytes, offset, BfdWire.MULTIPOINT);
    boolean established = state == BfdState.INIT || state == BfdState.UP;
    if (multipoint ? yours != 0 : (yours == 0 && established)) {
      return DiscardReason.BFD_BAD_YOUR_DISCRIMINATOR;
    }
    Session session = multipoint ? findTail(source, mine) : findPointToPoint(source, yours);
    if (session == null) {
      return DiscardReason.BFD_NO_SESSION; // B4: a packet never creates a session.
    }
    if (!(session instanceof Receiver receiver)) {
      return DiscardReason.BFD_OFFLOADED;
    }
    if (multipoint && state == BfdState.INIT) {
      return DiscardReason.BFD_MULTIPOINT_INIT;
    }
    // B4 adds these two. They are cheap, so they come before the hash.
    if (ttl != BfdCodec.TTL) {
      return DiscardReason.BFD_BAD_TTL;
    }
    if (Bytes.u32(bytes, offset + BfdWire.DESIRED_MIN_TX) == 0) {
      return DiscardReason.BFD_ZERO_INTERVAL;
    }
    fault = authenticate(now, bytes, offset, receiver.remote());
    if (fault == null) {
      table.recall(now, session);
      table.reportStall(now);
      fault = receiver.receive(now, bytes, offset);
      table.update(now, session);
    }
    return fault;
  }

  private @Nullable Session findTail(Address source, long head) {
    Session tail = table.findOpen(BfdSession.Type.MULTIPOINT_TAIL, source);
    return tail != null && tail.description.remoteDiscriminator() == head ? tail : null;
  }

  private @Nullable Session findPointToPoint(Address source, long yourDiscriminator) {
    if (yourDiscriminator == 0) {
      Session open = table.findOpen(BfdSession.Type.POINT_TO_POINT, source);
      return open != null ? open : table.findClosing(source);
    }
    Session session = table.find(yourDiscriminator);
    return session != null && session.description.type() == BfdSession.Type.POINT_TO_POINT
        ? session
        : null;
  }

  private @Nullable DiscardReason authenticate(long now, byte[] bytes, int offset, Remote remote) {
    boolean signed = BfdWire.has(bytes, offset, BfdWire.AUTHENTICATION);
    Authenticator authenticator = context.authenticator;
    if (authenticator == null) {
      return signed ? DiscardReason.BFD_AUTH_UNEXPECTED : null;
    }
    if (signed) {
      return authenticator.verify(now, bytes, offset, remote);
    }
    return authenticator.isRequired ? DiscardReason.BFD_AUTH_MISSING : null;
  }
}
