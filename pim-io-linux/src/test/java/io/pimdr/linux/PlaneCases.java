package io.pimdr.linux;

import static io.pimdr.codec.AddressFamily.IPV4;
import static io.pimdr.core.FlowState.FORWARD;
import static io.pimdr.core.FlowState.IDLE;
import static io.pimdr.core.FlowState.STANDBY;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.primitives.Bytes;
import com.google.common.util.concurrent.Uninterruptibles;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.core.FlowState;
import io.pimdr.linux.internal.Filter;
import io.pimdr.linux.internal.IpPacket;
import io.pimdr.linux.internal.PacketSocket;
import io.pimdr.linux.internal.Socket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What both planes must do with real packets. A packet is known by its one byte of payload. */
@Tag("namespaces")
abstract class PlaneCases {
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
    expect("ready " + channel);
    set(lan, channel, FORWARD);
    send("up0", otherSource, 2);
    send("up0", channel, 3);
    awaitReceived("eth0", 3);
    set(lan, channel, IDLE);
    router.await("it has left", () -> !hasJoined());
    assertThat(told.reports).containsExactly("ready " + channel);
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
    router.await("both send", () -> told.sending.containsAll(List.of(group, channel, otherSource)));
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
    expect("ready " + group);
    assertThat(told.reports).containsExactly("ready " + group);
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
    assertThat(told.reports).isEmpty();
    send("eth0", channel, 4);
    expect("duplicate " + channel);
    assertThat(told.reports).containsExactly("duplicate " + channel);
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
    expect("ready " + channel);
    assertThat(told.reports).containsExactly("ready " + channel);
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
    expect("ready " + channel);
    set(second, channel, FORWARD);
    router.ip("link del up0");
    expect("uplink down");
    expect("lost " + channel);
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

  Address address(String ipv4, String ipv6) {
    return Address.parse(family == IPV4 ? ipv4 : ipv6);
  }

  void set(LanPlane plane, Flow flow, FlowState state) {
    router.run(
        () -> {
          assertThat(plane.setFlow(flow, state)).isTrue();
          plane.commit();
        });
  }

  void send(String link, Flow flow, int number) {
    assertThat(wire(link).send(build(flow, number))).isTrue();
  }

  void expect(String report) {
    router.await(report, () -> told.reports.contains(report));
  }

  /** Lets the router read what has been sent, and poll a silent flow's counter. */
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
    byte[] ip = Arrays.copyOf(build(channel, number).bytes(), packet.length());
    byte[] frame = Bytes.concat(HexFormat.of().parseHex(header), ip);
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
