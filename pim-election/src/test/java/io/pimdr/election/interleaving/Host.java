package io.pimdr.election.interleaving;

import static io.pimdr.election.interleaving.Violation.require;

import io.pimdr.codec.Address;
import io.pimdr.election.Advertisement;
import io.pimdr.election.ElectionConfig;
import io.pimdr.election.ElectionEngine;
import io.pimdr.election.ElectionMode;
import io.pimdr.election.ElectionSink;
import io.pimdr.election.Reason;
import io.pimdr.election.Roles;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * A real engine, the least that a host must do around it, and the safety rules for each input.
 *
 * <p>Router n is 192.0.2.n with priority 10 n, so router 3 is the best. Time passes in whole Hello
 * periods.
 */
final class Host implements ElectionSink {
  static final Duration PERIOD = Duration.ofSeconds(30);
  private static final int HOLDTIME = 3 * (int) PERIOD.toSeconds();

  /** Mistakes that a host might make, to show that the checker finds them. */
  enum Flaw {
    NONE,
    CLAIMS_WHILE_WAITING,
    HIDES_ITS_DRAIN,
    RUNS_TIMERS_ONLY_WHILE_WAITING,
    ANSWERS_EVERY_HELLO,
    NEVER_SERVES_WHILE_WAITING,
    ALWAYS_SERVES_WHILE_WAITING
  }

  /** A Hello, with what only an observer knows: whether its sender really was DR. */
  record Sent(Advertisement hello, boolean byDr) {}

  private final int number;
  private final Address self;
  private final Flaw flaw;
  private ElectionConfig config;
  private ElectionEngine engine;
  private long now = Long.MAX_VALUE - 2 * PERIOD.toNanos();
  private int generation;
  private boolean owesHello;
  private Roles reported;

  Host(int number, Flaw flaw) {
    this.number = number;
    this.self = address(number);
    this.flaw = flaw;
  }

  static Address address(int number) {
    return Address.ipv4(0xc0000200 + number);
  }

  void start(boolean sticky, int waitPeriods) {
    config =
        ElectionConfig.builder()
            .priority(10L * number)
            .sticky(sticky)
            .waitTime(PERIOD.multipliedBy(waitPeriods))
            .build();
    engine = ElectionEngine.start(now, self, config, this);
    reported = engine.roles();
    generation++;
    owesHello = true;
  }

  /** A warm restart, which keeps the generation ID. */
  void resume() {
    if (engine != null && !engine.isWaiting()) {
      Roles before = engine.roles();
      engine =
          ElectionEngine.resume(now, self, config, this, before.isDr(self), engine.neighbors());
      reported = engine.roles();
      owesHello = true;
      require(reported.isDr(self) == before.isDr(self), "a warm restart keeps the role");
    }
  }

  void crash() {
    engine = null;
    owesHello = false;
  }

  void nextPeriod() {
    now += PERIOD.toNanos();
    owesHello = engine != null;
  }

  void send() {
    owesHello = false;
    checked(null, () -> engine.helloSent(now));
  }

  void receive(Sent sent) {
    owesHello |= flaw == Flaw.ANSWERS_EVERY_HELLO && engine != null;
    checked(sent, () -> engine.helloReceived(now, sent.hello));
  }

  void runTimers() {
    if (engine != null
        && now - engine.nextDeadline() >= 0
        && (flaw != Flaw.RUNS_TIMERS_ONLY_WHILE_WAITING || engine.isWaiting())) {
      checked(null, () -> engine.advance(now));
    }
  }

  void setDraining(boolean draining) {
    checked(
        null,
        () -> {
          config = config.toBuilder().priority(draining ? 0 : 10L * number).build();
          engine.reconfigure(now, config);
        });
  }

  void giveUpOn(int neighbor) {
    checked(null, () -> engine.neighborLost(now, address(neighbor), Reason.Cause.BFD_TIMEOUT));
  }

  @Override
  public void neighborUp(Reason reason) {
    owesHello = true;
  }

  @Override
  public void helloNeeded() {
    owesHello = true;
  }

  @Override
  public void rolesChanged(Roles roles, Reason reason) {
    reported = roles;
  }

  private Sent hello() {
    Advertisement hello =
        Advertisement.of(self)
            .withHoldtime(HOLDTIME)
            .withGenerationId(generation)
            .withPriority(
                flaw == Flaw.HIDES_ITS_DRAIN ? 10L * number : engine.advertisedPriority());
    Address nobody = flaw == Flaw.CLAIMS_WHILE_WAITING ? self : self.family().zero();
    return new Sent(
        config.sticky() ? hello.withDrAddress(engine.roles().dr().orElse(nobody)) : hello,
        engine.roles().isDr(self));
  }

  private boolean serves() {
    if (engine.isWaiting() && flaw == Flaw.NEVER_SERVES_WHILE_WAITING) {
      return false;
    }
    return (engine.isWaiting() && flaw == Flaw.ALWAYS_SERVES_WHILE_WAITING)
        || engine.actingDr(neighbor -> true).equals(Optional.of(self));
  }

  /** What can be seen of a running router. */
  record View(
      Sent hello,
      Roles roles,
      long priority,
      boolean sticky,
      boolean owesHello,
      boolean serves,
      Set<Address> neighbors) {}

  /** Returns null while the router is down. */
  View view() {
    return engine == null
        ? null
        : new View(
            hello(),
            engine.roles(),
            config.priority(),
            config.sticky(),
            owesHello,
            serves(),
            engine.neighbors().stream().map(Advertisement::address).collect(Collectors.toSet()));
  }

  /** Returns text that is equal for two hosts only if every future of theirs is the same. */
  String fingerprint() {
    String own = number + " " + generation + " " + owesHello;
    return engine == null ? own : own + new Fingerprint(now, config).of(engine);
  }

  /** Gives a running engine an input, and checks the safety rules. */
  private void checked(Sent received, Runnable input) {
    if (engine == null) {
      return;
    }
    Sent before = hello();
    boolean wasWaiting = engine.isWaiting();
    input.run();

    Roles roles = engine.roles();
    Map<Address, Long> priorities = new HashMap<>(Map.of(self, config.priority()));
    engine.neighbors().forEach(n -> priorities.put(n.address(), n.priority().orElseThrow()));
    boolean fallback =
        !config.sticky() || engine.neighbors().stream().anyMatch(n -> n.drAddress().isEmpty());

    require(roles.equals(reported), "the sink hears of every change of roles");
    require(owesHello || hello().hello.equals(before.hello), "a changed Hello is sent at once");
    require(wasWaiting || !engine.isWaiting(), "a settled router never waits again");
    require(
        fallback == (roles.mode() == ElectionMode.STANDARD),
        "only a legacy router forces fallback");
    if (engine.isWaiting()) {
      require(roles.equals(Roles.NONE), "a waiting router names nobody");
      require(
          !serves() || engine.neighbors().stream().noneMatch(Advertisement::claimsDr),
          "a waiting router does not serve beside a DR");
      return;
    }
    require(
        roles.dr().filter(priorities::containsKey).isPresent(),
        "a settled router names a DR that it knows");
    require(!roles.dr().equals(roles.bdr()), "the DR is not the BDR");
    require(
        roles.bdr().stream().allMatch(bdr -> priorities.getOrDefault(bdr, 0L) > 0),
        "the BDR is a known router whose priority is not 0");
    if (before.byDr && !roles.isDr(self)) {
      boolean betterDr =
          received != null
              && received.byDr
              && received.hello.priority().orElseThrow() > config.priority();
      require(
          betterDr || config.priority() == 0 || fallback,
          "a DR yields only to a better DR, at priority 0, or in fallback");
    }
  }
}
