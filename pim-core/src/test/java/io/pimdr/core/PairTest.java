package io.pimdr.core;

import static io.pimdr.core.FlowState.FORWARD;
import static io.pimdr.core.FlowState.STANDBY;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.internal.ClaimsPacket;
import io.pimdr.codec.internal.ClaimsPacket.Ack;
import io.pimdr.codec.internal.ClaimsPacket.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Two real interfaces on one LAN, beside a router of another make. Packets take 10 ms. */
class PairTest {
  private static final long STEP = 10 * Fixture.MILLISECOND;

  private final List<Fixture.Sent<byte[]>> wire = new ArrayList<>();
  private final Router dr = new Router();
  private final Router backup = new Router();
  private AddressFamily family = AddressFamily.IPV4;
  private Flow flow = Fixture.SG;

  private final class Router extends Fixture {
    Address address = ZERO;
    int lastPacket;

    @Override
    public boolean sendPim(Address source, byte[] packet, int length) {
      assertThat(length).isLessThanOrEqualTo(family == AddressFamily.IPV4 ? 1480 : 1460);
      wire.add(new Sent<>(now, source, Arrays.copyOf(packet, length)));
      return super.sendPim(source, packet, length);
    }

    @Override
    void sentClaims(ClaimsPacket packet) {
      lastPacket = packet.number();
    }

    void boot(int n, int priority) {
      address = address(n);
      create(family, config().priority(priority), n);
      pim.setAddresses(now, InterfaceAddresses.of(address, 24));
      pim.start(now);
      hear(address(8), legacy(0));
    }

    boolean delivers() {
      return state(flow) == FORWARD && status(flow).treeReady();
    }
  }

  private Address address(int n) {
    return family == AddressFamily.IPV4 ? Fixture.ip(n) : Address.parse("fe80::" + n);
  }

  private void settle(AddressFamily family) {
    this.family = family;
    flow = family == AddressFamily.IPV4 ? flow : flow6(0);
    dr.boot(1, 30);
    backup.boot(2, 20);
    run(110);
    dr.addReady(flow);
    backup.addReady(flow);
    run(5);
    assertOnlyForwarder(dr);
    dr.forget();
    backup.forget();
  }

  private static Flow flow6(int n) {
    return Flow.of(Address.parse("2001:db8::7"), Address.parse("ff3e::8000:" + n));
  }

  private void step() {
    List<Fixture.Sent<byte[]>> arriving = List.copyOf(wire);
    wire.clear();
    for (Router router : List.of(dr, backup)) {
      router.pass(STEP);
      arriving.stream()
          .filter(sent -> !sent.source().equals(router.address))
          .forEach(sent -> router.receive(sent.source(), sent.message()));
    }
  }

  private void run(int seconds) {
    for (long time = 0; time < seconds * Fixture.SECOND; time += STEP) {
      step();
    }
  }

  private void assertOnlyForwarder(Router expected) {
    assertThat(List.of(dr.delivers(), backup.delivers()))
        .containsExactly(expected == dr, expected == backup);
  }

  /** The hosts report each duplicate. */
  private void assertDrainLeavesNoGap() {
    dr.pim.drain(dr.now);
    for (int i = 0; i < 10; i++) {
      step();
      assertThat(dr.delivers() || backup.delivers()).isTrue();
      assertThat(dr.registering || backup.registering).isTrue();
      if (dr.delivers() && backup.delivers()) {
        List.of(dr, backup).forEach(router -> router.pim.dataArrived(router.now, flow));
      }
    }
    assertOnlyForwarder(backup);
    assertThat(dr.pim.drainStatus()).isEqualTo(DrainStatus.DRAINED);
  }

  private void assertAtRest() {
    dr.forget();
    backup.forget();
    run(90);
    assertThat(dr.order).containsExactly("hello", "hello", "hello");
    assertThat(backup.order).containsExactly("hello", "hello", "hello");
  }

  @ParameterizedTest
  @EnumSource
  void handoverHasNoGapAndNoAssertAndThenTheLanRests(AddressFamily family) {
    settle(family);
    assertDrainLeavesNoGap();
    run(5);

    assertThat(dr.asserts).isEmpty();
    assertThat(backup.asserts).isEmpty();
    assertAtRest();
  }

  @ParameterizedTest
  @EnumSource
  void thousandsOfFlowsThatLoseTheirTreesAreCoveredWithinASecond(AddressFamily family) {
    settle(family);
    List<Flow> flows =
        IntStream.range(2, 5_000)
            .mapToObj(n -> family == AddressFamily.IPV4 ? Fixture.flow(n) : flow6(n))
            .toList();
    flows.forEach(backup::addReady);
    flows.forEach(dr::addReady);
    run(5);
    assertThat(backup.plane.values()).containsOnly(STANDBY);
    flows.forEach(each -> dr.pim.treeLost(dr.now, each));
    run(1);

    assertThat(flows).allMatch(each -> backup.state(each) == FORWARD);
  }

  private ClaimsPacket forged(int packet, long number, Flow flow) {
    Statement claim =
        ClaimsFixture.numbered(number, ClaimsFixture.owns(flow, ClaimsFixture.BETTER));
    List<Ack> naming =
        List.of(new Ack(dr.address, 0, 0, false), new Ack(backup.address, 0, 0, false));
    return new ClaimsPacket(packet, true, false, null, naming, List.of(claim));
  }

  /** Numbers wrap, so the greatest are those about half the range above any in use. */
  @ParameterizedTest
  @ValueSource(longs = {0, 1, 2, 3, 4, 5})
  void forgedGreatestNumberDoesNoHarmOnceItsSenderHasGone(long offset) {
    settle(AddressFamily.IPV4);
    ClaimsPacket packet = forged(1, Long.MAX_VALUE + offset, Fixture.flow(2));
    byte[] bytes = ClaimsFixture.carrier(address(9), Fixture.legacy(0, Fixture.CLAIMS), packet);
    wire.add(new Fixture.Sent<>(0, address(9), bytes));
    run(1);
    dr.hearGoodbye(9);
    backup.hearGoodbye(9);
    run(1);

    assertDrainLeavesNoGap();
    run(5);
    assertAtRest();
  }

  private void forgeInTheNameOf(Router victim, Router to, int ahead, Flow claimed) {
    List<HelloOption> hello = to.pim.helloOf(victim.address).orElseThrow().options();
    ClaimsPacket packet = forged(victim.lastPacket + ahead, 7_000, claimed);
    to.receive(victim.address, ClaimsFixture.carrier(victim.address, hello, packet));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 1_000, Integer.MAX_VALUE})
  void forgedPacketNumberDoesNotSilenceTheRouterThatItNames(int ahead) {
    settle(AddressFamily.IPV4);
    forgeInTheNameOf(dr, backup, ahead, Fixture.flow(2));
    run(1);
    dr.pim.treeLost(dr.now, flow);
    run(1);

    assertOnlyForwarder(backup);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void flowThatAClaimInARealPeersNameHasStoppedComesBack(boolean peerHasReceivers) {
    settle(AddressFamily.IPV4);
    if (!peerHasReceivers) {
      backup.pim.removeFlow(backup.now, flow);
    }
    forgeInTheNameOf(backup, dr, 1_000, flow);
    assertThat(dr.delivers()).isFalse();
    run(65);

    assertOnlyForwarder(dr);
  }
}
