package io.pimdr.core;

import static io.pimdr.core.FlowState.FORWARD;
import static io.pimdr.core.FlowState.STANDBY;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.internal.Claim.Role;
import io.pimdr.codec.internal.ClaimsPacket.Statement;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** We stop only for a higher number from a router that ranks better. */
class ClaimRuleTest extends ClaimsFixture {
  /** Delivers SG in a role, with preference 110 and metric 20, and returns our claim's number. */
  private long deliver(Role role) {
    if (role == Role.COVER) {
      back(SG);
      meet(3, naming(5, ip(1), CLAIMS));
      tell(1, withdraws(SG));
    } else {
      own(config());
      meet(1, naming(5, ip(2), CLAIMS));
      addReady(SG);
    }
    if (role == Role.DRAINING) {
      pim.drain(now);
    }
    assertThat(said()).endsWith(claim(SG, role, ROUTE));
    long number = numberOf(SG);
    forget();
    return number;
  }

  @ParameterizedTest
  @CsvSource({
    // Our role; their address, role and metric; whether they rank better.
    "OWNER,    1, OWNER,    19, true",
    "OWNER,    3, OWNER,    21, false",
    "OWNER,    3, OWNER,    20, true",
    "OWNER,    1, OWNER,    20, false",
    "OWNER,    3, COVER,    19, false",
    "COVER,    1, OWNER,    21, true",
    "COVER,    3, COVER,    20, true",
    "COVER,    1, COVER,    20, false",
    "COVER,    3, DRAINING, 19, false",
    "DRAINING, 1, COVER,    21, true",
    "DRAINING, 1, DRAINING, 20, false"
  })
  void rankIsByRoleRouteAndAddressButOnlyAHigherNumberStopsUs(
      Role ourRole, int router, Role role, int metric, boolean better) {
    Statement theirs = claim(SG, role, new AssertMetric(false, 110, metric));
    long ours = deliver(ourRole);
    tell(router, numbered(ours - 1, theirs));
    assertThat(state(SG)).isEqualTo(FORWARD);
    assertThat(numberOf(SG)).as("repeated, so that it stops or claims again").isEqualTo(ours);

    forget();
    tell(router, numbered(ours + 100, theirs));
    if (better) {
      assertThat(state(SG)).isNotEqualTo(FORWARD);
      assertThat(said()).containsExactly(releases(SG));
    } else {
      assertThat(state(SG)).isEqualTo(FORWARD);
      assertThat(numberOf(SG)).isGreaterThan(ours + 100);
    }
  }

  @ParameterizedTest
  @CsvSource({"1, FORWARD", "3, STANDBY"})
  void ofEqualNumbersThatOfTheHigherAddressIsHigher(int router, FlowState expected) {
    tell(router, numbered(deliver(Role.OWNER), owns(SG, BETTER)));

    assertThat(state(SG)).isEqualTo(expected);
  }

  @Test
  void newClaimIsAboveThoseToFlowsThatWeDoNotHave() {
    own(config());
    tell(3, numbered(7_000, owns(flow(2))));
    addReady(SG);

    assertThat(numberOf(SG)).isGreaterThan(7_000);
    assertThat(pim.flowStatus(flow(2))).isEmpty();
  }

  @Test
  void weRelyOnTheHighestClaimThatWeHaveHeard() {
    back(SG);
    meet(3, naming(5, ip(1), CLAIMS));
    meet(4, naming(5, ip(1), CLAIMS));
    tell(3, numbered(7_000, covers(SG)));
    tell(4, numbered(6_999, covers(SG)));
    tell(1, withdraws(SG));
    tell(4, withdraws(SG));
    assertThat(state(SG)).isEqualTo(STANDBY);

    tell(3, withdraws(SG));
    assertThat(state(SG)).isEqualTo(FORWARD);
  }

  @Test
  void ownerThatWasOutrankedContestsAgainWithABetterRoute() {
    own(config(), SG);
    tell(3, numbered(7_000, owns(SG)));
    assertThat(state(SG)).isEqualTo(STANDBY);

    pim.treeReady(now, SG, 1, 1);
    assertThat(said()).endsWith(owns(SG, BETTER));
    assertThat(numberOf(SG)).isGreaterThan(7_000);
  }
}
