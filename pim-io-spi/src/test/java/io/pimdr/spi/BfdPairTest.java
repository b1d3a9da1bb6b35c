package io.pimdr.spi;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.bfd.BfdAuthentication;
import io.pimdr.bfd.BfdConfig;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimEvent;
import io.pimdr.core.PimInterface;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Two real interfaces that watch each other through the fast path. */
class BfdPairTest {
  private final VirtualTimer timer = new VirtualTimer();
  private final PimRouter router =
      PimRouter.builder().random(new SplittableRandom(1)::split).onLoop(timer);

  private static PimConfig.Builder config(BfdConfig.Mode mode) {
    return PimConfig.builder().bfd(BfdConfig.builder().mode(mode).build());
  }

  private void authenticate(Host host, BfdAuthentication keys) {
    host.lan.apply(
        (pim, now) -> {
          BfdConfig bfd = pim.config().bfd().orElseThrow().toBuilder().authentication(keys).build();
          pim.reconfigure(now, pim.config().toBuilder().bfd(bfd).build());
        });
  }

  private void assertDeathIsNoticed(Host dying) {
    assertThat(dying.peer.lan.view().isNeighbor(dying.address)).isTrue();
    dying.cut = true;
    timer.pass(ofMillis(300));
    assertThat(dying.peer.lan.view().isNeighbor(dying.address)).isFalse();
  }

  @ParameterizedTest
  @CsvSource({
    "MULTIPOINT, MULTIPOINT",
    "POINT_TO_POINT, POINT_TO_POINT",
    "AUTO, AUTO",
    "AUTO, MULTIPOINT",
    "MULTIPOINT, AUTO",
    "AUTO, POINT_TO_POINT",
    "POINT_TO_POINT, AUTO"
  })
  void ordinaryLifeRaisesNoAlarmAndEndsProtected(BfdConfig.Mode first, BfdConfig.Mode second) {
    Host a = new Host(router, "a", "192.0.2.2", config(first));
    timer.pass(ofSeconds(17));
    Host b = new Host(router, "b", "192.0.2.1", config(second)).beside(a);
    timer.pass(ofSeconds(200));
    a.lan.apply(PimInterface::drain);
    timer.pass(ofSeconds(60));
    a.lan.apply(PimInterface::resume);
    timer.pass(ofSeconds(60));
    byte[] state = b.lan.call((pim, now) -> pim.suspend(now, 0, ofSeconds(100))).join();
    timer.pass(ofSeconds(80));
    b.lan.apply((pim, now) -> assertThat(pim.startWarm(now, 80_000, state)).isEmpty());
    timer.pass(ofSeconds(60));

    assertThat(a.events).doesNotHaveAnyElementsOfTypes(PimEvent.NeighborDown.class);
    assertThat(a.events).doesNotHaveAnyElementsOfTypes(PimEvent.Notice.class);
    assertThat(b.events).doesNotHaveAnyElementsOfTypes(PimEvent.Notice.class);
    assertDeathIsNoticed(b);
  }

  @ParameterizedTest
  @CsvSource({"MULTIPOINT", "POINT_TO_POINT"})
  void authenticationGoesOnAndOffOneRouterAtATimeWithNoFlap(BfdConfig.Mode mode) {
    Host a = new Host(router, "a", "192.0.2.2", config(mode));
    Host b = new Host(router, "b", "192.0.2.1", config(mode)).beside(a);
    BfdAuthentication keys =
        BfdAuthentication.builder(BfdAuthentication.Type.METICULOUS_KEYED_SHA1).key(1, "k").build();
    timer.pass(ofSeconds(130));
    List<PimEvent> before = new ArrayList<>(b.events);

    for (BfdAuthentication step : new BfdAuthentication[] {keys, null, keys}) {
      for (Host host : List.of(a, b)) {
        authenticate(host, step);
        timer.pass(ofSeconds(60));
      }
    }

    assertThat(a.events).doesNotHaveAnyElementsOfTypes(PimEvent.NeighborDown.class);
    assertThat(b.events.subList(before.size(), b.events.size()))
        .doesNotHaveAnyElementsOfTypes(PimEvent.NeighborDown.class, PimEvent.RolesChanged.class);
    assertDeathIsNoticed(a);
  }

  @Test
  void autoRouterThatIsNoHeadIsStillWatched() {
    PimConfig.Builder shy = config(BfdConfig.Mode.AUTO).bfdHead(PimConfig.BfdHead.NEVER);
    Host a = new Host(router, "a", "192.0.2.2", shy);
    new Host(router, "b", "192.0.2.1", config(BfdConfig.Mode.AUTO)).beside(a);
    timer.pass(ofSeconds(130));

    assertDeathIsNoticed(a);
  }
}
