package io.pimdr.bfd;

import static io.pimdr.bfd.Rig.MS;
import static io.pimdr.bfd.Rig.OTHER;
import static io.pimdr.bfd.Rig.PEER;
import static io.pimdr.codec.BfdState.DOWN;
import static io.pimdr.codec.BfdState.INIT;
import static io.pimdr.codec.BfdState.UP;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.BfdState;
import io.pimdr.codec.DiscardReason;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FastPathTest implements BfdFastPath.Links {
  private final BfdFastPath fast =
      BfdFastPath.create(BfdDiscriminators.create(), new SplittableRandom(1), this);
  private final List<Rig> links = new ArrayList<>();
  private long time;
  private int wakeUps;
  private boolean sending = true;

  @Override
  public boolean send(int link, Address to, int sourcePort, byte[] packet, int length) {
    if (sending) {
      links.get(link).send(to, sourcePort, packet, length);
    }
    return sending;
  }

  @Override
  public void wake(int link) {
    assertThat(links.get(link).deadline()).as("why it was woken").isLessThan(time + 10 * MS);
  }

  private Rig add(BfdConfig config) {
    int link = links.size();
    links.add(
        new Rig(
            AddressFamily.IPV4, config, fast.discriminatorsFor(link), new SplittableRandom(link)) {
          @Override
          Optional<DiscardReason> receive(Address source, int ttl, byte[] bytes) {
            return fast.receive(now(), link, source, ttl, bytes, 0, bytes.length)
                ? Optional.empty()
                : super.receive(source, ttl, bytes);
          }
        });
    return links.get(link);
  }

  private void stall(long nanos) {
    time += nanos;
    links.forEach(link -> link.time = time);
  }

  private void run(long nanos) {
    long end = time + nanos;
    while (true) {
      long next = links.stream().mapToLong(Rig::deadline).min().orElseThrow();
      next = fast.earliestDeadline(Rig.ORIGIN + next) - Rig.ORIGIN;
      if (next > end) {
        stall(end - time);
        return;
      }
      stall(Math.max(0, next - time));
      wakeUps++;
      fast.findSilent(Rig.ORIGIN + time);
      while (fast.sendNext(Rig.ORIGIN + time)) {}
      links.forEach(link -> link.run(0));
    }
  }

  @ParameterizedTest
  @CsvSource({"10, 3, 1.0", "10, 1, 0.9", "1, 1, 0.9", "33, 1, 0.9", "34, 2, 1.0"})
  void packetsShareWakeUpsWithinTheirJitter(long millis, int multiplier, double most) {
    for (int i = 0; i < 100; i++) {
      Rig link = add(Rig.timers(millis, multiplier));
      link.time = time;
      link.engine.startHead(link.now());
      run(millis * 7_001);
    }
    run(5 * millis * MS);
    links.forEach(link -> link.sent.clear());
    wakeUps = 0;

    run(50 * millis * MS);

    assertThat(wakeUps).isLessThanOrEqualTo(50 * 16);
    for (Rig link : links) {
      assertThat(link.gaps())
          .hasSizeGreaterThan(48)
          .allMatch(gap -> gap >= 0.75 * millis * MS && gap <= most * millis * MS);
      assertThat(link.engine.sentByFastPath()).isGreaterThanOrEqualTo(link.sent.size());
      assertThat(link.stalls).isZero();
    }
  }

  @Test
  void onlyTheVeryPacketFromTheVeryPeerKeepsASessionUp() {
    Rig link = add(Rig.FAST).withTail();
    Rig other = add(Rig.FAST);
    byte[] up = Packet.head(UP).bytes();
    link.receive(PEER, 255, up);
    run(5 * MS);
    link.receive(PEER, 255, up);
    run(20 * MS);

    assertThat(link.receive(PEER, 254, up)).contains(DiscardReason.BFD_BAD_TTL);
    assertThat(link.receive(OTHER, 255, up)).contains(DiscardReason.BFD_NO_SESSION);
    assertThat(other.receive(PEER, 255, up)).contains(DiscardReason.BFD_NO_SESSION);
    assertThat(fast.receive(link.now(), 0, PEER, 255, up, 0, 23)).isFalse();
    run(20 * MS);

    assertThat(link.failedAt).containsExactly(35 * MS);
    assertThat(link.engine.receivedByFastPath()).isOne();
  }

  @Test
  void ourStallIsStillExcused() {
    Rig link = add(Rig.FAST).withPointToPoint(UP);
    run(9 * MS);
    link.receive(link.packet(UP));
    run(9 * MS);
    assertThat(link.engine.sentByFastPath()).isPositive();

    stall(100 * MS);
    link.receive(link.packet(UP));
    link.receive(link.packet(DOWN));

    assertThat(link.causes()).containsExactly(BfdEvent.Cause.LOCAL_STALL);
    assertThat(link.stalls).isOne();
  }

  @Test
  void stallOfAHeadAndAFailedSendReachTheEngine() {
    Rig link = add(Rig.FAST);
    link.engine.startHead(link.now());
    run(100 * MS);
    stall(100 * MS);
    run(0);
    assertThat(link.stalls).isOne();

    sending = false;
    link.sent.clear();
    run(100 * MS);

    assertThat(link.gaps()).hasSizeGreaterThan(8).allMatch(gap -> gap <= 10 * MS);
  }

  /** The oracle is an engine with no fast path, which the other tests hold to the RFCs. */
  @Test
  void randomHistoriesEndAsTheyDoWithoutIt() {
    SplittableRandom random = new SplittableRandom(2);
    List<Rig> plain = IntStream.range(0, 12).mapToObj(i -> new Rig()).toList();
    plain.forEach(unused -> add(Rig.FAST));
    for (int step = 0; step < 60_000; step++) {
      long pause = random.nextLong(400_000);
      run(pause);
      plain.forEach(rig -> rig.run(pause));
      int link = random.nextInt(plain.size());
      Consumer<Rig> input = randomInput(random, link % 2 == 0);
      input.accept(plain.get(link));
      input.accept(links.get(link));
    }

    for (int link = 0; link < plain.size(); link++) {
      assertThat(links.get(link).causes()).isEqualTo(plain.get(link).causes());
      assertThat(links.get(link).failedAt).isNotEmpty().isEqualTo(plain.get(link).failedAt);
      assertThat(links.get(link).engine.receivedByFastPath()).isGreaterThan(100);
    }
  }

  private static Consumer<Rig> randomInput(SplittableRandom random, boolean multipoint) {
    int draw = random.nextInt(300);
    if (draw == 0) {
      return rig -> rig.engine.closeAll(rig.now());
    } else if (draw == 1) {
      BfdConfig config = Rig.FAST.toBuilder().maxSessions(random.nextInt(1, 99)).build();
      return rig -> rig.engine.reconfigure(rig.now(), config);
    }
    BfdState state = draw < 6 ? List.of(BfdState.values()).get(draw - 2) : UP;
    int multiplier = draw < 12 ? 1 : 2;
    return rig -> {
      if (multipoint) {
        rig.withTail().receive(Packet.head(state).mult(multiplier).tx(5000));
        return;
      }
      rig.engine.openPointToPoint(rig.now(), PEER);
      if (rig.status().state() == DOWN) {
        rig.receive(rig.packet(INIT));
        rig.receive(rig.packet(UP).flags(Packet.F));
      }
      rig.receive(rig.packet(state).mult(multiplier));
    };
  }
}
