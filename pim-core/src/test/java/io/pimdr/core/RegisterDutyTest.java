package io.pimdr.core;

import static io.pimdr.core.FlowState.FORWARD;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.HelloOption;
import io.pimdr.codec.internal.Claim;
import io.pimdr.codec.internal.Claim.Role;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Two routers may send Registers for a moment, but never none. */
class RegisterDutyTest extends ClaimsFixture {
  private Claim duty() {
    letNeighborsAnswer();
    return requireNonNull(lastPacket().registerDuty());
  }

  @Test
  void oldDrRegistersUntilItsSuccessorClaimsTheDutyWithAHigherNumber() {
    own(config());
    hear(1, legacy(30, CLAIMS));
    pass(300 * SECOND);
    assertThat(duty().role()).isEqualTo(Role.COVER);
    long ours = duty().number();
    hearDuty(1, Role.OWNER, ours - 1);
    assertThat(registering).isTrue();

    hearDuty(1, Role.OWNER, ours + 1);
    assertThat(registering).isFalse();
    assertThat(lastPacket().registerDuty()).isNull();
  }

  @Test
  void newDrClaimsTheDutyAfterThePlaneHasItAndGetsAboveTheOldOne() {
    back();
    assertThat(registering).isFalse();
    hear(1, naming(0, ip(2), CLAIMS));
    assertThat(order).containsSubsequence("register", "commit", "claims");
    assertThat(duty().role()).isEqualTo(Role.OWNER);

    hearDuty(1, Role.DRAINING, 7_000);
    assertThat(duty().number()).isGreaterThan(7_000);
  }

  @Test
  void drRegistersWhoeverElseClaimsTo() {
    own(config());
    hearDuty(3, Role.OWNER, 7_000);

    assertThat(registering).isTrue();
  }

  @Test
  void drainGivesTheDutyUpLast() {
    own(config(), SG);
    pim.drain(now);
    hearDuty(3, Role.OWNER, 7_000);
    pass(300 * SECOND);
    assertThat(registering).as("the drain is blocked").isTrue();

    tell(3, owns(SG));
    assertThat(registering).as("the other's claim to the duty is old").isTrue();

    hearDuty(3, Role.OWNER, 8_000);
    assertThat(registering).isFalse();
  }

  @Test
  void drainWithNoFlowsWaitsForTheDuty() {
    own(config());
    pim.drain(now);
    pass(5 * SECOND);
    assertThat(pim.drainStatus()).isEqualTo(DrainStatus.DRAINING);

    hearDuty(3, Role.OWNER, 7_000);
    assertThat(pim.drainStatus()).isEqualTo(DrainStatus.DRAINED);
  }

  @Test
  void drOfAnotherMakeGetsARoundTripToBegin() {
    startAsDr(config());
    addReady(SG);
    hear(9, legacy(30));
    pass(ROUND_TRIP - 1);
    assertThat(registering).isTrue();

    pass(1);
    assertThat(registering).isFalse();
    assertThat(state(SG)).isEqualTo(FORWARD);
  }

  @Test
  void drThatNeverHearsUsIsPresumedToRegister() {
    own(config());
    hear(1, legacy(30, CLAIMS));
    peer(1).mute = true;
    pass(3 * SECOND);
    assertThat(registering).isTrue();

    pass(10 * SECOND);
    assertThat(registering).as("it may be dead").isTrue();

    hear(1, legacy(30, CLAIMS));
    pass(SECOND);
    assertThat(registering).isFalse();
  }

  @Test
  void plainRouterStopsRegisteringWithTheRole() {
    startAsDr(PimConfig.rfc7761Builder().priority(20));
    assertThat(registering).isTrue();
    hear(9, legacy(30));

    assertThat(registering).isFalse();
  }

  @Test
  void drWithNoUplinkIsNotPresumedToRegisterThoughItNeverHearsUs() {
    List<HelloOption> hello = legacy(30, new HelloOption.Opaque(65102, new byte[] {0x38, 0}));
    own(config());
    hear(1, hello);
    peer(1).mute = true;
    pass(20 * SECOND);
    hear(1, hello);
    pass(SECOND);

    assertThat(registering).isTrue();
  }

  @Test
  void routerWithNoUplinkClaimsNoDuty() {
    own(config());
    hear(3, naming(0, ip(2), CLAIMS));
    pim.setUplink(now, false);
    pass(SECOND);

    assertThat(lastPacket().registerDuty()).isNull();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void weRegisterForADrWithNoUplinkUnlessAnotherDoes(boolean another) {
    start(config().priority(0));
    hear(3, naming(1, ip(3), CLAIMS));
    hear(1, naming(0, ip(3), CLAIMS));
    pass(200 * SECOND);
    if (another) {
      hearDuty(1, Role.COVER, 7_000);
    }
    hear(3, naming(0, ip(3), new HelloOption.Opaque(65102, new byte[] {0x38, 0})));

    assertThat(pim.roles().dr()).hasValue(ip(3));
    assertThat(registering).isEqualTo(!another);
  }
}
