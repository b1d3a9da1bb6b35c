package io.pimdr.linux;

import static io.pimdr.codec.AddressFamily.IPV4;
import static io.pimdr.core.FlowState.FORWARD;
import static io.pimdr.core.FlowState.IDLE;
import static io.pimdr.core.FlowState.STANDBY;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import com.google.common.util.concurrent.Uninterruptibles;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.core.FlowState;
import io.pimdr.linux.internal.Filter;
import io.pimdr.linux.internal.IpPacket;
import io.pimdr.linux.internal.IpSocket;
import io.pimdr.linux.internal.PacketSocket;
import io.pimdr.linux.internal.Socket;
import io.pimdr.spi.ForwardingPort;
import io.pimdr.testkit.conformance.Contracts;
import io.pimdr.testkit.conformance.Property;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What both planes must do with real packets. A packet is known by its one byte of payload. */
@Tag("namespaces")
abstract class PlaneCases {
  private static final int IP_MTU_DISCOVER = 10;
  private static final int UDP_SEGMENT = 103;

  final TestHost router = new TestHost();
  final TestHost outside = new TestHost();
  final Told told = new Told();
  AddressFamily family;
  MulticastRouting routing;
  LanPlane lan;
  Flow channel;
  Flow otherSource;
  Flow group;
  private final Map<String, PacketSocket> wires = new HashMap<>();
  private final Map<String, List<Integer>> received = new HashMap<>();
  private IpPacket packet;

  /** For the router's thread. */
  abstract MulticastRouting open();

  void start(AddressFamily chosen) {
    family = chosen;
    packet = new IpPacket(family);
    group = Flow.anySource(address("239.1.1.1", "ff1e::1"));
    channel = Flow.of(address("198.51.100.7", "2001:db8::7"), group.group());
    otherSource = Flow.of(address("198.51.100.8", "2001:db8::8"), group.group());
    routing = router.call(this::open);
    router.connect(outside, "up0", "eth0");
    addressUpstream();
    router.ip("address add 192.0.2.1/24 dev eth0", "address add 2001:db8:1::1/64 dev eth0 nodad");
    lan = router.call(() -> routing.open("eth0", "up0"));
    router.run(() -> lan.reportTo(told));
    wire("eth0");
  }

  @AfterEach
  void close() {
    if (routing != null) {
      router.run(routing::close);
    }
    wires.values().forEach(PacketSocket::close);
    router.close();
    outside.close();
  }

  @ParameterizedTest
  @EnumSource
  void aChannelIsJoinedStoodByForwardedAndLeft(AddressFamily chosen) {
    start(chosen);
    set(lan, channel, STANDBY);
    router.await("it has joined", this::hasJoined);
    send("up0", channel, 1);
    send("eth0", channel, 1);
    send("eth0", channel, 1);
    awaitCounts(lan, channel, 1, 2);
    set(lan, channel, FORWARD);
    send("up0", otherSource, 2);
    send("up0", channel, 3);
    awaitReceived("eth0", 3);
    awaitCounts(lan, channel, 2, 2);
    send("eth0", channel, 3);
    awaitCounts(lan, channel, 2, 3);
    set(lan, channel, IDLE);
    router.await("it has left", () -> !hasJoined());
    assertThat(told.reports).containsExactly("route " + channel);
  }

  @ParameterizedTest
  @EnumSource
  void aGroupCarriesEachSourceThatIsNotHeldBackAndNamesThem(AddressFamily chosen) {
    start(chosen);
    set(lan, group, FORWARD);
    send("up0", channel, 1);
    awaitReceived("eth0", 1);
    send("up0", otherSource, 2);
    awaitReceived("eth0", 1, 2);
    awaitSending(told, channel, otherSource);
    set(lan, channel, STANDBY);
    router.run(() -> lan.setExcluded(otherSource, true));
    send("up0", channel, 3);
    send("up0", otherSource, 4);
    settle();
    set(lan, channel, IDLE);
    send("up0", channel, 5);
    awaitReceived("eth0", 1, 2, 5);
  }

  /** The kernel reports a flow once, for the first interface that it came in on. */
  @ParameterizedTest
  @EnumSource
  void packetsFromBeforeTheJoinNeitherHideASourceNorGoOutLate(AddressFamily chosen) {
    start(chosen);
    send("eth0", channel, 1);
    send("up0", channel, 2);
    settle();
    set(lan, group, FORWARD);
    send("up0", channel, 3);
    awaitReceived("eth0", 3);
    awaitCounts(lan, group, 1, 0);
    assertThat(told.reports).containsExactly("route " + group);
  }

  /** Nor do the packets of the router that forwards use up the kernel's one report in 3 s. */
  @ParameterizedTest
  @EnumSource
  void onlyAnotherRoutersPacketWhileWeForwardIsADuplicate(AddressFamily chosen) {
    start(chosen);
    set(lan, group, STANDBY);
    send("eth0", channel, 1);
    settle();
    send("eth0", channel, 2);
    settle();
    set(lan, group, FORWARD);
    send("eth0", Flow.of(address("192.0.2.9", "2001:db8:1::9"), group.group()), 3);
    settle();
    assertThat(told.reports).containsExactly("route " + group);
    send("eth0", channel, 4);
    expect("duplicate " + channel);
    assertThat(told.reports).containsExactly("route " + group, "duplicate " + channel);
  }

  @ParameterizedTest
  @EnumSource
  void framesOfAnotherVlanAreIgnored(AddressFamily chosen) {
    start(chosen);
    set(lan, channel, FORWARD);
    sendTagged("up0", 1);
    sendTagged("eth0", 2);
    settle();
    send("up0", channel, 3);
    awaitReceived("eth0", 3);
    awaitCounts(lan, channel, 1, 0);
  }

  @ParameterizedTest
  @EnumSource
  void packetsThatGoNoFurtherAreNoTraffic(AddressFamily chosen) {
    start(chosen);
    set(lan, group, FORWARD);
    router.await("it has joined", this::hasJoined);
    for (int n = 0; n < 20; n++) {
      packet.buildUdp(channel.source(), 5004, group.group(), 5004, 1, new byte[1], 1);
      assertThat(wire("up0").send(packet)).isTrue();
      if (family == IPV4) {
        // RFC 2236 section 2: a report for 239.1.1.1 from 198.51.100.8, with Router Alert.
        String header = "46c00020000040000102c9d9c6336408ef01010194040000";
        sendFrame("up0", "01005e010101020000000002" + "0800" + header + "1600f9fcef010101");
      }
      assertThat(router.call(() -> Counts.of(lan, group))).isEqualTo(new Counts(0, 0));
    }
    settle();
    assertThat(router.call(lan::liveFlows)).isZero();
    assertThat(router.call(() -> Set.copyOf(told.sending))).isEmpty();
    router.run(() -> Counts.of(lan, group));
    send("up0", channel, 1);
    awaitReceived("eth0", 1);
    awaitCounts(lan, group, 1, 0);
    assertThat(told.reports).containsExactly("route " + group);
  }

  /** Both ends are the kernel's own UDP, which checks and reassembles what we send. */
  @ParameterizedTest
  @EnumSource
  void whatIsLargerThanTheLansMtuIsCutUpOrElseNotCounted(AddressFamily chosen) {
    start(chosen);
    try (TestHost host = new TestHost()) {
      router.connect(host, "eth1");
      router.ip("link set eth1 mtu 1400");
      host.ip("address add 203.0.113.9/24 dev eth1", "route add default dev eth1");
      outside.ip("address add 198.51.100.7/24 dev up0", "address add 2001:db8::7/64 dev up0 nodad");
      router.await("it has shrunk", () -> router.links.find("eth1").get().mtu() == 1400);
      LanPlane small = router.call(() -> routing.open("eth1", "up0"));
      Told heard = new Told();
      router.run(() -> small.reportTo(heard));
      set(lan, channel, STANDBY);
      set(small, channel, STANDBY);
      try (IpSocket source = outside.call(() -> IpSocket.udp(family, outside.index("up0")));
          IpSocket receiver = host.call(() -> IpSocket.udp(family, host.index("eth1")))) {
        source.setMulticastTtl(8);
        receiver.bind(family.zero(), 5004);
        receiver.join(channel);
        Socket options = new Socket(source.fd());
        byte[] data = new byte[3500];
        new Random(1).nextBytes(data);
        int full = family == IPV4 ? 1472 : 1452;

        assertThat(source.send(group.group(), 5004, data, full)).isTrue(); // With DF, in IPv4.
        awaitCounts(lan, channel, 1, 0);
        assertThat(router.call(() -> Counts.of(small, channel))).isEqualTo(new Counts(0, 0));
        router.await("the tree is lost", () -> heard.reports.contains("lost " + channel));
        assertThat(heard.notes).anyMatch(note -> note.contains("eth1 cannot take"));
        assertThat(told.reports).containsExactly("route " + channel);

        set(small, channel, FORWARD);
        options.set(IpPacket.UDP, UDP_SEGMENT, 1000);
        assertThat(source.send(group.group(), 5004, data, data.length)).isTrue();
        for (int at = 0; at < data.length; at += 1000) {
          awaitDatagram(receiver, Arrays.copyOfRange(data, at, Math.min(at + 1000, data.length)));
        }
        awaitCounts(small, channel, 1, 0);
        router.await(
            "the tree is back", () -> Iterables.getLast(heard.reports).equals("route " + channel));

        if (family == IPV4) {
          options.set(IpPacket.UDP, UDP_SEGMENT, 0);
          options.set(0, IP_MTU_DISCOVER, 0);
          for (int size : List.of(full, data.length)) { // The source itself fragments the second.
            assertThat(source.send(group.group(), 5004, data, size)).isTrue();
            awaitDatagram(receiver, Arrays.copyOf(data, size));
          }
          awaitCounts(small, channel, 1 + 1 + 3, 0);
        }
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void anotherLansPacketsAreNoDuplicates(AddressFamily chosen) {
    start(chosen);
    router.connect(outside, "eth1");
    LanPlane second = router.call(() -> routing.open("eth1", "up0"));
    set(lan, channel, FORWARD);
    set(second, channel, STANDBY);
    send("eth1", channel, 1);
    awaitCounts(second, channel, 0, 1);
    awaitCounts(lan, channel, 0, 0);
    for (int n = 1; n <= 3; n++) {
      send("eth1", channel, n);
      send("eth0", channel, n);
      awaitCounts(lan, channel, 0, n);
    }
  }

  @ParameterizedTest
  @EnumSource
  void twoLansShareAFlowAndAnUpstreamThatIsMadeAgain(AddressFamily chosen) {
    start(chosen);
    router.connect(outside, "eth1");
    wire("eth1");
    LanPlane second = router.call(() -> routing.open("eth1", "up0"));
    set(lan, channel, FORWARD);
    set(second, channel, STANDBY);
    send("up0", channel, 1);
    awaitCounts(second, channel, 1, 0);
    set(second, channel, FORWARD);
    router.ip("link del up0");
    expect("uplink down");
    wires.remove("up0").close();
    router.connect(outside, "up0");
    addressUpstream();
    expect("uplink up");
    router.await("it has joined again", this::hasJoined);
    send("up0", channel, 2);
    awaitReceived("eth0", 1, 2);
    router.run(lan::close);
    send("up0", channel, 3);
    awaitReceived("eth1", 2, 3);
    awaitReceived("eth0", 1, 2);
    assertThat(router.failures).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void itsCountersKeepTheContract(AddressFamily chosen) {
    start(chosen);
    assertThat(Contracts.forwardingPort(family, CountingRig::new))
        .filteredOn(property -> property.source().endsWith("readCounters"))
        .singleElement()
        .satisfies(Property::check);
  }

  private final class CountingRig implements Contracts.CountingRig {
    CountingRig() {
      settle(); // Or the kernel would report the last rig's duplicate to this one.
      router.run(lan::close);
      lan = router.call(() -> routing.open("eth0", "up0"));
    }

    @Override
    public void onLoop(Runnable task) {
      router.run(task);
    }

    @Override
    public void pass(Duration time) {
      Uninterruptibles.sleepUninterruptibly(time);
    }

    @Override
    public ForwardingPort port() {
      return lan;
    }

    @Override
    public FlowState installed(Flow flow) {
      return lan.treatment(flow);
    }

    @Override
    public boolean isRegistering() {
      return lan.isRegistering();
    }

    @Override
    public void sendFromUpstream(Flow source) {
      send("up0", source, 1);
    }

    @Override
    public void sendFromLan(Flow source) {
      send("eth0", source, 1);
    }
  }

  Address address(String ipv4, String ipv6) {
    return Address.parse(family == IPV4 ? ipv4 : ipv6);
  }

  void set(LanPlane plane, Flow flow, FlowState state) {
    router.run(
        () -> {
          assertThat(plane.setFlow(flow, state)).isTrue();
          plane.commit();
        });
    if (plane == lan && state != IDLE) {
      expect("route " + flow);
    }
  }

  void send(String link, Flow flow, int number) {
    assertThat(wire(link).send(build(flow, number))).isTrue();
  }

  void expect(String report) {
    router.await(report, () -> told.reports.contains(report));
  }

  void awaitCounts(LanPlane plane, Flow flow, long fromUpstream, long fromLan) {
    Counts counts = new Counts(fromUpstream, fromLan);
    router.await(flow + " has " + counts, () -> counts.equals(Counts.of(plane, flow)));
  }

  void awaitSending(Told host, Flow... sources) {
    router.await(
        "the sources are named",
        () -> Counts.of(lan, group) != null && host.sending.containsAll(List.of(sources)));
  }

  private void awaitDatagram(IpSocket receiver, byte[] expected) {
    byte[] got = new byte[4000];
    int[] length = {0};
    router.await("a datagram comes", () -> (length[0] = receiver.receive(got)) >= 0);
    assertThat(Arrays.copyOf(got, length[0])).isEqualTo(expected);
  }

  /** Lets the router read what has been sent. */
  void settle() {
    Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(20));
    router.run(() -> {});
    router.run(() -> {});
  }

  void awaitReceived(String link, Integer... numbers) {
    List<Integer> got = received.computeIfAbsent(link, unused -> new ArrayList<>());
    PacketSocket wire = wire(link);
    router.await(
        link + " has " + Arrays.toString(numbers),
        () -> {
          while (wire.receive(packet) > 0) {
            assertThat(packet.bytes()[family == IPV4 ? 8 : 7]).as("TTL").isEqualTo((byte) 7);
            got.add((int) packet.bytes()[packet.length() - 1]);
          }
          return got.size() >= numbers.length;
        });
    assertThat(got).containsExactly(numbers);
  }

  /** As the kernel lists the groups that it reports. */
  boolean hasJoined() {
    return family == IPV4
        ? TestHost.procNet("igmp").contains("010101EF")
        : TestHost.procNet("igmp6").contains("ff1e0000000000000000000000000001");
  }

  private void addressUpstream() {
    router.ip("address add 198.51.100.1/24 dev up0", "address add 2001:db8::1/64 dev up0 nodad");
  }

  private PacketSocket wire(String link) {
    Filter udp = new Filter().byteAt(family == IPV4 ? 9 : 6).is(IpPacket.UDP);
    return wires.computeIfAbsent(
        link, name -> outside.call(() -> new PacketSocket(family, outside.index(name), udp)));
  }

  private IpPacket build(Flow flow, int number) {
    packet.buildUdp(flow.source(), 5004, flow.group(), 5004, 8, new byte[] {(byte) number}, 1);
    return packet;
  }

  private void sendTagged(String link, int number) {
    String header =
        family == IPV4
            ? "01005e010101" + "020000000002" + "81000007" + "0800"
            : "333300000001" + "020000000002" + "81000007" + "86dd";
    byte[] ip = build(channel, number).bytes();
    sendFrame(link, header + HexFormat.of().formatHex(ip, 0, packet.length()));
  }

  private void sendFrame(String link, String hex) {
    byte[] frame = HexFormat.of().parseHex(hex);
    outside.run(
        () -> {
          try (Socket raw = new Socket(17, Socket.RAW, 0)) {
            ByteBuffer to = raw.struct(20);
            to.putShort(0, (short) 17).putInt(4, outside.index(link));
            assertThat(raw.sendToStruct(frame, frame.length)).isTrue();
          }
        });
  }
}
