package io.pimdr.core;

import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.BdrAddress;
import io.pimdr.codec.HelloOption.DrAddress;
import io.pimdr.codec.HelloOption.DrPriority;
import io.pimdr.codec.HelloOption.GenerationId;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.HelloOption.InterfaceId;
import io.pimdr.codec.HelloOption.LanPruneDelay;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HelloSendingTest extends Fixture {
  private List<Long> gaps() {
    return IntStream.range(1, hellos.size())
        .mapToObj(i -> hellos.get(i).at() - hellos.get(i - 1).at())
        .toList();
  }

  @Test
  void firstHelloComesAtARandomTimeWithinFiveSeconds() {
    for (int seed = 0; seed < 50; seed++) {
      now = START;
      create(AddressFamily.IPV4, config().serveWhileWaiting(false), seed);
      pim.setAddresses(now, InterfaceAddresses.of(ip(2), 24));
      pim.start(now);
      pass(5 * SECOND);
    }

    assertThat(hellos).hasSize(50).extracting(Sent::at).doesNotHaveDuplicates();
    assertThat(hellos).anyMatch(hello -> hello.at() - START > 4 * SECOND);
  }

  @Test
  void waitingRouterSendsTheStandardOptionsAndZeroRoles() {
    start(config());
    pass(35 * SECOND);

    assertThat(lastHello().options())
        .containsExactly(
            new Holdtime(105),
            new LanPruneDelay(false, 500, 2500),
            new DrPriority(20),
            new GenerationId(snapshot().genId()),
            new DrAddress(ZERO, false),
            new BdrAddress(ZERO, false),
            PACKS,
            CLAIMS);
    assertThat(snapshot().waiting()).isTrue();
  }

  @Test
  void settledRouterNamesTheDrAndAnyBdr() {
    start(config().encodedUnicastRoles(true));
    pass(105 * SECOND);
    assertThat(lastHello().options()).contains(new DrAddress(ip(2), true));
    assertThat(lastHello().bdrAddress()).isEmpty();

    hear(3, naming(10, ip(2)));
    assertThat(lastHello().options())
        .contains(new DrAddress(ip(2), true), new BdrAddress(ip(3), true));
  }

  @Test
  void routerWithNeitherRoleNamesTheOthers() {
    startAsBdr(config());
    hear(3, naming(25, ip(1)));

    assertThat(lastHello().drAddress()).hasValue(ip(1));
    assertThat(lastHello().bdrAddress()).hasValue(ip(3));
  }

  @Test
  void fallbackGoesOnAdvertisingTheRoles() {
    startAsDr(config());
    hear(9, legacy(30));

    assertThat(lastHello().drAddress()).hasValue(ip(9));
    assertThat(lastHello().bdrAddress()).hasValue(ip(2));
  }

  @Test
  void plainRfc7761SendsNoExtensionAndIsDrAtOnce() {
    start(PimConfig.rfc7761Builder());
    assertThat(log()).containsExactly("DR 192.0.2.2, BDR none (standard): 192.0.2.2 started");
    pim.drain(now);

    assertThat(lastHello().options()).extracting(HelloOption::type).containsExactly(1, 2, 19, 20);
  }

  @Test
  void hostsOptionsAndInterfaceIdAreSent() {
    HelloOption.Opaque own = new HelloOption.Opaque(65004, new byte[] {7});
    start(config().hostOptions(List.of(own)).interfaceId(new InterfaceId(5, 6)));
    pass(5 * SECOND);

    assertThat(lastHello().options()).contains(own, new InterfaceId(5, 6));
  }

  @Test
  void hellosComeEveryPeriodAndEarlyWakeUpsChangeNothing() {
    startAsDr(config());
    for (int i = 0; i < 300; i++) {
      pass(SECOND);
      pim.advance(now);
      pim.advance(now - 1);
    }

    assertThat(gaps()).hasSize(9).containsOnly(30 * SECOND);
  }

  @Test
  void newOrRestartedNeighborIsGreetedWithoutMovingThePeriodicHello() {
    startAsDr(config());
    passPeriodicHello();
    long periodic = now;
    for (int generation = 1; generation <= 2; generation++) {
      hear(3, naming(10, ZERO, new GenerationId(generation)));
      assertThat(hellos).hasSize(generation - 1);
      pass(5 * SECOND);
      assertThat(hellos).hasSize(generation);
    }
    pass(20 * SECOND);

    assertThat(hellos).hasSize(3).last().extracting(Sent::at).isEqualTo(periodic + 30 * SECOND);
  }

  @Test
  void newsIsSentAtOnceAndRepeatedOnce() {
    startAsDr(config());
    passPeriodicHello();
    reconfigure(config().priority(7));
    assertThat(lastHello().drPriority()).hasValue(7);
    pass(29 * SECOND);

    assertThat(gaps()).containsExactly(200 * MILLISECOND);
  }

  @Test
  void rivalClaimantHearsUsAtOnce() {
    startAsDr(config());
    hear(3, naming(10, ip(2)));
    passPeriodicHello();
    hear(3, naming(10, ip(3)));

    assertThat(lastHello().drAddress()).hasValue(ip(2));
  }

  @Test
  void shorterPeriodTakesEffectWithinThatPeriod() {
    startAsDr(config());
    passPeriodicHello();
    reconfigure(config().helloPeriod(Duration.ofSeconds(4)));
    assertThat(lastHello().holdtime()).hasValue(14);
    pass(SECOND);
    forget();
    pass(11 * SECOND);

    assertThat(gaps()).containsExactly(4 * SECOND, 4 * SECOND);
    assertThat(events).isEmpty();
  }

  @Test
  void hostGetsAHelloOutBeforeItsJoinOnlyIfOneIsOwed() {
    start(config());
    pim.ensureHelloSent(now, ip(9));
    pim.ensureHelloSent(now, ip(9));
    assertThat(hellos).hasSize(1);

    hear(3, naming(10, ZERO));
    hear(3, naming(11, ZERO));
    pim.ensureHelloSent(now, ip(3));
    hear(3, naming(12, ZERO));
    pim.ensureHelloSent(now, ip(3));
    assertThat(hellos).hasSize(2);
  }

  @Test
  void stopEndsForwardingThenSaysGoodbyeAndARestartHasANewGenerationId() {
    startAsDr(config());
    hear(3, naming(10, ip(2)));
    addReady(SG);
    long generation = snapshot().genId();
    forget();
    pim.stop(now);

    assertThat(order).startsWith("register", "flow", "commit", "hello");
    assertThat(lastHello().holdtime()).hasValue(0);
    assertThat(state(SG)).isEqualTo(FlowState.IDLE);
    assertThat(registering).isFalse();
    assertThat(log())
        .containsExactly(
            "neighbour 192.0.2.3 lost: our interface stopped",
            "DR none, BDR none (sticky): 192.0.2.2 stopped");
    assertThat(snapshot().operStatus()).isFalse();
    assertThat(pim.isNeighbor(ip(3))).isFalse();
    pass(200_000 * SECOND);
    assertThat(hellos).hasSize(1);

    pim.start(now);
    pass(105 * SECOND);
    assertThat(lastHello().generationId().orElseThrow()).isNotEqualTo(generation);
    assertThat(state(SG)).as("membership outlives a restart").isEqualTo(FlowState.FORWARD);
  }

  @Test
  void goodbyeGoesEvenBeforeTheFirstHello() {
    start(config());
    pim.stop(now);

    assertThat(hellos).hasSize(1);
    assertThat(lastHello().holdtime()).as("it ends our previous life too").hasValue(0);
  }

  @Test
  void helloThatCouldNotBeSentIsReportedAndRetried() {
    startAsDr(config());
    passPeriodicHello();
    failing = true;
    reconfigure(config().priority(7));
    failing = false;
    pass(SECOND);

    assertThat(log()).containsExactly("could not send: Hello (java.lang.IllegalStateException)");
    assertThat(lastHello().drPriority()).hasValue(7);
  }

  private boolean failing;

  @Override
  public boolean sendPim(Address source, byte[] packet, int length) {
    if (failing) {
      throw new IllegalStateException();
    }
    return super.sendPim(source, packet, length);
  }
}
