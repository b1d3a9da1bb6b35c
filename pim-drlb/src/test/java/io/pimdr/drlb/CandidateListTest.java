package io.pimdr.drlb;

import static io.pimdr.drlb.Hashed.listOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption.DrPriority;
import io.pimdr.codec.HelloOption.DrlbCapability;
import io.pimdr.codec.HelloOption.InterfaceId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class CandidateListTest {
  private static final DrlbConfig DEFAULTS = DrlbConfig.builder().build();
  private static final DrlbRouter DR = router(2, 1, 0, 0);
  private static final List<DrlbRouter> FOUR =
      List.of(router(3, 1, 0, 0), DR, router(200, 1, 0, 0), router(1, 1, 0, 0));

  private static DrlbRouter router(int host, long priority, int algorithm, long routerId) {
    return new DrlbRouter(
        Address.parse("192.0.2." + host),
        priority < 0 ? OptionalLong.empty() : OptionalLong.of(priority),
        algorithm < 0 ? OptionalInt.empty() : OptionalInt.of(algorithm),
        routerId);
  }

  /** The last byte of each candidate. */
  private static List<Integer> hosts(CandidateList list) {
    return list.option().stream()
        .flatMap(option -> option.candidates().stream())
        .map(address -> (int) address.low() & 0xff)
        .toList();
  }

  private static List<Integer> hosts(DrlbRouter... routers) {
    return hosts(CandidateList.build(DEFAULTS, DR, List.of(routers), 99));
  }

  @Test
  void listsDescendingUnderTheDefaultMasks() {
    String all = "255.255.255.255";
    assertThat(CandidateList.build(DEFAULTS, DR, FOUR, 4).option())
        .contains(
            listOf(all, all, "0.0.0.0", "192.0.2.200", "192.0.2.3", "192.0.2.2", "192.0.2.1"));
  }

  @Test
  void announcesTheConfiguredMasks() {
    DrlbConfig config =
        DrlbConfig.builder()
            .groupMask(Address.ipv4(1))
            .sourceMask(Address.ipv4(2))
            .rpMask(Address.ipv4(3))
            .build();
    assertThat(CandidateList.build(config, DR, List.of(DR), 1).option())
        .contains(listOf("0.0.0.1", "0.0.0.2", "0.0.0.3", "192.0.2.2"));
  }

  @Test
  void needsTheDrsPriorityAndAlgorithm() {
    assertThat(
            hosts(
                DR,
                router(3, 2, 0, 0),
                router(4, -1, 0, 0),
                router(5, 1, 7, 0),
                router(6, 1, -1, 0)))
        .containsExactly(2);
  }

  @Test
  void aDrainingDrListsOnlyOthers() {
    assertThat(hosts(router(3, 1, 0, 0))).containsExactly(3);
  }

  @Test
  void namesARouterByItsRouterId() {
    assertThat(hosts(DR, router(3, 1, 0, 0xff000009L))).containsExactly(9, 2);
    Hello hello =
        Hello.of(
            AddressFamily.IPV6,
            List.of(new DrPriority(4), new DrlbCapability(0), new InterfaceId(0x80000001L, 5)));
    DrlbRouter dr = DrlbRouter.of(Address.parse("fe80::1"), hello);
    String all = "ffff:ffff:ffff:ffff:ffff:ffff:ffff:ffff";
    assertThat(dr.priority()).hasValue(4);
    assertThat(CandidateList.build(DEFAULTS, dr, List.of(dr), 1).option())
        .contains(listOf(all, all, "::", "::8000:1"));
  }

  @Test
  void neverListsANameThatTwoRoutersAnswerTo() {
    assertThat(hosts(DR, router(3, 1, 0, 9), router(4, 1, 0, 9))).containsExactly(2);
    assertThat(hosts(DR, router(3, 1, 0, 9), router(4, 5, 0, 9))).containsExactly(2);
    assertThat(hosts(router(3, 1, 0, DR.address().low()))).isEmpty();
    assertThat(hosts(DR, router(3, 1, 0, 9), router(4, 1, 7, 9))).containsExactly(2, 9);
  }

  @Test
  void thePolicySeesInterfaceAddressesAndMayRefuseTheDr() {
    DrlbRouter other = router(3, 1, 0, 9);
    DrlbConfig config = DrlbConfig.builder().candidatePolicy(other.address()::equals).build();
    CandidateList list = CandidateList.build(config, DR, List.of(DR, other), 9);
    assertThat(hosts(list)).containsExactly(9);
    assertThat(list.trimmed()).isZero();
  }

  @Test
  void w7TrimmingKeepsTheDrThenTheHighest() {
    CandidateList list = CandidateList.build(DEFAULTS, DR, FOUR, 2);
    assertThat(hosts(list)).containsExactly(200, 2);
    assertThat(list.trimmed()).isEqualTo(2);
    assertThat(CandidateList.build(DrlbConfig.builder().maxCandidates(2).build(), DR, FOUR, 9))
        .isEqualTo(list);
  }

  @Test
  void w4WithNoRoomThereIsNoOption() {
    CandidateList list = CandidateList.build(DEFAULTS, DR, FOUR, 0);
    assertThat(list.option()).isEmpty();
    assertThat(list.trimmed()).isEqualTo(4);
  }

  @Property(seed = "5", tries = 200)
  void ignoresTheOrderOfRouters(@ForAll Random random, @ForAll @IntRange(max = 8) int room) {
    List<DrlbRouter> routers = new ArrayList<>(List.of(DR));
    for (int host = 3; host < 12; host++) {
      routers.add(router(host, random.nextInt(2), random.nextInt(2), random.nextInt(6)));
    }
    CandidateList first = CandidateList.build(DEFAULTS, DR, routers, room);
    Collections.shuffle(routers, random);
    assertThat(CandidateList.build(DEFAULTS, DR, routers, room)).isEqualTo(first);
  }

  @Test
  void namesAMaskOfTheOtherFamilyEvenWithNobodyToList() {
    DrlbConfig config = DrlbConfig.builder().groupMask(Address.parse("ffff::")).build();
    DrlbRouter dr = router(1, 1, 0, 0);

    assertThatIllegalArgumentException()
        .isThrownBy(() -> CandidateList.build(config, dr, List.of(), 10))
        .withMessage("groupMask is ffff::; it must be IPv4");
  }

  @Test
  void listsDifferWhenTheirCandidatesOrTheNumberTrimmedDo() {
    DrlbRouter dr = router(1, 1, 0, 0);
    DrlbRouter peer = router(2, 1, 0, 0);
    CandidateList trimmed = CandidateList.build(DEFAULTS, dr, List.of(dr, peer), 1);

    assertThat(trimmed)
        .isEqualTo(CandidateList.build(DEFAULTS, dr, List.of(peer, dr), 1))
        .hasSameHashCodeAs(CandidateList.build(DEFAULTS, dr, List.of(peer, dr), 1))
        .isNotEqualTo(CandidateList.build(DEFAULTS, dr, List.of(dr), 1))
        .isNotEqualTo(CandidateList.build(DEFAULTS, peer, List.of(dr, peer), 1));
    assertThat(trimmed.toString()).contains("192.0.2.1", "trimmed=1");
  }
}
