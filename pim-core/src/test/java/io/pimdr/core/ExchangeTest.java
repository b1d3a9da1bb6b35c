package io.pimdr.core;

import static io.pimdr.core.FlowState.FORWARD;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.DiscardReason;
import io.pimdr.codec.Flow;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.GenerationId;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.PimCodec;
import io.pimdr.codec.internal.ClaimsCodec;
import io.pimdr.codec.internal.ClaimsOption;
import io.pimdr.codec.internal.ClaimsPacket;
import io.pimdr.codec.internal.ClaimsPacket.Ack;
import io.pimdr.codec.internal.ClaimsPacket.Kind;
import io.pimdr.codec.internal.ClaimsPacket.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Statements cross a LAN that delays, reorders and loses packets. */
class ExchangeTest extends ClaimsFixture {
  private static Flow[] flows(int count) {
    return IntStream.range(0, count).mapToObj(Fixture::flow).toArray(Flow[]::new);
  }

  /** Has router 3 appear, with no packet of ours acknowledged but the first. */
  private Peer meetMutePeer(Flow... flows) {
    startAsDr(config());
    meet(3, naming(10, ip(2), CLAIMS));
    peer(3).mute = true;
    Arrays.stream(flows).forEach(this::addReady);
    return peer(3);
  }

  // Receiving.

  @Test
  void withdrawalIsNotOvertakenByItsClaim() {
    back(SG);
    ClaimsPacket claim = peer(1).packet(numbered(7_000, owns(SG)));
    tell(1, withdraws(SG));
    peer(1).send(claim);

    assertThat(state(SG)).isEqualTo(FORWARD);
    Ack ack = lastPacket().acks().get(0);
    assertThat(ack.covers(claim.number())).as("it was not read").isFalse();
    assertThat(ack.covers(claim.number() + 1)).isTrue();
  }

  @Test
  void overtakenHelloDoesNotUndoANewerOne() {
    own(config());
    byte[] old = carrier(ip(3), naming(10, ip(2), CLAIMS), peer(3).packet());
    receive(ip(3), carrier(ip(3), naming(11, ip(2), CLAIMS), peer(3).packet()));
    receive(ip(3), old);

    assertThat(pim.helloOf(ip(3)).orElseThrow().drPriority()).hasValue(11);
  }

  @Test
  void overtakenHelloDoesNotUndoAGoodbyeOrARestart() {
    for (int holdtime : List.of(0, 105)) {
      own(config(), SG);
      List<HelloOption> hello = naming(10, ip(2), CLAIMS, new GenerationId(1));
      meet(3, hello);
      byte[] old = carrier(ip(3), hello, peer(3).packet(owns(SG, BETTER)));
      hear(3, legacy(10, new Holdtime(holdtime), new GenerationId(holdtime == 0 ? 1 : 2)));

      assertThat(receive(ip(3), old)).isEqualTo(Disposition.DISCARDED);
      assertThat(pim.isNeighbor(ip(3))).isEqualTo(holdtime != 0);
      assertThat(state(SG)).isEqualTo(FORWARD);
    }
  }

  @Test
  void damagedClaimsAreCountedAndTheirHelloStands() {
    own(config(), SG);
    byte[] whole = ClaimsCodec.encode(peer(3).packet(owns(SG, BETTER)), AddressFamily.IPV4);
    HelloOption cut = ClaimsOption.carrying(CLAIMS, Arrays.copyOf(whole, whole.length - 1));
    receive(ip(3), PimCodec.encode(Hello.of(AddressFamily.IPV4, naming(11, ip(2), cut)), ip(3)));

    assertThat(discards(DiscardReason.BAD_CLAIMS)).isOne();
    assertThat(pim.helloOf(ip(3)).orElseThrow().drPriority()).hasValue(11);
    assertThat(state(SG)).isEqualTo(FORWARD);
  }

  @Test
  void packetIsAcknowledgedEachTimeItComesButAnAckIsNot() {
    back();
    List<Ack> naming = List.of(peer(1).read(false));
    ClaimsPacket packet =
        new ClaimsPacket(++peer(1).lastPacket, true, false, null, naming, List.of());
    peer(1).send(packet);
    pass(SECOND);
    peer(1).send(packet);
    pass(SECOND);
    peer(1).acknowledge();
    pass(10 * SECOND);

    assertThat(packets)
        .extracting(Sent::message)
        .hasSize(2)
        .allMatch(ack -> !ack.wantsAck() && ack.acks().get(0).covers(packet.number()));
  }

  @Test
  void requestToResyncVoidsThePeersClaimsAndHasOursRepeated() {
    own(config(), SG, flow(2));
    tell(3, owns(SG, BETTER));
    pass(0);
    forget();
    Peer peer = peer(3);
    peer.send(
        new ClaimsPacket(
            ++peer.lastPacket, true, false, null, List.of(peer.read(true)), List.of()));

    assertThat(said()).containsExactlyInAnyOrder(owns(SG), owns(flow(2)));
  }

  // Sending.

  @Test
  void changeOfOurHelloIsFollowedByAPacketThatMustBeAcknowledged() {
    back();
    reconfigure(config().priority(21));

    assertThat(order).containsSubsequence("hello", "claims");
    assertThat(lastPacket().wantsAck()).isTrue();
  }

  @Test
  void lostPacketIsMadeGoodWithEachFlowsPresentState() {
    Peer peer = meetMutePeer(flow(1), flow(2), flow(3));
    pim.treeLost(now, flow(2));
    pim.removeFlow(now, flow(3));
    peer.inbox.clear();
    peer.mute = false;
    forget();
    pass(100 * MILLISECOND);

    assertThat(said()).containsOnly(owns(flow(1)), withdraws(flow(2)), releases(flow(3)));
  }

  @Test
  void gapInAnAckHasOnlyThatPacketRepeatedAndAtOnce() {
    Peer peer = meetMutePeer(flow(1), flow(2));
    peer.inbox.removeFirst();
    peer.mute = false;
    forget();
    pass(0);
    assertThat(said()).containsExactly(owns(flow(1)));

    pass(10 * SECOND);
    assertThat(packets).hasSize(1);
  }

  @Test
  void windowGrowsToSixteenPacketsAndHalvesWithEachLoss() {
    Peer peer = meetMutePeer(flows(30_000));
    List<Integer> inFlight = new ArrayList<>();
    for (int round = 0; round < 7; round++) {
      inFlight.add(peer.inbox.size());
      if (round > 3) {
        peer.inbox.removeFirst();
      }
      peer.acknowledge();
    }

    assertThat(inFlight)
        .as("four at first; one more for each that is taken, and then half if one was not")
        .containsExactly(5, 10, 16, 16, 16, 8, 7);
    assertThat(lastPacket().more()).isTrue();
  }

  @Test
  void slowPeerIsSentNothingTwiceOnceItsPathIsTimed() {
    Peer peer = meetMutePeer(flow(1));
    ClaimsPacket first = peer.inbox.remove();
    pass(400 * MILLISECOND);
    List<ClaimsPacket> repeats = List.copyOf(peer.inbox);
    peer.inbox.clear();
    peer.inbox.add(first);
    peer.acknowledge();
    peer.inbox.addAll(repeats);
    pass(400 * MILLISECOND);
    peer.acknowledge();
    forget();

    addReady(flow(2));
    pass(400 * MILLISECOND);
    assertThat(said()).containsExactly(owns(flow(2)));
  }

  @Test
  void neighborThatNeverAcknowledgesDelaysNoOtherAndCostsAPacketASecond() {
    own(config(), flows(20_000));
    hear(1, naming(5, ip(2), CLAIMS));
    peer(1).mute = true;
    forget();
    pim.drain(now);
    assertThat(said())
        .filteredOn(s -> s.equals(drains(s.flow())))
        .extracting(Statement::flow)
        .contains(flow(0), flow(19_999));
    assertThat(said().stream().map(Statement::flow).distinct().count()).isEqualTo(20_000);

    pass(10 * SECOND);
    forget();
    pass(10 * SECOND);
    assertThat(packets).hasSize(10);
  }

  @Test
  void manyCallsOfTheHostShareFewPackets() {
    own(config(), flows(5_000));
    Arrays.stream(flows(5_000)).forEach(flow -> pim.treeLost(now, flow));

    assertThat(said()).hasSize(5_000).doesNotHaveDuplicates();
    assertThat(packets.size()).as("a window, and then 8 bytes a flow").isLessThan(16 + 32);
  }

  @Test
  void batchSharesOneNumberAndItsPacketsKeepToTheRateLimit() {
    back(flows(5_000));
    meet(3, naming(5, ip(1), CLAIMS));
    reconfigure(config().assertsPerSecond(10));
    hearGoodbye(1);
    pass(SECOND - 1);
    assertThat(packets).as("the burst, and a second's worth").hasSizeBetween(10, 20);

    pass(3 * SECOND);
    assertThat(said()).hasSize(5_000);
    assertThat(numberOf(flow(4_999))).isEqualTo(numberOf(flow(0)));
  }

  @ParameterizedTest
  @CsvSource({"10000, false", "10001, true"})
  void peerThatIsOwedTooManyNamesIsToldToForgetAllInstead(int names, boolean resync) {
    own(config(), flows(names + 1));
    peer(3).mute = true;
    // These fill the window.
    IntStream.range(0, 17).forEach(n -> pim.treeReady(now, flow(0), 110, 99 + n));
    forget();
    IntStream.rangeClosed(1, names).forEach(n -> pim.removeFlow(now, flow(n)));
    peer(3).mute = false;

    assertThat(said().stream().filter(s -> s.kind() == Kind.RELEASE).count())
        .isEqualTo(resync ? 0 : names);
    assertThat(said()).contains(owns(flow(0), new AssertMetric(false, 110, 115)));
    assertThat(packets.get(0).message().acks().stream().anyMatch(Ack::resync)).isEqualTo(resync);
  }
}
