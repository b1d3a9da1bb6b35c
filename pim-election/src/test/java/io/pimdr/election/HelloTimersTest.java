package io.pimdr.election;

import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.election.internal.HelloTimers;
import java.time.Duration;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;

/** Each random delay here is 1.2 s, of RFC 7761's 5 s at most. */
class HelloTimersTest {
  private static final long MILLISECOND = 1_000_000L;
  private static final long SECOND = 1_000 * MILLISECOND;
  private static final long START = 100 * SECOND;
  private static final long DELAY = 1_200 * MILLISECOND;

  private final HelloTimers timers =
      new HelloTimers(
          START,
          Duration.ofSeconds(30),
          Duration.ofSeconds(5),
          new RandomGenerator() {
            @Override
            public long nextLong() {
              throw new AssertionError("a delay has a bound");
            }

            @Override
            public long nextLong(long bound) {
              return Math.min(DELAY, bound - 1);
            }
          });

  private long next() {
    return timers.earliest(START + 1_000 * SECOND, false);
  }

  /** Goes to the next Hello, and returns its time. */
  private long due() {
    long now = next();
    timers.advance(now);
    assertThat(timers.takeDue(now)).isTrue();
    return now;
  }

  private long send() {
    long now = due();
    timers.sent(now);
    return now;
  }

  @Test
  void firstHelloWaitsARandomDelayAndTheRestAPeriod() {
    assertThat(timers.longestDelay()).isEqualTo(5 * SECOND);
    assertThat(send()).isEqualTo(START + DELAY);
    assertThat(send()).isEqualTo(START + DELAY + 30 * SECOND);
  }

  @Test
  void newNeighborIsGreetedAfterARandomDelayThatLeavesThePeriodAlone() {
    long first = send();
    timers.greet(first + SECOND);

    assertThat(send()).isEqualTo(first + SECOND + DELAY);
    assertThat(send()).isEqualTo(first + 30 * SECOND);
  }

  @Test
  void introductionComesWithinHalfASecondAndAsksTwice() {
    timers.introduce(START);
    assertThat(timers.isIntroducing()).isTrue();
    assertThat(send()).isEqualTo(START + 200 * MILLISECOND);
    assertThat(timers.isIntroducing()).isTrue();
    assertThat(timers.isRequesting()).isFalse();

    long second = due();
    assertThat(second).isEqualTo(START + 400 * MILLISECOND);
    assertThat(timers.isRequesting()).isTrue();
    timers.sent(second);
    assertThat(timers.isIntroducing()).isFalse();
  }

  @Test
  void helloThatFailsIsTriedAgainInASecond() {
    long first = due();
    timers.failed(first);

    assertThat(send()).isEqualTo(first + SECOND);
  }

  @Test
  void shorterPeriodTakesEffectAtOnce() {
    long first = send();
    timers.reconfigure(first, Duration.ofSeconds(2), Duration.ofSeconds(5));

    assertThat(timers.longestDelay()).isEqualTo(2 * SECOND);
    assertThat(send()).isEqualTo(first + 2 * SECOND);
  }

  @Test
  void afterTenHellosAtOnceTheNextWaitsAFifthOfASecond() {
    for (int i = 0; i < 9; i++) {
      assertThat(timers.takeExtra(START)).isTrue();
    }
    timers.answer(START);
    assertThat(timers.takeExtra(START)).isTrue();

    assertThat(timers.takeDue(START)).isFalse();
    assertThat(send()).isEqualTo(START + 200 * MILLISECOND);
  }
}
