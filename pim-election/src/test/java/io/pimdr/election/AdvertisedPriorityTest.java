package io.pimdr.election;

import static io.pimdr.election.Routers.SECOND;
import static io.pimdr.election.Routers.legacy;
import static io.pimdr.election.Routers.standard;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class AdvertisedPriorityTest extends EngineFixture {
  private static ElectionConfig.Builder delayed() {
    return config().startupDelay(Duration.ofSeconds(60));
  }

  @Test
  void startupDelayAdvertisesZeroUntilItEnds() {
    start(delayed());
    hear(legacy(9, 5));
    pass(60 * SECOND - 1);
    assertThat(engine.advertisedPriority()).isZero();
    assertThat(engine.isInStartupDelay()).isTrue();
    assertThat(engine.roles()).isEqualTo(standard(9, 0));

    pass(1);
    assertThat(engine.advertisedPriority()).isEqualTo(20);
    assertThat(outputs)
        .endsWith("DR 192.0.2.2, BDR 192.0.2.9 (standard): 192.0.2.2 ended its start-up", "hello");
  }

  @Test
  void delayEndsOnSeeingThatWeWouldHaveNoRole() {
    start(delayed());
    hear(legacy(8, 30));
    assertThat(engine.isInStartupDelay()).as("we would be BDR").isTrue();

    hear(legacy(9, 30));
    assertThat(engine.isInStartupDelay()).isFalse();
    assertThat(engine.advertisedPriority()).isEqualTo(20);
  }

  @Test
  void delayEndsWhenAllAreAtZeroAndAllHaveHadTimeToAnswer() {
    start(delayed());
    hear(legacy(9, 0));
    pass(5 * SECOND);
    assertThat(engine.isInStartupDelay()).isTrue();

    pass(SECOND);
    assertThat(engine.roles()).isEqualTo(standard(2, 0));
  }

  @Test
  void delayEndsWhenTheLastOtherRouterGoes() {
    start(delayed());
    hear(legacy(9, 5));
    pass(20 * SECOND);
    hear(legacy(9, 5).withHoldtime(0));
    assertThat(engine.advertisedPriority()).isEqualTo(20);
  }

  @Test
  void delayRunsOnWhileWeAreAloneOrDraining() {
    start(delayed().priority(0));
    pass(30 * SECOND);
    hear(legacy(9, 5));

    assertThat(engine.isInStartupDelay()).isTrue();
  }

  @Test
  void stickyPriorityKeepsTheRoleFromABetterLegacyRouter() {
    start(config().sticky(false).stickyPriority(1024L));
    pass(6 * SECOND);
    hear(legacy(9, 30));

    assertThat(engine.advertisedPriority()).isEqualTo(1024);
    assertThat(engine.roles()).isEqualTo(standard(2, 9));
  }

  @Test
  void newcomerDoesNotRaiseItsPriorityBeforeItCanHaveHeardTheDr() {
    start(config().sticky(false).stickyPriority(1024L));
    pass(5 * SECOND);
    assertThat(engine.advertisedPriority()).isEqualTo(20);

    hear(legacy(1, 1024));
    pass(60 * SECOND);
    assertThat(engine.roles()).isEqualTo(standard(1, 2));
    assertThat(engine.advertisedPriority()).isEqualTo(20);
  }

  @Test
  void stickyPriorityEndsWithTheRoleAndGivesWayToADrain() {
    start(config().sticky(false).stickyPriority(1024L));
    pass(6 * SECOND);
    hear(legacy(8, 30));
    hear(legacy(9, 2000));
    assertThat(engine.advertisedPriority()).isEqualTo(20);
    assertThat(engine.roles()).isEqualTo(standard(9, 8));

    hear(legacy(8, 0));
    hear(legacy(9, 1));
    engine.reconfigure(now, config().sticky(false).stickyPriority(1024L).priority(0).build());
    assertThat(engine.roles()).isEqualTo(standard(9, 0));
  }
}
