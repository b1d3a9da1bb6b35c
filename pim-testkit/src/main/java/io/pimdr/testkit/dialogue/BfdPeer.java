package io.pimdr.testkit.dialogue;

import static io.pimdr.testkit.cases.Violation.require;

import io.pimdr.codec.Address;
import io.pimdr.codec.BfdCodec;
import io.pimdr.codec.BfdControlPacket;
import io.pimdr.codec.BfdControlPacket.Flag;
import io.pimdr.codec.BfdState;
import io.pimdr.codec.HelloOption.BfdDiscriminator;
import io.pimdr.testkit.Packet;
import io.pimdr.testkit.dialogue.Bench.Heard;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A played neighbour's end of a BFD session, with none of our engine: a head, or RFC 5880's
 * handshake. It sends once a second in every state, so it never has to poll for a change.
 */
final class BfdPeer {
  /** What it asks of the router: slower than most are set to, so that obeying it shows. */
  static final Duration REQUIRED_MIN_RX = Duration.ofMillis(400);

  private static final Duration DESIRED_MIN_TX = Duration.ofSeconds(1);
  private static final int SOURCE_PORT = 49152;
  private static final int ADMINISTRATIVELY_DOWN = 7;

  final Peer peer;
  final long discriminator;

  private final Tester tester;
  private final boolean head;
  private final int multiplier;
  private BfdState state;
  private @Nullable BfdControlPacket remote;
  private Duration lastSent;
  private int ttl = BfdCodec.TTL;
  private boolean silent;

  private BfdPeer(Tester tester, Peer peer, boolean head) {
    this.tester = tester;
    this.peer = peer;
    this.head = head;
    discriminator = tester.dice.nonZero();
    multiplier = Math.min(255, Math.max(3, tester.measurableSeconds()));
    state = head ? BfdState.UP : BfdState.DOWN;
    lastSent = tester.now();
  }

  /** Introduces a head, and lets the router hear it twice. */
  static BfdPeer head(Tester tester, Peer peer) {
    BfdPeer head = tester.play(new BfdPeer(tester, peer, true));
    peer.with(new BfdDiscriminator(head.discriminator)).hello();
    tester.log.say(peer.address + " is a head, at 1 s x " + head.multiplier);
    tester.pass(DESIRED_MIN_TX.multipliedBy(2));
    return head;
  }

  /** Introduces a neighbour, and waits until both ends are Up. */
  static BfdPeer pointToPoint(Tester tester, Peer peer) {
    BfdPeer session = tester.play(new BfdPeer(tester, peer, false));
    peer.hello();
    require(
        tester.await(tester.moment().plusSeconds(10), session::isUp),
        "no session came Up in 10 s; the router's last packet was %s",
        session.remote);
    tester.log.say(peer.address + " has a session Up, at 1 s x " + session.multiplier);
    return session;
  }

  private boolean isUp() {
    return state == BfdState.UP && remote != null && remote.state() == BfdState.UP;
  }

  /** Returns when the router's detection time ends, if it takes no further packet. */
  Duration detection() {
    return lastSent.plus(interval().multipliedBy(multiplier));
  }

  /** Returns the end of the detection time. */
  Duration fallSilent() {
    tester.log.say(peer.address + " stops sending BFD");
    silent = true;
    return detection();
  }

  void useTtl(int ttl) {
    tester.log.say(peer.address + " goes on sending BFD, with TTL " + ttl);
    this.ttl = ttl;
  }

  void adminDown() {
    tester.log.say(peer.address + " goes AdminDown");
    state = BfdState.ADMIN_DOWN;
    send(Set.of());
  }

  void poll() {
    tester.log.say(peer.address + " polls");
    send(Set.of(Flag.POLL));
  }

  boolean isFor(Packet packet) {
    return packet.protocol() == Packet.Protocol.BFD && packet.destination().equals(peer.address);
  }

  /** RFC 5880 section 6.8.6. */
  void receive(Heard heard) {
    byte[] bytes = heard.packet().payload();
    if (head
        || silent
        || !isFor(heard.packet())
        || !(BfdCodec.decode(bytes, 0, bytes.length) instanceof BfdControlPacket packet)) {
      return;
    }
    remote = packet;
    BfdState before = state;
    BfdState theirs = packet.state();
    state =
        switch (state) {
          case ADMIN_DOWN -> state;
          case DOWN ->
              theirs == BfdState.DOWN
                  ? BfdState.INIT
                  : theirs == BfdState.INIT ? BfdState.UP : state;
          case INIT -> (theirs == BfdState.INIT || theirs == BfdState.UP) ? BfdState.UP : state;
          case UP -> (theirs == BfdState.INIT || theirs == BfdState.UP) ? state : BfdState.DOWN;
        };
    if (packet.has(Flag.POLL)) {
      send(Set.of(Flag.FINAL));
    } else if (state != before) {
      send(Set.of());
    }
  }

  void tick() {
    Duration jittered = interval().multipliedBy(8).dividedBy(10);
    if (!silent && tester.now().minus(lastSent).compareTo(jittered) >= 0) {
      send(head ? Set.of(Flag.MULTIPOINT, Flag.DEMAND) : Set.of());
    }
  }

  private Duration interval() {
    long asked = remote == null ? 0 : remote.requiredMinRxInterval();
    return Collections.max(List.of(DESIRED_MIN_TX, Duration.ofNanos(1000 * asked)));
  }

  private void send(Set<Flag> flags) {
    BfdControlPacket packet =
        new BfdControlPacket(
            state == BfdState.ADMIN_DOWN ? ADMINISTRATIVELY_DOWN : 0,
            state,
            flags,
            multiplier,
            discriminator,
            remote == null ? 0 : remote.myDiscriminator(),
            DESIRED_MIN_TX.toNanos() / 1000,
            head ? 0 : REQUIRED_MIN_RX.toNanos() / 1000,
            0,
            Optional.empty());
    Address to = head ? tester.router.family().allPimRouters() : tester.router;
    lastSent = tester.now();
    tester.send(Packet.bfd(peer.address, to, SOURCE_PORT, ttl, BfdCodec.encode(packet)));
  }
}
