package io.pimdr.election;

import static io.pimdr.election.Routers.SECOND;
import static io.pimdr.election.Routers.claiming;
import static io.pimdr.election.Routers.ip;
import static io.pimdr.election.Routers.legacy;
import static io.pimdr.election.Routers.naming;
import static io.pimdr.election.Routers.standard;
import static io.pimdr.election.Routers.sticky;
import static io.pimdr.election.Routers.waiting;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.pimdr.codec.Address;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ElectionEngineTest extends EngineFixture {
  @Test
  void betterRouterThatJoinsBecomesBackup() {
    startAsDr();
    hear(waiting(1, 30));
    hear(naming(1, 30, 2));

    assertThat(outputs)
        .containsExactly(
            "up: 192.0.2.1 appeared",
            "DR 192.0.2.2, BDR 192.0.2.1 (sticky): 192.0.2.1 settled",
            "hello");
    assertThat(engine.roles().isBdr(ip(1))).isTrue();
    assertThat(engine.roles().isBdr(ip(2))).isFalse();
  }

  @Test
  void backupTakesOverWhenTheHoldtimeEnds() {
    start(config().waitTime(Duration.ZERO));
    hear(claiming(1, 30).withHoldtime(100));
    hear(naming(3, 10, 1).withHoldtime(200));
    pass(50 * SECOND);
    hear(claiming(1, 30).withHoldtime(100));
    outputs.clear();

    pass(100 * SECOND - 1);
    assertThat(engine.expiration(now, ip(1))).hasValue(Duration.ofNanos(1));
    assertThat(outputs).isEmpty();
    pass(1);
    assertThat(outputs)
        .containsExactly(
            "down: 192.0.2.1 lost: holdtime expired",
            "DR 192.0.2.2, BDR 192.0.2.3 (sticky): 192.0.2.1 lost: holdtime expired",
            "hello");
    pass(50 * SECOND);
    assertThat(engine.neighbors()).isEmpty();
  }

  @Test
  void routersThatExpireTogetherAreNeverElected() {
    start(config().waitTime(Duration.ZERO));
    hear(naming(3, 25, 1).withHoldtime(10));
    hear(claiming(1, 30).withHoldtime(10));
    pass(0);
    outputs.clear();
    pass(10 * SECOND);

    assertThat(outputs)
        .filteredOn(line -> line.startsWith("DR"))
        .containsExactly("DR 192.0.2.2, BDR none (sticky): 192.0.2.1 lost: holdtime expired");
  }

  @Test
  void helloWithoutHoldtimeGetsTheDefault() {
    start(config().defaultHoldtime(Duration.ofSeconds(14)));
    engine.helloReceived(now, Advertisement.of(ip(9)));

    assertThat(engine.expiration(now, ip(9))).hasValue(Duration.ofSeconds(14));
  }

  @Test
  void holdtimeFfffNeverEnds() {
    startAsDr();
    hear(waiting(1, 30).withHoldtime(1));
    hear(waiting(1, 30).withHoldtime(0xffff));
    pass(200_000 * SECOND);

    assertThat(engine.neighbors()).hasSize(1);
    assertThat(engine.expiration(now, ip(1))).isEmpty();
  }

  @Test
  void goodbyeDeletesANeighborAndChangesNothingFromAStranger() {
    startAsDr();
    assertThat(engine.helloReceived(now, legacy(9, 99).withHoldtime(0))).isTrue();
    engine.neighborLost(now, ip(9), Reason.Cause.BFD_TIMEOUT);
    assertThat(outputs).isEmpty();

    hear(waiting(1, 30));
    hear(waiting(1, 30).withHoldtime(0));
    assertThat(outputs).endsWith("down: 192.0.2.1 lost: said goodbye");
  }

  @Test
  void restartedDrLosesTheRoleAtItsFirstHello() {
    start(config().waitTime(Duration.ZERO));
    hear(claiming(1, 30).withGenerationId(1));
    hear(naming(3, 10, 1));
    pass(0);
    outputs.clear();
    hear(waiting(1, 30).withGenerationId(2));

    assertThat(outputs)
        .containsExactly(
            "up: 192.0.2.1 restarted",
            "DR 192.0.2.2, BDR 192.0.2.3 (sticky): 192.0.2.1 restarted",
            "hello");
  }

  @Test
  void legacyRouterSuspendsStickinessWhichResumesWithTheSameDr() {
    startAsDr();
    hear(naming(1, 30, 2));
    hear(legacy(9, 5));
    assertThat(engine.roles()).isEqualTo(standard(1, 2));

    hear(claiming(1, 30));
    outputs.clear();
    engine.neighborLost(now, ip(9), Reason.Cause.BFD_TIMEOUT);
    assertThat(engine.roles()).isEqualTo(sticky(1, 2));
    assertThat(outputs)
        .last()
        .isEqualTo(
            "DR 192.0.2.1, BDR 192.0.2.2 (sticky): 192.0.2.9 lost: BFD detection time expired");
  }

  @Test
  void newRivalClaimantIsAnsweredOnce() {
    startAsDr();
    hear(naming(3, 10, 2));
    outputs.clear();
    hear(claiming(3, 10));
    hear(claiming(3, 10).withHoldtime(50));

    assertThat(outputs).containsExactly("hello");
  }

  @Test
  void reasonsNameWhatChanged() {
    startAsDr();
    hear(naming(1, 30, 2));
    outputs.clear();
    hear(claiming(1, 30));
    hear(claiming(1, 0));
    hear(legacy(1, 0));

    assertThat(outputs)
        .filteredOn(line -> line.startsWith("DR"))
        .containsExactly(
            "DR 192.0.2.1, BDR 192.0.2.2 (sticky): 192.0.2.1 claims the DR role",
            "DR 192.0.2.2, BDR none (sticky): 192.0.2.1 changed its priority",
            "DR 192.0.2.2, BDR none (standard): 192.0.2.1 changed its DR Address option");
  }

  @Test
  void lowerPriorityIsAnnouncedAndKeepsTheRoleUntilItIsZero() {
    startAsDr();
    hear(naming(3, 10, 2));
    outputs.clear();
    engine.reconfigure(now, config().priority(1).build());
    assertThat(outputs).containsExactly("hello");
    assertThat(engine.advertisedPriority()).isEqualTo(1);

    engine.reconfigure(now, config().priority(0).build());
    assertThat(outputs).contains("DR 192.0.2.3, BDR none (sticky): 192.0.2.2 changed its priority");
  }

  @Test
  void withoutTheStickyElectionWeAreDrAtOnceAndPreempted() {
    start(config().sticky(false));
    assertThat(engine.roles()).isEqualTo(standard(2, 0));

    hear(waiting(1, 30));
    assertThat(engine.roles()).isEqualTo(standard(1, 2));
    assertThat(outputs).doesNotContain("hello");
  }

  @Test
  void drKeepsItsClaimUnderANewAddress() {
    startAsDr();
    hear(naming(1, 30, 2));
    hear(waiting(8, 30));
    engine.changeAddress(now, ip(7));
    assertThat(outputs)
        .contains("DR 192.0.2.7, BDR 192.0.2.1 (sticky): 192.0.2.7 is our new address");

    engine.changeAddress(now, ip(8));
    assertThat(engine.roles()).isEqualTo(sticky(8, 1));
    assertThat(engine.neighbors()).extracting(Advertisement::address).containsExactly(ip(1));
  }

  @Test
  void refusesOurOwnAddressAndOneNeighborTooMany() {
    start(config().maxNeighbors(1));

    assertThat(engine.helloReceived(now, waiting(2, 1))).isFalse();
    assertThat(engine.helloReceived(now, waiting(3, 1))).isTrue();
    assertThat(engine.helloReceived(now, waiting(4, 1))).isFalse();
    assertThat(engine.helloReceived(now, waiting(3, 2))).isTrue();
    assertThat(engine.neighbors()).containsExactly(waiting(3, 2));
  }

  @Test
  void inputFromTheSinkIsRefusedAndTheEngineGoesOn() {
    engine =
        ElectionEngine.start(now, ip(2), config().build(), (roles, why) -> engine.advance(now));

    assertThatIllegalStateException()
        .isThrownBy(() -> hear(legacy(1, 30)))
        .withMessageContaining("from its own sink");
    assertThat(engine.helloReceived(now, legacy(1, 30))).isTrue();
    assertThat(engine.roles()).isEqualTo(standard(1, 2));
  }

  @Test
  void settingsSurviveACopyAndMistakesAreNamed() {
    ElectionConfig config =
        config()
            .sticky(false)
            .defaultHoldtime(Duration.ofSeconds(7))
            .waitTime(Duration.ofSeconds(8))
            .startupDelay(Duration.ofSeconds(9))
            .stickyPriority(21L)
            .maxNeighbors(3)
            .build();

    assertThat(config.toBuilder().build()).usingRecursiveComparison().isEqualTo(config);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> config().stickyPriority(20L).build())
        .withMessage("stickyPriority is 20; it must be above priority, which is 20");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> config().waitTime(Duration.ofMillis(-5)).build())
        .withMessage("waitTime is -5ms; it must be from 0s to 65535s");
  }

  @Test
  void repeatedHelloKeepsADefaultOrEndlessHoldtime() {
    startAsDr();
    for (int i = 0; i < 2; i++) {
      pass(SECOND);
      engine.helloReceived(now, waiting(1, 30));
      engine.helloReceived(now, waiting(3, 30).withHoldtime(0xffff));
    }

    assertThat(engine.expiration(now, ip(1))).hasValue(Duration.ofSeconds(105));
    assertThat(engine.expiration(now, ip(3))).isEmpty();
  }

  @Test
  void rivalIsAnsweredWhenItNewlyClaimsAndNotWhileItGoesOnClaiming() {
    startAsDr();
    hear(naming(1, 10, 2));
    outputs.clear();
    hear(claiming(1, 10));
    hear(claiming(1, 11));

    assertThat(outputs).containsExactly("hello");
  }

  @Test
  void sourceThatIsNotUnicastIsRefused() {
    startAsDr();

    assertThat(engine.helloReceived(now, Advertisement.of(Address.parse("224.0.0.13")))).isFalse();
    assertThat(engine.helloReceived(now, Advertisement.of(Address.parse("0.0.0.0")))).isFalse();
    assertThat(outputs).isEmpty();
  }

  @Test
  void neighborIsLostOnlyForACauseThatIsALoss() {
    startAsDr();

    assertThatIllegalArgumentException()
        .isThrownBy(() -> engine.neighborLost(now, ip(1), Reason.Cause.APPEARED))
        .withMessageContaining("APPEARED");
  }

  @Test
  void sinkMaySendTheHelloThatItIsAskedFor() {
    engine =
        ElectionEngine.start(
            now, ip(2), config().build(), (roles, reason) -> engine.helloSent(now));
    pass(105 * SECOND);

    assertThat(engine.roles().isDr(ip(2))).isTrue();
  }

  @Test
  void settingsAreValues() {
    List<ElectionConfig> configs =
        Stream.of(
                config(),
                config().priority(3),
                config().sticky(false),
                config().defaultHoldtime(Duration.ofSeconds(9)),
                config().waitTime(Duration.ZERO),
                config().startupDelay(Duration.ofSeconds(9)),
                config().stickyPriority(99L),
                config().maxNeighbors(9))
            .map(ElectionConfig.Builder::build)
            .toList();

    assertThat(configs)
        .doesNotHaveDuplicates()
        .allSatisfy(
            each -> assertThat(each.toBuilder().build()).isEqualTo(each).hasSameHashCodeAs(each));
    assertThat(configs.get(1).toString()).contains("priority=3");
  }
}
