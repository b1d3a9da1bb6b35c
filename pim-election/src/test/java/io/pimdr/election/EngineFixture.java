package io.pimdr.election;

import static io.pimdr.election.Routers.SECOND;
import static io.pimdr.election.Routers.ip;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;

/** Router 2 with priority 20, on a clock that wraps a minute after the start. */
abstract class EngineFixture implements ElectionSink {
  static final long START = Long.MAX_VALUE - 60 * SECOND;

  final List<String> outputs = new ArrayList<>();
  long now = START;
  ElectionEngine engine;

  static ElectionConfig.Builder config() {
    return ElectionConfig.builder().priority(20);
  }

  /** Starts the engine and sends its first Hello. */
  void start(ElectionConfig.Builder config) {
    engine = ElectionEngine.start(now, ip(2), config.build(), this);
    engine.helloSent(now);
  }

  void startAsDr() {
    start(config());
    pass(105 * SECOND);
    outputs.clear();
  }

  /** A Hello without a holdtime never expires here, so that tests need not refresh it. */
  void hear(Advertisement hello) {
    engine.helloReceived(now, hello.holdtime().isEmpty() ? hello.withHoldtime(0xffff) : hello);
  }

  /** Lets time pass, waking the engine only when it asks. */
  void pass(long nanos) {
    long end = now + nanos;
    for (int wakeUps = 0; engine.nextDeadline() - end <= 0; wakeUps++) {
      assertThat(wakeUps).as("wake-ups").isLessThan(1000);
      now = engine.nextDeadline() - now > 0 ? engine.nextDeadline() : now;
      engine.advance(now);
    }
    now = end;
  }

  @Override
  public void neighborUp(Reason reason) {
    outputs.add("up: " + reason);
  }

  @Override
  public void neighborDown(Reason reason) {
    outputs.add("down: " + reason);
  }

  @Override
  public void rolesChanged(Roles roles, Reason reason) {
    outputs.add(roles + ": " + reason);
  }

  @Override
  public void helloNeeded() {
    outputs.add("hello");
  }
}
