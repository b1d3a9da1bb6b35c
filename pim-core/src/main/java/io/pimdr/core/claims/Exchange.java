package io.pimdr.core.claims;

import static io.pimdr.core.flow.FlowTable.NONE;

import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.Claim;
import io.pimdr.codec.internal.ClaimsCodec;
import io.pimdr.codec.internal.ClaimsPacket;
import io.pimdr.codec.internal.ClaimsPacket.Ack;
import io.pimdr.codec.internal.ClaimsPacket.Kind;
import io.pimdr.codec.internal.ClaimsPacket.Statement;
import io.pimdr.codec.internal.RateLimit;
import io.pimdr.codec.internal.Timer;
import io.pimdr.core.flow.Delivery;
import io.pimdr.core.flow.FlowTable;
import io.pimdr.core.hello.HelloScheduler;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Gets our statements to each peer: in numbered packets, until it has acknowledged them.
 *
 * <p>Each peer has its own debt and its own window, so one that never answers delays no other. A
 * packet is made for one peer, and counts for all that are owed the same. Only the routers that it
 * names act on it.
 *
 * <p>A peer that has long stopped answering gets no claims. We may stop for its data as for another
 * make's, and if its link came back just then, it must not stop for us.
 */
final class Exchange {
  /** An ack that nobody waits for shares a packet with others, within the shortest timeout. */
  private static final long ACK_DELAY = 10 * Timer.MILLISECOND;

  /** Leaves most of a packet to the statements. */
  private static final int MOST_ACKS = 16;

  private final FlowTable table;
  private final Peers peers;
  private final OurClaims ours;
  private final RateLimit limit = new RateLimit(1, 1);
  private final Timer resume = new Timer();
  private int lastPacket;

  /** Runs while statements are held up on their way, to us or from us. */
  private final Timer backlog = new Timer();

  Exchange(FlowTable table, Peers peers, OurClaims ours) {
    this.table = table;
    this.peers = peers;
    this.ours = ours;
  }

  void setRate(int packetsPerSecond) {
    limit.set(packetsPerSecond, packetsPerSecond);
  }

  void continueAfter(int packet) {
    lastPacket = packet;
  }

  int lastPacket() {
    return lastPacket;
  }

  boolean hasBacklog(long now) {
    return backlog.isPending(now);
  }

  /** Has a peer forget all that we have told it, and be told afresh. */
  void resync(Peer peer) {
    peer.resyncDue = true;
    peer.window.clear();
    peer.settleAll();
    ours.introduce(peer);
  }

  // Receiving.

  /** Takes what concerns the exchange itself, and returns whether the rest is to be read. */
  boolean receive(long now, Peer peer, ClaimsPacket packet, Ack ack) {
    if (ack.taken() != 0) {
      acknowledge(now, peer, ack, !packet.wantsAck());
    }
    if (packet.more() || peer.isOwedStatements()) {
      backlog.set(now + 2 * peer.window.timeout());
    }
    if (packet.wantsAck()) {
      peer.ack.setNoLaterThan(packet.more() ? now : now + ACK_DELAY);
    }
    boolean isNew = packet.wantsAck() && peer.isNew(packet);
    if (isNew) {
      peer.take(packet.number());
    }
    return isNew;
  }

  private void acknowledge(long now, Peer peer, Ack ack, boolean prompt) {
    if (peer.window.isDeaf()) {
      ours.introduce(peer);
    }
    peer.window.answered();
    if (ack.newest() - lastPacket > 0) {
      // It has read a packet in our name that we never sent, and reads none of ours before that.
      continueAfter(ack.newest());
      resync(peer);
      return;
    }
    peer.window.acknowledge(
        now,
        ack,
        prompt,
        taken -> peer.resyncDue &= !asksToResync(taken, peer),
        lost -> oweAgain(peer, lost));
  }

  private static boolean asksToResync(ClaimsPacket packet, Peer peer) {
    return packet.acks().stream()
        .anyMatch(ack -> ack.resync() && ack.router().equals(peer.address));
  }

  private void oweAgain(Peer peer, ClaimsPacket lost) {
    peer.packetDue = true;
    for (Statement statement : lost.statements()) {
      int slot = liveSlot(statement.flow());
      if (slot != NONE) {
        peer.owe(slot);
      } else {
        peer.owe(
            statement.flow(), statement.kind() == Kind.WITHDRAW ? Kind.WITHDRAW : Kind.RELEASE);
      }
    }
  }

  private int liveSlot(Flow flow) {
    int slot = table.find(flow);
    return slot == NONE || table.state(slot) == Delivery.NONE ? NONE : slot;
  }

  // Sending.

  void advance(long now) {
    resume.expire(now);
    for (int i = 0; i < peers.all().size(); i++) {
      Peer peer = peers.all().get(i);
      if (!peer.window.isEmpty()) {
        peer.window.expire(now, lost -> oweAgain(peer, lost));
      }
    }
  }

  long earliest(long other) {
    if (resume.isRunning()) {
      return resume.earliest(other);
    }
    long first = other;
    for (int i = 0; i < peers.all().size(); i++) {
      Peer peer = peers.all().get(i);
      first = peer.window.earliest(peer.ack.earliest(first));
    }
    return first;
  }

  /** Sends what the windows and the rate limit allow. */
  void send(long now, HelloScheduler hellos, @Nullable Claim registerDuty) {
    for (int i = 0; i < peers.all().size(); i++) {
      Peer peer = peers.all().get(i);
      if (peer.isOverLimit()) {
        resync(peer);
      }
    }
    for (Peer lead = nextLead(); lead != null || isAckDue(now); lead = nextLead()) {
      if (!limit.tryTake(now)) {
        resume.set(limit.nextToken());
        return;
      }
      sendPacket(now, hellos, lead, registerDuty);
    }
  }

  private boolean isAckDue(long now) {
    for (int i = 0; i < peers.all().size(); i++) {
      Peer peer = peers.all().get(i);
      if (peer.ack.isRunning() && !peer.ack.isPending(now)) {
        return true;
      }
    }
    return false;
  }

  /** Returns the peer that the next packet is for. Those that have never answered come last. */
  private @Nullable Peer nextLead() {
    Peer lead = null;
    for (int i = 0; i < peers.all().size(); i++) {
      Peer peer = peers.all().get(i);
      if (peer.hasRoom() && peer.isOwedPacket() && (lead == null || !lead.window.hasAnswered())) {
        lead = peer;
      }
    }
    return lead;
  }

  private void sendPacket(
      long now, HelloScheduler hellos, @Nullable Peer lead, @Nullable Claim registerDuty) {
    AddressFamily family = hellos.source().family();
    int room = hellos.roomForClaims() - ClaimsCodec.HEADER_LENGTH;
    int mostAcks = (room - ClaimsCodec.longestStatement(family)) / ClaimsCodec.ackLength(family);
    List<Ack> acks = new ArrayList<>();
    List<Peer> readers = takeAcks(lead, Math.min(mostAcks, MOST_ACKS), acks);
    ClaimsPacket packet = new ClaimsPacket(lastPacket, false, false, null, acks, List.of());
    if (lead != null) {
      room -= acks.size() * ClaimsCodec.ackLength(family);
      List<Statement> statements = takeStatements(lead, room, readers);
      boolean more = readers.stream().anyMatch(Peer::awaitsNextAck);
      packet = new ClaimsPacket(++lastPacket, true, more, registerDuty, acks, statements);
      for (Peer reader : readers) {
        reader.packetDue = false;
        reader.window.sent(now, packet, peers.all().size());
      }
    }
    hellos.sendClaims(now, ClaimsCodec.encode(packet, family));
  }

  /**
   * Adds the acks, and returns the peers that the packet is for. Each is named by an ack, as only
   * those answer: on a LAN of many routers, answers from all would crowd out the claims.
   */
  private List<Peer> takeAcks(@Nullable Peer lead, int most, List<Ack> acks) {
    List<Peer> inTurn = new ArrayList<>(peers.all());
    if (lead != null) {
      Collections.swap(inTurn, 0, inTurn.indexOf(lead));
    }
    List<Peer> readers = new ArrayList<>();
    for (Peer peer : inTurn) {
      boolean reads = lead != null && peer.hasRoom() && peer.isOwedPacket();
      boolean alike = lead == null || lead.window.isDeaf() == peer.window.isDeaf();
      if ((reads || peer.ack.isRunning()) && alike && acks.size() < most) {
        acks.add(peer.ack(reads && peer.resyncDue));
        peer.ack.stop();
        if (reads) {
          readers.add(peer);
        }
      }
    }
    return readers;
  }

  /** Fills a packet with what one peer is owed. */
  private List<Statement> takeStatements(Peer lead, int room, List<Peer> readers) {
    List<Statement> statements = new ArrayList<>();
    Statement previous = null;
    while (lead.isOwedStatements()) {
      Map.Entry<Flow, Kind> name = lead.nextName();
      int slot = name == null ? lead.nextSlot() : liveSlot(name.getKey());
      Statement next =
          name != null && slot == NONE
              ? new Statement(name.getKey(), name.getValue(), null, false)
              : ours.statement(slot);
      boolean withheld = next.claim() != null && (lead.window.isDeaf() || ours.isRenewing(slot));
      room -= withheld ? 0 : ClaimsCodec.length(previous, next);
      List<Flow> exceptions = withheld ? List.of() : ours.exceptionsTo(next);
      // A group's claim must not arrive without its exceptions.
      int reserved = exceptions.size() * ClaimsCodec.longestStatement(next.flow().family());
      if (room < (statements.isEmpty() ? 0 : reserved)) {
        break;
      }
      for (Peer reader : readers) {
        reader.settle(next.flow());
        if (slot != NONE) {
          reader.settle(slot);
        }
      }
      if (!withheld) {
        exceptions.forEach(source -> peers.owe(source, Kind.WITHDRAW));
        statements.add(next);
        previous = next;
      }
    }
    return statements;
  }
}
