package io.pimdr.testkit.dialogue;

import static io.pimdr.testkit.cases.Violation.require;
import static io.pimdr.testkit.cases.Violation.requireEqual;
import static io.pimdr.testkit.dialogue.Dialogue.specification;

import io.pimdr.codec.BfdCodec;
import io.pimdr.codec.BfdControlPacket;
import io.pimdr.codec.BfdControlPacket.Flag;
import io.pimdr.codec.HelloOption.BfdDiscriminator;
import io.pimdr.testkit.Packet;
import io.pimdr.testkit.cases.Sent;
import io.pimdr.testkit.dialogue.Bench.Command;
import io.pimdr.testkit.dialogue.Bench.Heard;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.OptionalLong;

/** Failure detection. The neighbour that fails is the DR, which every design watches. */
public final class BfdDialogues {
  private static final String MONITORING = "RFC 9186 section 2.1";
  private static final String ENCAPSULATION = "RFC 9186 section 2.3";
  private static final String TRANSMITTING = "RFC 5880 section 6.8.7";
  private static final Duration SAMPLE = Duration.ofSeconds(3);

  public static final Dialogue TAIL_TTL =
      specification(ENCAPSULATION, "a packet whose TTL is not 255 is dropped", t -> ttl(t, head(t)))
          .needing(Command.NEIGHBORS);

  static final List<Dialogue> MULTIPOINT =
      List.of(
          specification(
              ENCAPSULATION,
              "as a head it sends its option 39's discriminator to ALL-PIM-ROUTERS with TTL 255",
              BfdDialogues::sendsAsHead),
          specification(
                  MONITORING,
                  "a silent head is deleted at its detection time",
                  t -> detects(t, head(t)))
              .needing(Command.NEIGHBORS),
          specification(
                  MONITORING,
                  "it elects again when a head that is DR fails",
                  t -> elects(t, head(t)))
              .needing(Command.DR),
          specification(
                  MONITORING,
                  "a head that withdraws option 39 stays a neighbour",
                  BfdDialogues::withdraws)
              .needing(Command.NEIGHBORS),
          TAIL_TTL);

  static final List<Dialogue> POINT_TO_POINT =
      List.of(
          specification(
              "RFC 5881 section 4",
              "a session comes Up, from one port above 49151 and with TTL 255",
              BfdDialogues::comesUp),
          specification(
              TRANSMITTING,
              "it sends at the agreed interval, and answers a Poll",
              BfdDialogues::transmits),
          specification(
                  "RFC 5880 section 6.8.4",
                  "a silent peer is deleted at the detection time",
                  t -> detects(t, session(t)))
              .needing(Command.NEIGHBORS),
          // The failure stands for a timeout, after which RFC 7761 section 4.3.2 has another DR.
          specification(
                  "RFC 5882 section 4.2.1",
                  "it elects again when BFD fails the DR",
                  t -> elects(t, session(t)))
              .needing(Command.DR),
          specification(
                  "RFC 5882 section 3.2",
                  "a peer that goes AdminDown stays a neighbour",
                  BfdDialogues::adminDown)
              .needing(Command.NEIGHBORS),
          specification(
                  "RFC 5881 section 5",
                  "a peer's packet whose TTL is not 255 is dropped",
                  t -> ttl(t, session(t)))
              .needing(Command.NEIGHBORS));

  private BfdDialogues() {}

  private static BfdPeer head(Tester t) {
    return BfdPeer.head(t, t.betterPeer());
  }

  private static BfdPeer session(Tester t) {
    BfdPeer session = BfdPeer.pointToPoint(t, t.betterPeer());
    // For the router's own Poll, and for PIM to learn that the session is Up.
    t.pass(t.moment());
    return session;
  }

  // Both kinds.

  private static void detects(Tester t, BfdPeer session) {
    t.expectLastUntil(session.fallSilent(), List.of(session.peer));
  }

  private static void elects(Tester t, BfdPeer session) {
    t.expectDr(session.peer.address);
    t.pass(session.fallSilent().minus(t.now()));
    if (t.bench.has(Command.NEIGHBORS)) {
      t.expectNeighbors();
    }
    t.expectDr(t.router);
  }

  private static void ttl(Tester t, BfdPeer session) {
    Duration end = session.detection();
    session.useTtl(t.dice.pick(List.of(254, t.dice.between(1, 254))));
    t.expectLastUntil(end, List.of(session.peer));
  }

  private static void outlives(Tester t, BfdPeer session) {
    t.pass(session.fallSilent().minus(t.now()).plus(t.moment()));
    t.expectNeighbors(session.peer);
  }

  private static BfdControlPacket control(Heard heard) {
    requireEqual("the TTL", BfdCodec.TTL, heard.packet().ttl());
    return Sent.decode(heard.packet(), BfdControlPacket.class);
  }

  private static Duration micros(long count) {
    return Duration.ofNanos(1000 * count);
  }

  // Multipoint.

  private static void sendsAsHead(Tester t) {
    t.peer().hello();
    Tester.assume(
        t.await(t.nextHello(), () -> t.bench.latestHello().bfdDiscriminator().isPresent()),
        "it sends no option 39, and need not");
    t.pass(t.moment());
    Duration since = t.now();
    t.pass(SAMPLE);
    List<Heard> sent =
        t.heard(
            since,
            packet ->
                packet.protocol() == Packet.Protocol.BFD && packet.destination().isMulticast());
    require(!sent.isEmpty(), "it sent no BFD packet to a group in %s s", SAMPLE.toSeconds());
    for (Heard heard : sent) {
      BfdControlPacket packet = control(heard);
      requireEqual(
          "the destination", t.router.family().allPimRouters(), heard.packet().destination());
      requireEqual(
          "option 39",
          OptionalLong.of(packet.myDiscriminator()),
          t.bench.latestHello().bfdDiscriminator());
      require(packet.has(Flag.MULTIPOINT), "the M bit is clear in %s", packet);
    }
    Duration interval = micros(control(sent.get(0)).desiredMinTxInterval());
    HelloDialogues.requireEvery(t, interval, since, sent, "BFD packet");
  }

  private static void withdraws(Tester t) {
    BfdPeer head = head(t);
    head.peer.without(BfdDiscriminator.TYPE).hello();
    outlives(t, head);
  }

  // Point-to-point.

  private static void comesUp(Tester t) {
    List<Heard> sent = t.heard(t.log.start, session(t)::isFor);
    int port = sent.get(0).packet().sourcePort();
    require(port >= 49152, "its source port is %s", port);
    for (Heard heard : sent) {
      control(heard);
      requireEqual("its source port", port, heard.packet().sourcePort());
    }
  }

  private static void transmits(Tester t) {
    BfdPeer session = session(t);
    Duration since = t.now();
    t.pass(SAMPLE);
    List<Heard> sent = t.heard(since, session::isFor);
    List<Heard> all = t.heard(t.log.start, session::isFor);
    Duration desired = micros(control(all.get(all.size() - 1)).desiredMinTxInterval());
    Duration interval = Collections.max(List.of(desired, BfdPeer.REQUIRED_MIN_RX));
    HelloDialogues.requireEvery(t, interval, since, sent, "BFD packet");
    Duration sample = t.now().minus(since);
    require(
        sent.size() <= 2 + sample.dividedBy(interval.multipliedBy(3).dividedBy(4)),
        "it sent %s packets in %s ms, though the interval is %s ms",
        sent.size(),
        sample.toMillis(),
        interval.toMillis());

    Duration polled = t.now();
    session.poll();
    require(
        t.await(
            t.moment(),
            () ->
                t.heard(polled, session::isFor).stream()
                    .anyMatch(heard -> control(heard).has(Flag.FINAL))),
        "no Final answered the Poll");
  }

  private static void adminDown(Tester t) {
    BfdPeer session = session(t);
    session.adminDown();
    t.expectNeighbors(session.peer);
    t.pass(t.moment());
    outlives(t, session);
  }
}
