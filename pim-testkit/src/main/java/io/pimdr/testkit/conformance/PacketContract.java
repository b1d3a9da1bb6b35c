package io.pimdr.testkit.conformance;

import static io.pimdr.testkit.cases.Violation.require;
import static io.pimdr.testkit.cases.Violation.requireEqual;

import io.pimdr.codec.Address;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption.Opaque;
import io.pimdr.codec.PimCodec;
import io.pimdr.core.Disposition;
import io.pimdr.spi.PacketPort;
import io.pimdr.testkit.Packet;
import io.pimdr.testkit.cases.Dice;
import io.pimdr.testkit.conformance.Contracts.PacketRig;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;

/** What a {@link PacketPort} must do. PIM and BFD may overtake each other, as on two sockets. */
final class PacketContract {
  private static final int SOURCE_PORT = 49152;

  /** Keeps what a poll hands over. It is not told all of a header, so it fills in the usual. */
  private record Inbox(Address address, List<Packet> packets) implements PacketPort.Receiver {
    @Override
    public Disposition receivePim(
        Address source, Address destination, byte[] bytes, int offset, int length) {
      packets.add(
          Packet.pim(source, destination, 1, Arrays.copyOfRange(bytes, offset, offset + length)));
      return Disposition.ACCEPTED;
    }

    @Override
    public Disposition receiveBfd(Address source, int ttl, byte[] bytes, int offset, int length) {
      packets.add(
          Packet.bfd(
              source,
              address,
              SOURCE_PORT,
              ttl,
              Arrays.copyOfRange(bytes, offset, offset + length)));
      return Disposition.DISCARDED;
    }
  }

  private PacketContract() {}

  static void addTo(Suite suite, Supplier<? extends PacketRig> rigs) {
    String poll = "PacketPort.poll";
    suite.contract(
        "PacketPort.sendPim",
        "the bytes lent go to ALL-PIM-ROUTERS with TTL 1, in order",
        Rigs.each(rigs, PacketContract::sendsPim));
    suite.contract(
        "PacketPort.sendBfd",
        "the bytes lent go from the given port with TTL 255, in order",
        Rigs.each(rigs, PacketContract::sendsBfd));
    suite.contract(
        poll,
        "it hands over each PIM message once, in order, with its addresses",
        Rigs.each(rigs, PacketContract::receivesPim));
    suite.contract(
        poll,
        "it hands over each BFD packet once, in order, with the TTL that it had",
        Rigs.each(rigs, PacketContract::receivesBfd));
    suite.contract(
        poll, "one call hands over all that is queued", Rigs.each(rigs, PacketContract::drains));
  }

  private static Packet hello(Address source, Dice dice) {
    Hello hello =
        Hello.of(source.family(), List.of(new Opaque(65200, dice.bytes(dice.below(1000)))));
    return Packet.pim(source, source.family().allPimRouters(), 1, PimCodec.encode(hello, source));
  }

  private static Packet bfd(Address source, Address other, int sourcePort, int ttl, Dice dice) {
    Address destination = dice.oneIn(2) ? other : source.family().allPimRouters();
    return Packet.bfd(source, destination, sourcePort, ttl, dice.bytes(dice.pick(List.of(24, 52))));
  }

  private static void sendsPim(PacketRig rig, Dice dice) {
    send(rig, dice.several(1, 5, () -> hello(rig.address(), dice)));
  }

  private static void sendsBfd(PacketRig rig, Dice dice) {
    send(
        rig,
        dice.several(
            1,
            5,
            () ->
                bfd(
                    rig.address(),
                    rig.peerAddress(),
                    dice.between(SOURCE_PORT, 65535),
                    255,
                    dice)));
  }

  /** As the core does, it lends a buffer that is too long, and then writes over it. */
  private static void send(PacketRig rig, List<Packet> packets) {
    for (Packet packet : packets) {
      int length = packet.payload().length;
      byte[] lent = Arrays.copyOf(packet.payload(), length + 8);
      byte[] before = lent.clone();
      Rigs.run(
          rig,
          () -> {
            boolean went =
                packet.protocol() == Packet.Protocol.PIM
                    ? rig.port().sendPim(packet.source(), lent, length)
                    : rig.port()
                        .sendBfd(
                            packet.source(),
                            packet.destination(),
                            packet.sourcePort(),
                            lent,
                            length);
            require(went, "it refused %s", describe(packet));
            require(Arrays.equals(lent, before), "it changed the bytes that it was lent");
            Arrays.fill(lent, (byte) 0);
          });
    }
    Rigs.await(rig, () -> rig.receivedByPeer().size() >= packets.size());
    requireSame("the peer received", packets, Rigs.call(rig, rig::receivedByPeer));
  }

  private static void receivesPim(PacketRig rig, Dice dice) {
    List<Packet> packets = dice.several(1, 5, () -> hello(rig.peerAddress(), dice));
    requireSame("it handed over", packets, receive(rig, packets));
  }

  private static void receivesBfd(PacketRig rig, Dice dice) {
    List<Packet> packets =
        dice.several(
            1,
            5,
            () ->
                bfd(
                    rig.peerAddress(),
                    rig.address(),
                    SOURCE_PORT,
                    dice.pick(List.of(255, 254, 1)),
                    dice));
    List<Packet> expected =
        packets.stream()
            .map(
                each ->
                    Packet.bfd(
                        each.source(), rig.address(), SOURCE_PORT, each.ttl(), each.payload()))
            .toList();
    requireSame("it handed over", expected, receive(rig, packets));
  }

  private static List<Packet> receive(PacketRig rig, List<Packet> packets) {
    Inbox inbox = new Inbox(rig.address(), new ArrayList<>());
    packets.forEach(rig::sendFromPeer);
    Rigs.await(rig, () -> poll(rig, inbox) >= packets.size());
    Rigs.run(rig, () -> poll(rig, inbox));
    return inbox.packets;
  }

  /** B5 rests on this: after a stall, one poll comes before the detection timers. */
  private static void drains(PacketRig rig, Dice dice) {
    List<Packet> packets =
        dice.several(2, 30, () -> bfd(rig.peerAddress(), rig.address(), SOURCE_PORT, 255, dice));
    // The first packet also finds the neighbour's link-layer address, which takes its own time.
    receive(
        rig,
        List.of(Packet.bfd(rig.peerAddress(), rig.address(), SOURCE_PORT, 255, dice.bytes(24))));
    packets.forEach(rig::sendFromPeer);
    rig.pass(Duration.ofMillis(50));
    Inbox inbox = new Inbox(rig.address(), new ArrayList<>());
    requireEqual("packets handed over", packets.size(), Rigs.call(rig, () -> poll(rig, inbox)));
  }

  private static int poll(PacketRig rig, Inbox inbox) {
    rig.port().poll(inbox);
    return inbox.packets.size();
  }

  private static void requireSame(String what, List<Packet> expected, List<Packet> found) {
    for (int i = 0; i < Math.min(expected.size(), found.size()); i++) {
      String which = what + ", as packet " + (i + 1);
      requireEqual(which, describe(expected.get(i)), describe(found.get(i)));
      byte[] sent = expected.get(i).payload();
      byte[] got = found.get(i).payload();
      require(
          Arrays.equals(sent, got),
          "%s: %s bytes for %s, which differ from byte %s on",
          which,
          got.length,
          sent.length,
          Arrays.mismatch(sent, got));
    }
    requireEqual("packets that " + what, expected.size(), found.size());
  }

  private static String describe(Packet packet) {
    return "%s from %s%s to %s, TTL %s"
        .formatted(
            packet.protocol(),
            packet.source(),
            packet.protocol() == Packet.Protocol.BFD ? " port " + packet.sourcePort() : "",
            packet.destination(),
            packet.ttl());
  }
}
