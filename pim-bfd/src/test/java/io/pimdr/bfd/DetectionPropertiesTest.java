package io.pimdr.bfd;

import static io.pimdr.bfd.Rig.FAST;
import static io.pimdr.bfd.Rig.MS;
import static io.pimdr.bfd.Rig.PEER;
import static io.pimdr.bfd.Rig.timers;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class DetectionPropertiesTest {
  private static Link oneSession(boolean multipoint, BfdConfig config, long seed) {
    Link link = new Link(config, config, seed);
    if (multipoint) {
      link.a.engine.openTail(link.a.now(), PEER, link.b.engine.startHead(link.b.now()));
    } else {
      link.withPointToPoint();
    }
    link.run((config.multiplier() + 2) * config.interval().toNanos());
    link.assertUpWithNoFailure();
    return link;
  }

  @Property(seed = "1", tries = 200)
  void nothingFailsWhileFewerThanDetectMultPacketsInARowAreLost(
      @ForAll boolean multipoint,
      @ForAll boolean signed,
      @ForAll @IntRange(min = 1, max = 2000) int millis,
      @ForAll @IntRange(min = 1, max = 6) int multiplier,
      @ForAll long seed) {
    BfdConfig config =
        timers(millis, multiplier).toBuilder()
            .authentication(
                signed ? AuthenticationTest.METICULOUS.authentication().orElseThrow() : null)
            .build();
    Link link = oneSession(multipoint, config, seed);
    Random random = new Random(seed);
    Map<Rig, Integer> inARow = new HashMap<>();
    link.losesPacketFrom =
        sender -> {
          int lost = inARow.getOrDefault(sender, 0) + 1;
          boolean loses = lost < multiplier && random.nextInt(5) > 0;
          inARow.put(sender, loses ? lost : 0);
          return loses;
        };
    link.run(100L * millis * MS);
    link.assertUpWithNoFailure();
  }

  @Property(seed = "2", tries = 300)
  void aSilentPeerFailsExactlyAtItsDetectionTime(
      @ForAll boolean multipoint,
      @ForAll @IntRange(min = 1, max = 2000) int millis,
      @ForAll @IntRange(min = 1, max = 20) int multiplier,
      @ForAll long seed) {
    Link link = oneSession(multipoint, timers(millis, multiplier), seed);
    link.run(new Random(seed).nextLong(10L * millis * MS));
    long lastPacket = link.b.sent.get(link.b.sent.size() - 1).at();
    link.a.run(100L * millis * MS);
    assertThat(link.a.failedAt).containsExactly(lastPacket + multiplier * MS * millis);
  }

  private static Link withChangingTimers(long seed) {
    Random random = new Random(seed);
    Link link = new Link(FAST, FAST, seed).withEverySession();
    for (int i = 0; i < 20; i++) {
      Rig end = random.nextBoolean() ? link.a : link.b;
      end.engine.reconfigure(end.now(), timers(1L << random.nextInt(8), random.nextInt(1, 5)));
      link.run(random.nextLong(MS << random.nextInt(9)));
    }
    link.run(600 * MS);
    return link;
  }

  @Property(seed = "3", tries = 200)
  void noChangeOfTimersFailsASession(@ForAll long seed) {
    Link link = withChangingTimers(seed);
    link.assertUpWithNoFailure();
    assertThat(link.a.stalls + link.b.stalls).isZero();
  }

  @Property(seed = "4", tries = 10)
  void theSameInputsAndSeedGiveTheSameOutputs(@ForAll long seed) {
    Rig first = withChangingTimers(seed).a;
    Rig second = withChangingTimers(seed).a;
    assertThat(first.sent).isEqualTo(second.sent);
    assertThat(first.events).isEqualTo(second.events);
  }
}
