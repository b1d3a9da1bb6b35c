package io.pimdr.linux;

import static io.pimdr.codec.AddressFamily.IPV4;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.util.concurrent.Uninterruptibles;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.core.Disposition;
import io.pimdr.linux.internal.ControlSender;
import io.pimdr.linux.internal.Filter;
import io.pimdr.linux.internal.IpPacket;
import io.pimdr.linux.internal.IpSocket;
import io.pimdr.linux.internal.PacketSocket;
import io.pimdr.spi.PacketPort;
import io.pimdr.spi.TimerPort;
import io.pimdr.testkit.Packet;
import io.pimdr.testkit.conformance.Contracts;
import io.pimdr.testkit.conformance.Property;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** On real links, between two network namespaces. */
@Tag("namespaces")
class ControlSocketsTest {
  private static final byte[] PAYLOAD = new byte[24];

  private final TestHost us = new TestHost();
  private final TestHost peer = new TestHost();
  private ControlSockets sockets;

  private static final class Inbox implements PacketPort.Receiver {
    int pim;
    int bfd;
    Runnable onPim = () -> {};

    @Override
    public Disposition receivePim(Address from, Address to, byte[] bytes, int offset, int length) {
      pim++;
      onPim.run();
      return Disposition.ACCEPTED;
    }

    @Override
    public Disposition receiveBfd(Address from, int ttl, byte[] bytes, int offset, int length) {
      bfd++;
      return Disposition.ACCEPTED;
    }
  }

  @BeforeEach
  void connect() {
    us.connect(peer, "eth0");
    address(us, 1, 2);
    address(peer, 2, 1);
    sockets = us.call(() -> new ControlSockets(us.loop, us.links));
  }

  @AfterEach
  void close() {
    us.run(sockets::close);
    us.close();
    peer.close();
  }

  /** With a second port the sockets are shared, and packets are told apart by their interface. */
  @ParameterizedTest
  @CsvSource({"IPV4, false", "IPV6, true"})
  void aPortKeepsTheContract(AddressFamily family, boolean shared) {
    Contracts.packetPort(() -> new Rig(family, shared)).forEach(Property::check);
  }

  @ParameterizedTest
  @EnumSource
  void anInterfaceThatLeavesAndReturnsWithItsIndexIsHeardAgain(AddressFamily family) {
    Inbox inbox = listen("eth0", family);
    int index = us.call(() -> us.index("eth0"));
    try (TestHost away = new TestHost()) {
      us.ip("link set eth0 netns " + away.id());
      away.ip("link set eth0 netns " + us.id());
    }
    us.ip("link set eth0 up");
    address(us, 1, 2);
    us.awaitUp("eth0");
    peer.awaitUp("eth0");
    assertThat(us.call(() -> us.index("eth0"))).isEqualTo(index);
    us.await("a Hello is heard", () -> sendBoth("eth0", family) && inbox.pim > 0 && inbox.bfd > 0);
  }

  /** So many that BFD is read at intervals. Each interface gets a number of packets of its own. */
  @Test
  void eachOfManyInterfacesGetsItsOwnPacketsWithNoPoll() {
    int count = 40;
    us.ip(each(count, "link add v%1$d up type veth peer name v%1$d netns " + peer.id()));
    us.ip(each(count, "address add 192.0.2.1/24 dev v%d"));
    peer.ip(each(count, "link set v%d up"));
    List<Inbox> inboxes = new ArrayList<>();
    for (int n = 0; n < count; n++) {
      us.awaitUp("v" + n);
      peer.awaitUp("v" + n);
      inboxes.add(listen("v" + n, IPV4));
    }
    for (int n = 0; n < count; n++) {
      for (int i = 0; i < n % 4; i++) {
        assertThat(sendBoth("v" + n, IPV4)).isTrue();
      }
    }
    us.await(
        "all have come",
        () ->
            IntStream.range(0, count)
                .allMatch(n -> inboxes.get(n).pim == n % 4 && inboxes.get(n).bfd == n % 4));
  }

  @Test
  void aFloodOfPimTakesTurnsWithBfdAndTheTimers() {
    us.connect(peer, "eth1");
    us.ip("address add 192.0.2.1/24 dev eth1");
    Inbox flooded = listen("eth0", IPV4);
    Inbox other = listen("eth1", IPV4);
    List<List<Integer>> readAtTimer = new ArrayList<>();
    us.run(
        () -> {
          TimerPort timer = us.loop.newTimer();
          Runnable note = () -> readAtTimer.add(List.of(flooded.pim, other.bfd));
          flooded.onPim =
              () -> {
                timer.schedule(timer.now(), note);
                Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(2));
              };
          IntStream.range(0, 20).forEach(i -> sendBoth("eth0", IPV4));
          sendBoth("eth1", IPV4);
          Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(50));
        });
    us.await("all have come", () -> flooded.pim == 20 && other.pim == 1);

    // Each of the two sockets wakes the reader, which has time for one Hello.
    assertThat(us.call(() -> readAtTimer.get(0))).containsExactly(2, 1);
  }

  @Test
  void aLonePortLeavesBfdOnOtherInterfacesToOtherPrograms() {
    us.connect(peer, "eth1", "eth2");
    Inbox inbox = listen("eth0", IPV4);
    try (IpSocket other = us.call(() -> IpSocket.udp(IPV4, us.index("eth2")))) {
      other.bind(IPV4.zero(), 3784);
      assertThatThrownBy(() -> listen("eth1", IPV4))
          .isInstanceOfSatisfying(LinuxException.class, e -> assertThat(e.isInUse()).isTrue());
      sendBoth("eth0", IPV4);
      us.await("the first port still hears", () -> inbox.bfd == 1);
    }
  }

  @Test
  void bfdOvertakesDataInAShapedQueue() {
    us.batch(
        "tc",
        "qdisc add dev eth0 root handle 1: tbf rate 1mbit burst 1600 limit 100000",
        "qdisc add dev eth0 parent 1:1 pfifo_fast");
    ControlPort port = us.call(() -> sockets.open("eth0", IPV4, true));
    IpPacket packet = new IpPacket(IPV4);
    List<Integer> lengths = new ArrayList<>();
    try (PacketSocket tap = peer.call(() -> tap(IPV4));
        IpSocket data = us.call(() -> IpSocket.udp(IPV4, us.index("eth0")))) {
      us.run(
          () -> {
            for (int i = 0; i < 40; i++) {
              data.send(address(IPV4, 2), 9, new byte[972], 972);
            }
            port.sendBfd(address(IPV4, 1), address(IPV4, 2), 49152, PAYLOAD, PAYLOAD.length);
          });
      peer.await(
          "the queue has emptied",
          () -> {
            while (tap.receive(packet) > 0) {
              if (packet.bytes()[9] == IpPacket.UDP) {
                lengths.add(packet.length());
              }
            }
            return lengths.size() == 41;
          });
    }
    assertThat(lengths).contains(52).last().isEqualTo(1000);
  }

  private Inbox listen(String name, AddressFamily family) {
    Inbox inbox = new Inbox();
    us.run(() -> sockets.open(name, family, true).deliverTo(inbox));
    return inbox;
  }

  private boolean sendBoth(String name, AddressFamily family) {
    Address from = address(family, 2);
    try (ControlSender sender = peer.call(() -> new ControlSender(family, peer.index(name)))) {
      return sender.sendPim(from, PAYLOAD, PAYLOAD.length)
          && sender.sendBfd(from, 49152, family.allPimRouters(), 255, PAYLOAD, PAYLOAD.length);
    }
  }

  private PacketSocket tap(AddressFamily family) {
    return new PacketSocket(family, peer.index("eth0"), new Filter());
  }

  private static String[] each(int count, String command) {
    return IntStream.range(0, count).mapToObj(command::formatted).toArray(String[]::new);
  }

  /** Neighbours are fixed, or multicast would overtake a packet that waits for one. */
  private static void address(TestHost host, int own, int other) {
    host.ip(
        "address add 192.0.2.%d/24 dev eth0".formatted(own),
        "address add fe80::%d/64 dev eth0 nodad".formatted(own),
        "neigh add 192.0.2.%1$d lladdr 02:00:00:00:00:0%1$d dev eth0".formatted(other),
        "neigh add fe80::%1$d lladdr 02:00:00:00:00:0%1$d dev eth0".formatted(other));
  }

  private static Address address(AddressFamily family, int number) {
    return Address.parse((family == IPV4 ? "192.0.2." : "fe80::") + number);
  }

  /** Its loop never runs, so that packets stay queued until they are polled. */
  private final class Rig implements Contracts.PacketRig {
    private final AddressFamily family;
    private final EventLoop idle = new EventLoop();
    private final ControlSockets own = new ControlSockets(idle, us.links);
    private final ControlPort port;
    private final ControlSender sender;
    private final PacketSocket tap;
    private final List<Packet> received = new ArrayList<>();

    Rig(AddressFamily family, boolean shared) {
      this.family = family;
      port = us.call(() -> own.open("eth0", family, true));
      if (shared) {
        us.run(() -> own.open("lo", family, true));
      }
      sender = peer.call(() -> new ControlSender(family, peer.index("eth0")));
      tap = peer.call(() -> tap(family));
    }

    @Override
    public PacketPort port() {
      return port;
    }

    @Override
    public Address address() {
      return ControlSocketsTest.address(family, 1);
    }

    @Override
    public Address peerAddress() {
      return ControlSocketsTest.address(family, 2);
    }

    @Override
    public void sendFromPeer(Packet packet) {
      byte[] bytes = packet.payload();
      if (packet.protocol() == Packet.Protocol.PIM) {
        sender.sendPim(packet.source(), bytes, bytes.length);
      } else {
        sender.sendBfd(
            packet.source(),
            packet.sourcePort(),
            packet.destination(),
            packet.ttl(),
            bytes,
            bytes.length);
      }
    }

    @Override
    public List<Packet> receivedByPeer() {
      IpPacket packet = new IpPacket(family);
      while (tap.receive(packet) > 0) {
        byte[] bytes = packet.bytes();
        Address from = Address.read(family, bytes, packet.sourceOffset());
        Address to = Address.read(family, bytes, packet.sourceOffset() + family.addressLength());
        int ttl = bytes[family == IPV4 ? 8 : 7] & 0xff;
        int protocol = bytes[family == IPV4 ? 9 : 6];
        byte[] body = Arrays.copyOfRange(bytes, packet.payloadOffset(), packet.length());
        ByteBuffer udp = ByteBuffer.wrap(body);
        if (protocol == IpPacket.PIM) {
          received.add(Packet.pim(from, to, ttl, body));
        } else if (protocol == IpPacket.UDP && udp.getChar(2) == 3784) {
          byte[] control = Arrays.copyOfRange(body, 8, body.length);
          received.add(Packet.bfd(from, to, udp.getChar(0), ttl, control));
        }
      }
      return received;
    }

    @Override
    public void onLoop(Runnable task) {
      us.run(task);
    }

    @Override
    public void pass(Duration time) {
      Uninterruptibles.sleepUninterruptibly(time);
    }

    @Override
    public void close() {
      us.run(own::close);
      idle.close();
      sender.close();
      tap.close();
    }
  }
}
