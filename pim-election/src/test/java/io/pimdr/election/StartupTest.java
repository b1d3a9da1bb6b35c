package io.pimdr.election;

import static io.pimdr.election.Routers.MILLISECOND;
import static io.pimdr.election.Routers.SECOND;
import static io.pimdr.election.Routers.claiming;
import static io.pimdr.election.Routers.ip;
import static io.pimdr.election.Routers.legacy;
import static io.pimdr.election.Routers.naming;
import static io.pimdr.election.Routers.standard;
import static io.pimdr.election.Routers.sticky;
import static io.pimdr.election.Routers.waiting;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class StartupTest extends EngineFixture {
  @Test
  void waitsForTheDefaultHoldtimeAndLeavesTheDrInPlace() {
    start(config());
    hear(claiming(3, 10));
    pass(105 * SECOND - 1);
    assertThat(engine.isWaiting()).isTrue();
    assertThat(engine.roles()).isEqualTo(Roles.NONE);

    pass(1);
    assertThat(engine.isWaiting()).isFalse();
    assertThat(outputs)
        .endsWith("DR 192.0.2.3, BDR 192.0.2.2 (sticky): 192.0.2.2 ended its wait", "hello");
  }

  @Test
  void newWaitCountsFromTheStart() {
    start(config());
    pass(20 * SECOND);
    engine.reconfigure(now, config().waitTime(Duration.ofSeconds(21)).build());
    pass(SECOND);

    assertThat(engine.roles()).isEqualTo(sticky(2, 0));
  }

  private void nominateRouter1() {
    start(config());
    hear(waiting(1, 30).withGenerationId(1));
    hear(waiting(3, 10));
    pass(105 * SECOND);
  }

  @Test
  void coldStartNamesTheBestRouterThoughItIsWaiting() {
    nominateRouter1();
    assertThat(engine.roles()).isEqualTo(sticky(1, 2));

    hear(naming(3, 10, 1));
    assertThat(engine.roles()).isEqualTo(sticky(1, 2));
  }

  @Test
  void nominationEndsWhenTheNomineeRestarts() {
    nominateRouter1();
    hear(waiting(1, 30).withGenerationId(2));

    assertThat(engine.roles()).isEqualTo(sticky(2, 0));
  }

  @Test
  void nominationEndsWhenTheNomineeVanishes() {
    nominateRouter1();
    hear(waiting(1, 30).withHoldtime(0));

    assertThat(engine.roles()).isEqualTo(sticky(2, 0));
  }

  @Test
  void nominationEndsWhenTheNomineeSettles() {
    nominateRouter1();
    hear(naming(1, 5, 9).withGenerationId(1));

    assertThat(engine.roles()).isEqualTo(sticky(2, 1));
  }

  @Test
  void nominationEndsWhenAClaimantAppears() {
    nominateRouter1();
    hear(claiming(3, 10));

    assertThat(engine.roles()).isEqualTo(sticky(3, 2));
  }

  @Test
  void nominationEndsWhenALegacyRouterAppears() {
    nominateRouter1();
    hear(legacy(9, 99));

    assertThat(engine.roles()).isEqualTo(standard(9, 1));
  }

  @Test
  void withASettledNeighborThereIsNoColdStart() {
    start(config());
    hear(waiting(1, 30));
    hear(naming(3, 10, 9));
    pass(105 * SECOND);

    assertThat(engine.roles()).isEqualTo(sticky(2, 3));
  }

  @Test
  void namedRouterClaimsButNotOnHellosAboutItsPreviousLife() {
    engine = ElectionEngine.start(now, ip(2), config().build(), this);
    pass(SECOND);
    hear(naming(1, 30, 2));
    engine.helloSent(now);
    pass(100 * MILLISECOND);
    engine.helloSent(now);
    hear(naming(1, 30, 2));
    assertThat(engine.isWaiting()).isTrue();

    pass(1);
    hear(naming(1, 30, 2));
    assertThat(engine.roles()).isEqualTo(sticky(2, 1));
  }

  @Test
  void namedRouterWaitsWhileAClaimantIsInSight() {
    start(config());
    pass(SECOND);
    hear(claiming(1, 30));
    hear(naming(3, 10, 2));
    hear(naming(4, 10, 2));
    assertThat(engine.isWaiting()).isTrue();

    hear(naming(3, 10, 1));
    hear(naming(4, 10, 2).withHoldtime(0));
    hear(claiming(1, 30).withHoldtime(0));
    assertThat(engine.isWaiting()).as("nobody names us any more").isTrue();
  }

  @Test
  void orphanSettlesWhenTheDrDrains() {
    start(config());
    hear(claiming(1, 30));
    hear(claiming(1, 0));

    assertThat(engine.roles()).isEqualTo(sticky(2, 0));
  }

  @Test
  void orphanTakesTheRoleFromARestartedDr() {
    start(config());
    hear(claiming(1, 30).withGenerationId(1));
    hear(waiting(1, 30).withGenerationId(2));

    assertThat(engine.roles()).isEqualTo(sticky(2, 0));
  }

  @Test
  void orphanWithPriorityZeroGoesOnWaiting() {
    start(config().priority(0));
    hear(claiming(1, 30));
    hear(claiming(1, 30).withHoldtime(0));

    assertThat(engine.isWaiting()).isTrue();
  }

  @Test
  void nobodyWaitsBesideALegacyRouter() {
    start(config());
    hear(legacy(9, 5));

    assertThat(engine.roles()).isEqualTo(standard(2, 9));
  }

  @Test
  void helloThatNamesANewAddressMayBeAboutItsPreviousHolder() {
    start(config());
    pass(SECOND);
    engine.changeAddress(now, ip(7));
    hear(naming(1, 30, 7));

    assertThat(engine.isWaiting()).isTrue();
  }

  @Test
  void beingNamedUnderAnOldAddressDoesNotCount() {
    start(config());
    pass(SECOND);
    hear(claiming(1, 30));
    hear(naming(3, 10, 2));
    engine.changeAddress(now, ip(7));
    hear(claiming(1, 30).withHoldtime(0));

    assertThat(engine.isWaiting()).isTrue();
  }
}
