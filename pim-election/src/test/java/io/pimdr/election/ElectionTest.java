package io.pimdr.election;

import static io.pimdr.election.Routers.claiming;
import static io.pimdr.election.Routers.ip;
import static io.pimdr.election.Routers.legacy;
import static io.pimdr.election.Routers.naming;
import static io.pimdr.election.Routers.standard;
import static io.pimdr.election.Routers.sticky;
import static io.pimdr.election.Routers.waiting;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption.DrAddress;
import io.pimdr.codec.HelloOption.DrPriority;
import io.pimdr.codec.HelloOption.GenerationId;
import io.pimdr.codec.HelloOption.Holdtime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class ElectionTest {
  private static Roles elect(Advertisement... routers) {
    return Election.elect(List.of(routers));
  }

  @Test
  void standardElectionGoesByPriorityThenAddress() {
    assertThat(elect(legacy(1, 9), legacy(2, 5), legacy(200, 5))).isEqualTo(standard(1, 200));
  }

  @Test
  void prioritiesAreUnsigned() {
    Advertisement best = legacy(1, 4294967294L);

    assertThat(elect(legacy(3, 1), legacy(2, 2147483648L), best)).isEqualTo(standard(1, 2));
    assertThat(best).hasToString("192.0.2.1[priority=4294967294, dr=absent]");
  }

  @Test
  void oneMissingPriorityMakesAddressesDecide() {
    assertThat(elect(legacy(1, 30), Advertisement.of(ip(2)), legacy(3, 0)))
        .isEqualTo(standard(3, 2));
  }

  @Test
  void claimantKeepsTheRoleFromBetterRouters() {
    assertThat(elect(naming(1, 30, 3), naming(2, 20, 3), claiming(3, 10))).isEqualTo(sticky(3, 1));
  }

  @Test
  void betterOfTwoClaimantsStays() {
    assertThat(elect(naming(1, 30, 3), claiming(2, 20), claiming(3, 10))).isEqualTo(sticky(2, 1));
  }

  @Test
  void beingNamedByOthersIsNoClaim() {
    assertThat(elect(waiting(1, 30), naming(2, 20, 1), naming(3, 10, 1))).isEqualTo(sticky(2, 3));
  }

  @Test
  void nameOfAnUnknownRouterIsIgnored() {
    assertThat(elect(naming(1, 30, 99), naming(2, 20, 99))).isEqualTo(sticky(1, 2));
  }

  @Test
  void waitingRoutersElectNobody() {
    assertThat(elect(waiting(1, 30), waiting(2, 20))).isEqualTo(Roles.NONE);
    assertThat(elect()).isEqualTo(Roles.NONE);
  }

  @Test
  void priorityZeroGivesUpTheClaimToAWillingRouter() {
    assertThat(elect(claiming(1, 0), naming(2, 1, 1))).isEqualTo(sticky(2, 0));
  }

  @Test
  void priorityZeroKeepsTheRoleWhileNoSettledRouterIsWilling() {
    assertThat(elect(claiming(1, 0), naming(2, 0, 1), waiting(3, 5))).isEqualTo(sticky(1, 0));
  }

  @Test
  void oneLegacyRouterPutsAllInTheStandardElection() {
    assertThat(elect(waiting(1, 30), claiming(3, 10), legacy(9, 5))).isEqualTo(standard(1, 3));
  }

  @Test
  void advertisementReadsAHello() {
    Hello hello =
        Hello.of(
            AddressFamily.IPV4,
            List.of(
                new Holdtime(7),
                new DrPriority(5),
                new GenerationId(9),
                new DrAddress(ip(1), true)));
    Advertisement read = Advertisement.of(ip(1), hello);
    Advertisement empty = Advertisement.of(ip(1), Hello.of(AddressFamily.IPV4, List.of()));

    assertThat(read)
        .isEqualTo(claiming(1, 5).withGenerationId(9).withHoldtime(7))
        .hasSameHashCodeAs(claiming(1, 5).withGenerationId(9).withHoldtime(7))
        .isNotEqualTo(read.withHoldtime(8));
    assertThat(read.holdtime()).hasValue(7);
    assertThat(read.generationId()).hasValue(9);
    assertThat(read.drAddress()).hasValue(ip(1));
    assertThat(empty.holdtime()).isEmpty();
    assertThat(empty.generationId()).isEmpty();
    assertThat(empty.priority()).isEmpty();
    assertThat(empty).hasToString("192.0.2.1[priority=absent, dr=absent]");
  }

  @Property(seed = "1")
  void orderOfNeighborsDoesNotMatter(
      @ForAll @Size(max = 7) List<@IntRange(max = 19) Integer> kinds, @ForAll long shuffle) {
    List<Advertisement> routers = new ArrayList<>();
    for (int kind : kinds) {
      int n = routers.size() + 1;
      Advertisement router = kind % 4 == 3 ? Advertisement.of(ip(n)) : legacy(n, kind % 4);
      List<Address> named = List.of(AddressFamily.IPV4.zero(), ip(n), ip(n), ip(1));
      routers.add(kind / 4 == 4 ? router : router.withDrAddress(named.get(kind / 4)));
    }
    Roles inOrder = Election.elect(routers);
    Collections.shuffle(routers, new Random(shuffle));

    assertThat(Election.elect(routers)).isEqualTo(inOrder);
  }

  @Test
  void refusesRoutersOfTwoFamilies() {
    List<Advertisement> routers =
        List.of(Routers.legacy(1, 1), Advertisement.of(Address.parse("fe80::1")));

    assertThatIllegalArgumentException()
        .isThrownBy(() -> Election.elect(routers))
        .withMessage("router is fe80::1; it must be IPv4");
  }
}
