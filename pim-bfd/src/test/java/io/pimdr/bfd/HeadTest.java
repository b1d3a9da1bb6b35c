package io.pimdr.bfd;

import static io.pimdr.bfd.Rig.FAST;
import static io.pimdr.bfd.Rig.MS;
import static io.pimdr.bfd.Rig.timers;
import static io.pimdr.codec.BfdControlPacket.Flag.POLL;
import static io.pimdr.codec.BfdState.ADMIN_DOWN;
import static io.pimdr.codec.BfdState.DOWN;
import static io.pimdr.codec.BfdState.UP;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.bfd.BfdEvent.Cause;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HeadTest {
  private static Rig upHead(BfdConfig config) {
    Rig rig = new Rig(config);
    rig.engine.startHead(rig.now());
    rig.run(config.multiplier() * config.interval().toNanos());
    rig.sent.clear();
    return rig;
  }

  @Test
  void sendsTheFieldsOfAHead() {
    Rig rig = new Rig();
    long discriminator = rig.engine.startHead(rig.now());
    rig.run(100 * MS);
    rig.engine.stopHead(rig.now());
    rig.run(100 * MS);
    String rest = "0318%08x00000000000027100000000000000000".formatted(discriminator);
    assertThat(rig.sent.stream().map(Rig.Sent::hex).distinct())
        .containsExactly("2043" + rest, "20c3" + rest, "2703" + rest);
    assertThat(rig.sent).extracting(Rig.Sent::to).containsOnly(Address.parse("224.0.0.13"));
    assertThat(rig.sent).extracting(Rig.Sent::port).containsOnly(rig.sent.get(0).port());
  }

  @Test
  void sendsToAllPimRoutersOnIpv6() {
    Rig rig = new Rig(AddressFamily.IPV6, FAST, BfdDiscriminators.create(), new Random(1));
    rig.engine.startHead(rig.now());
    assertThat(rig.sent.get(0).to()).isEqualTo(Address.parse("ff02::d"));
  }

  @Test
  void startsDownForOneDetectionTime() {
    Rig rig = new Rig();
    rig.engine.startHead(rig.now());
    rig.run(30 * MS - 1);
    assertThat(rig.packets()).hasSizeBetween(3, 4).allMatch(p -> p.state() == DOWN);
    rig.run(1);
    assertThat(rig.last().state()).isEqualTo(UP);
    assertThat(rig.causes()).containsExactly(Cause.HEAD_STARTED);
  }

  @Test
  void stopsWithAdminDownForOneDetectionTime() {
    Rig rig = upHead(FAST);
    rig.engine.stopHead(rig.now());
    assertThat(rig.sent).hasSize(1);
    rig.run(30 * MS - 1);
    assertThat(rig.status().state()).isEqualTo(ADMIN_DOWN);
    rig.run(1);
    assertThat(rig.engine.sessions()).isEmpty();
    rig.run(1000 * MS);
    assertThat(rig.packets()).hasSizeBetween(3, 4).allMatch(p -> p.state() == ADMIN_DOWN);
    assertThat(rig.failedAt).isEmpty();
  }

  @Test
  void aHeadStoppedWhileStartingNeverSaysUp() {
    Rig rig = new Rig();
    rig.engine.startHead(rig.now());
    rig.run(20 * MS);
    rig.engine.stopHead(rig.now());
    rig.run(100 * MS);
    assertThat(rig.packets()).noneMatch(p -> p.state() == UP);
  }

  @Test
  void eachHeadHasAFreshDiscriminator() {
    Rig rig = new Rig(FAST, () -> 0);
    long first = rig.engine.startHead(rig.now());
    assertThat(rig.engine.startHead(rig.now())).isEqualTo(first);
    rig.engine.stopHead(rig.now());
    long second = rig.engine.startHead(rig.now());
    assertThat(second).isNotEqualTo(first);
    assertThat(rig.engine.sessions())
        .extracting(BfdSessionStatus::state)
        .containsExactlyInAnyOrder(ADMIN_DOWN, DOWN);
    rig.engine.closeAll(rig.now());
    long third = rig.engine.startHead(rig.now());
    rig.engine.closeAll(rig.now());
    assertThat(rig.engine.startHead(rig.now())).isNotEqualTo(third);
  }

  @Test
  void stoppedHeadsAreBounded() {
    Rig rig = new Rig();
    for (int i = 0; i < 100; i++) {
      rig.engine.startHead(rig.now());
      rig.engine.stopHead(rig.now());
    }
    assertThat(rig.engine.sessions()).hasSize(4);
  }

  @ParameterizedTest
  @CsvSource({"10, 3, 1.0", "1, 3, 1.0", "10, 1, 0.9", "1, 1, 0.9", "3600000, 2, 1.0"})
  void jittersEachInterval(long millis, int multiplier, double most) {
    Rig rig = upHead(timers(millis, multiplier));
    rig.run(2000 * millis * MS);
    var shares = rig.gaps().stream().mapToDouble(gap -> gap / 1e6 / millis).summaryStatistics();
    assertThat(shares.getMin()).isBetween(0.75, 0.76);
    assertThat(shares.getMax()).isBetween(most - 0.01, most);
    assertThat(shares.getAverage() - (0.75 + most) / 2).isBetween(-0.01, 0.01);
    assertThat(rig.stalls).isZero();
  }

  @Test
  void announcesALongerIntervalAtTheOldRate() {
    Rig rig = upHead(FAST);
    rig.engine.reconfigure(rig.now(), timers(100, 3));
    rig.run(1000 * MS);
    assertThat(rig.sent.get(0).at()).isEqualTo(30 * MS);
    assertThat(rig.packets()).allMatch(p -> p.desiredMinTxInterval() == 100_000);
    assertThat(rig.packets().subList(0, 3)).allMatch(p -> p.has(POLL));
    assertThat(rig.packets().stream().skip(3)).isNotEmpty().noneMatch(p -> p.has(POLL));
    assertThat(rig.gaps().subList(0, 2)).allMatch(gap -> gap <= 10 * MS);
    assertThat(rig.gaps().stream().skip(2)).allMatch(gap -> gap >= 75 * MS);
  }

  @Test
  void announcesOtherChangesAtOnce() {
    for (BfdConfig next : List.of(timers(2, 3), timers(10, 5))) {
      Rig rig = upHead(FAST);
      rig.engine.reconfigure(rig.now(), next);
      assertThat(rig.last().has(POLL)).isTrue();
      assertThat(rig.last().detectMult()).isEqualTo(next.multiplier());
      rig.run(100 * MS);
      assertThat(rig.gaps()).allMatch(gap -> gap <= next.interval().toNanos());
      assertThat(rig.last().has(POLL)).isFalse();
    }
  }
}
