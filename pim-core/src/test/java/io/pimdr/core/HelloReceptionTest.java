package io.pimdr.core;

import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.DiscardReason;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.BdrAddress;
import io.pimdr.codec.HelloOption.BfdDiscriminator;
import io.pimdr.codec.HelloOption.DrlbCapability;
import io.pimdr.codec.HelloOption.GenerationId;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.HelloOption.LanPruneDelay;
import io.pimdr.drlb.DrlbConfig;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HelloReceptionTest extends Fixture {
  private static byte[] hex(String hex) {
    return HexFormat.of().parseHex(hex.replace(" ", ""));
  }

  @Test
  void helloWithOnlyAHoldtimeMakesAddressesDecideWhileItLasts() {
    startAsDr(config());
    receive(ip(30), hex("2000df93000100020069"));
    assertThat(pim.roles().dr()).hasValue(ip(30));
    pass(105 * SECOND);
    assertThat(pim.roles().dr()).hasValue(ip(2));

    receive(ip(30), hex("2000df93000100020069"));
    hear(30, legacy(1));
    assertThat(pim.roles().dr()).hasValue(ip(2));
  }

  @Test
  void helloWithNoOptionsHasTheDefaultHoldtime() {
    start(config());
    receive(ip(30), hex("2000dfff"));

    assertThat(snapshot().neighbors())
        .containsExactly(
            new PimSnapshot.Neighbor(
                ip(30),
                Hello.of(AddressFamily.IPV4, List.of()),
                Duration.ZERO,
                Optional.of(Duration.ofSeconds(105))));
  }

  @Test
  void unknownOptionDoesNotPreventAdjacencyAndTheHostCanReadIt() {
    HelloOption cisco = new HelloOption.Opaque(65004, new byte[0]);
    start(config());
    hear(1, legacy(30, cisco));

    assertThat(pim.helloOf(ip(1)).orElseThrow().options()).contains(cisco);
    assertThat(pim.helloOf(ip(9))).isEmpty();
    assertThat(snapshot().statistics().problems()).isEmpty();
  }

  @Test
  void unusableOptionIsReportedUnderAThrottle() {
    start(config());
    hear(1, legacy(30, new HelloOption.Opaque(39, new byte[4])));
    hear(1, legacy(31, new HelloOption.Opaque(39, new byte[4])));

    assertThat(log()).containsOnlyOnce("unusable Hello option: type 39 from 192.0.2.1");
    assertThat(problems(Problem.UNUSABLE_OPTION)).isEqualTo(2);
  }

  @Test
  void shortHoldtimeNeverFlapsAndEndsOnTime() {
    start(config().helloPeriod(Duration.ofSeconds(1)).holdtime(3));
    for (int second = 0; second < 3600; second++) {
      hear(1, naming(30, ip(1), new Holdtime(3)));
      pass(SECOND);
    }
    pass(2 * SECOND - 1);
    assertThat(events).noneMatch(PimEvent.NeighborDown.class::isInstance);
    assertThat(snapshot().statistics().received().hello()).isEqualTo(3600);

    pass(1);
    assertThat(log()).contains("neighbour 192.0.2.1 lost: holdtime expired");
  }

  @Test
  void newGenerationIdSupersedesTheOldHello() {
    startAsBdr(config(), new GenerationId(1));
    hear(1, naming(30, ZERO, new GenerationId(2)));

    assertThat(log()).contains("DR 192.0.2.2, BDR none (sticky): 192.0.2.1 restarted");
    assertThat(snapshot().neighbors().get(0).upTime()).isZero();
  }

  @Test
  void goodbyeDeletesAtOnceAndAStrangersChangesNothing() {
    startAsBdr(config());
    hearGoodbye(9);
    assertThat(order).isEmpty();

    hearGoodbye(1);
    assertThat(log())
        .containsExactly(
            "neighbour 192.0.2.1 lost: said goodbye",
            "DR 192.0.2.2, BDR none (sticky): 192.0.2.1 lost: said goodbye");
  }

  @Test
  void hostCanReportANeighborDead() {
    startAsBdr(config());
    pim.neighborLost(now, ip(1));

    assertThat(log()).contains("neighbour 192.0.2.1 lost: reported dead by the host");
  }

  @Test
  void unchangedHelloCanBeWhatElectsUs() {
    start(config());
    hear(3, naming(10, ip(2)));
    pass(6 * SECOND);
    hear(3, naming(10, ip(2)));

    assertThat(registering).isTrue();
  }

  @Test
  void lanDelaysAreTheLargestWhileEveryNeighborSendsThem() {
    start(config().lanPruneDelay(new LanPruneDelay(true, 700, 1000)));
    hear(1, legacy(1, new LanPruneDelay(true, 100, 3000)));
    assertThat(pim.effectiveLanPruneDelay()).isEqualTo(new LanPruneDelay(true, 700, 3000));

    hear(3, legacy(1, new LanPruneDelay(false, 900, 100)));
    assertThat(pim.effectiveLanPruneDelay()).isEqualTo(new LanPruneDelay(false, 900, 3000));

    hear(4, legacy(1));
    assertThat(pim.effectiveLanPruneDelay()).isEqualTo(new LanPruneDelay(false, 500, 2500));
  }

  @ParameterizedTest
  @CsvSource({
    "192.0.3.1, 2000dfff, OFF_LINK",
    "192.0.2.2, 2000dfff, OWN_ADDRESS",
    "192.0.2.66, 2000dfff, FILTERED",
    "192.0.2.1, 2000dffe, BAD_CHECKSUM",
    "192.0.2.1, 1000dfff, BAD_VERSION",
    "192.0.2.1, '', TRUNCATED"
  })
  void badPacketIsDroppedAndCounted(String source, String bytes, DiscardReason reason) {
    start(config().neighborFilter(address -> !address.equals(ip(66))));

    assertThat(receive(Address.parse(source), hex(bytes))).isEqualTo(Disposition.DISCARDED);
    assertThat(snapshot().statistics().discards()).containsOnly(Map.entry(reason, 1L));
    assertThat(snapshot().neighbors()).isEmpty();
  }

  @Test
  void evenAKnownHelloMustBeSentToAllPimRouters() {
    start(config());
    receive(ip(1), hex("2000dfff"));

    assertThat(pim.receivePim(now, ip(1), ip(2), hex("2000dfff"), 0, 4))
        .isEqualTo(Disposition.DISCARDED);
    assertThat(discards(DiscardReason.BAD_DESTINATION)).isOne();
  }

  @Test
  void stoppedInterfaceDropsEverything() {
    create(AddressFamily.IPV4, config(), 1);
    hear(1, legacy(1));
    pim.receiveBfd(now, ip(1), 255, new byte[24], 0, 24);

    assertThat(discards(DiscardReason.NOT_RUNNING)).isEqualTo(2);
  }

  @Test
  void joinPruneIsLeftToTheHost() {
    start(config());

    assertThat(receive(ip(1), hex("23000000"))).isEqualTo(Disposition.NOT_HANDLED);
    assertThat(snapshot().statistics().discards()).isEmpty();
  }

  @Test
  void noticesOfBadPacketsAreThrottled() {
    start(config());
    for (int second = 0; second <= 10; second++) {
      receive(ip(1), hex("2000dffe"));
      pass(SECOND);
    }

    assertThat(log())
        .containsExactly(
            "discarded a packet from 192.0.2.1: wrong checksum",
            "discarded a packet from 192.0.2.1: wrong checksum (and 9 more)");
  }

  @Test
  void oneSenderTooManyIsRefusedAndTheOthersStillRefresh() {
    start(config().maxNeighbors(2));
    hear(3, legacy(1, new Holdtime(10)));
    hear(1, legacy(1, new Holdtime(10)));
    assertThat(hear(4, legacy(1))).isEqualTo(Disposition.DISCARDED);
    pass(9 * SECOND);
    hear(1, legacy(1, new Holdtime(10)));
    hear(3, legacy(2, new Holdtime(10)));
    pass(9 * SECOND);

    assertThat(snapshot().neighbors())
        .extracting(PimSnapshot.Neighbor::address)
        .containsExactly(ip(1), ip(3));
    assertThat(discards(DiscardReason.NEIGHBOR_LIMIT)).isOne();
  }

  @Test
  void newFilterDeletesTheNeighborsThatFailIt() {
    startAsBdr(config());
    hear(3, naming(10, ip(1)));
    reconfigure(config().neighborFilter(ip(3)::equals));

    assertThat(snapshot().neighbors()).hasSize(1);
    assertThat(pim.roles().dr()).hasValue(ip(2));
  }

  /** Everything derived from the neighbours' Hellos, but not from their history. */
  private List<Object> derived() {
    PimSnapshot snapshot = snapshot();
    return List.of(
        snapshot.roles(),
        snapshot.candidates(),
        pim.effectiveLanPruneDelay(),
        snapshot.bfdSessions().stream().map(status -> status.session().peer()).toList());
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 19, 34, 37, 38, 39})
  void optionThatIsSentThenOmittedThenExpiresLeavesNoTrace(int type) {
    PimConfig.Builder config =
        config().drlb(DrlbConfig.builder().build()).bfd(BfdConfig.builder().build());
    List<HelloOption> full =
        naming(
            20,
            ip(2),
            new Holdtime(10),
            new LanPruneDelay(false, 900, 9000),
            new DrlbCapability(0),
            new BdrAddress(ip(1), false),
            new BfdDiscriminator(5));
    List<HelloOption> without = full.stream().filter(option -> option.type() != type).toList();
    startAsDr(config);
    List<Object> alone = derived();
    hear(1, without);
    List<Object> fresh = derived();

    startAsDr(config);
    hear(1, full);
    hear(1, without);
    assertThat(derived()).isEqualTo(fresh);
    pass(10 * SECOND);
    assertThat(derived()).isEqualTo(alone);
  }

  @Test
  void newNeighborIsAnnouncedToTheHost() {
    startAsDr(config());
    hear(3, naming(1, ip(2)));

    assertThat(log()).contains("neighbour 192.0.2.3 appeared");
  }
}
