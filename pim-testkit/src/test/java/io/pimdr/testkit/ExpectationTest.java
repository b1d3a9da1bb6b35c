package io.pimdr.testkit;

import static io.pimdr.testkit.Lans.COLD;
import static io.pimdr.testkit.Lans.FLOW;
import static io.pimdr.testkit.Lans.found;
import static io.pimdr.testkit.Lans.isolate;
import static io.pimdr.testkit.Lans.ms;
import static io.pimdr.testkit.Lans.s;
import static io.pimdr.testkit.Lans.settled;
import static io.pimdr.testkit.Lans.three;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.election.ElectionMode;
import io.pimdr.testkit.Action.Verb;
import io.pimdr.testkit.Expectation.Role;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ExpectationTest {
  private static Expectation elected(Role role, String peer) {
    return new Expectation.Elected(role, Optional.ofNullable(peer));
  }

  static Stream<Object[]> rightWrongAndFound() {
    return Stream.of(
        new Object[][] {
          {elected(Role.DR, "B"), elected(Role.DR, "A"), "{B: B, C: B}"},
          {elected(Role.DR, "192.0.2.2"), elected(Role.DR, null), "{B: B, C: B}"},
          {elected(Role.BDR, "C"), elected(Role.BDR, null), "{B: C, C: C}"},
          {
            new Expectation.Views(Role.DR, Map.of("A", Optional.empty())),
            new Expectation.Views(Role.DR, Map.of("C", Optional.of("C"))),
            "{C: B}"
          },
          {
            new Expectation.Mode(ElectionMode.STICKY),
            new Expectation.Mode(ElectionMode.STANDARD),
            "{B: sticky, C: sticky}"
          },
          {
            new Expectation.Neighbors(Map.of("B", List.of("C"))),
            new Expectation.Neighbors(Map.of("B", List.of("A", "C"))),
            "{B: [C]}"
          },
          {
            new Expectation.Forwarding(Map.of("B", 10)),
            new Expectation.Forwarding(Map.of("B", 9)),
            "{B: 10}"
          },
          {
            new Expectation.Forwarding(Map.of("B", 10, "A", 0)),
            new Expectation.Forwarding(Map.of()),
            "{B: 10}"
          },
          {
            new Expectation.Forwarder(Map.of(FLOW.group(), List.of("B"))),
            new Expectation.Forwarder(Map.of(FLOW.group(), List.of("C"))),
            "{232.1.1.1: [B]}"
          },
          {new Expectation.Drained(List.of()), new Expectation.Drained(List.of("B")), "[]"},
          // The goodbye takes 100 us, and the join 500 ms.
          {
            new Expectation.MaxGap(ms(500).plusNanos(100_000)),
            new Expectation.MaxGap(ms(500)),
            "500.1ms"
          },
          {
            new Expectation.MinGap(ms(500).plusNanos(100_000)),
            new Expectation.MinGap(ms(501)),
            "500.1ms"
          },
          {new Expectation.MaxGappedFlows(10), new Expectation.MaxGappedFlows(9), "10"},
        });
  }

  @ParameterizedTest
  @MethodSource("rightWrongAndFound")
  void holdsOrSaysWhatWasFound(Expectation right, Expectation wrong, String found) {
    assertThat(found(afterTheDrStops(), right)).isEmpty();
    assertThat(found(afterTheDrStops(), wrong)).containsExactly(found);
  }

  private static VirtualLan afterTheDrStops() {
    VirtualLan lan = settled(COLD);
    lan.apply(Verb.STOP.of("A"));
    lan.runFor(s(1));
    return lan;
  }

  @Test
  void onlyNoDrHoldsWhileNobodyIsSettled() {
    VirtualLan lan = VirtualLan.of(three(COLD).build());
    assertThat(found(lan, new Expectation.Converged())).containsExactly("no running router");
    lan.apply(Verb.START.of("A"));
    assertThat(found(lan, elected(Role.DR, null))).isEmpty();
    assertThat(found(lan, elected(Role.DR, "A"), elected(Role.BDR, null)))
        .containsExactly("no settled router", "no settled router");
    assertThat(found(lan, new Expectation.Converged())).containsExactly("dr: {A: none}");
  }

  @Test
  void legacyRoutersHaveNoViewOfTheBdr() {
    VirtualLan lan = settled(RouterSettings.EMPTY.legacy(true));
    assertThat(
            found(lan, elected(Role.DR, "A"), elected(Role.BDR, null), new Expectation.Converged()))
        .isEmpty();
    assertThat(found(lan, elected(Role.BDR, "B"))).hasSize(1);
  }

  @Test
  void convergenceNeedsALiveDrAndOneForwarder() {
    VirtualLan lan = settled(COLD);
    assertThat(found(lan, new Expectation.Converged())).isEmpty();
    lan.apply(Verb.STOP.of("A"));
    assertThat(found(lan, new Expectation.Converged())).containsExactly("dr: {B: A, C: A}");
    lan.runFor(ms(100));
    assertThat(found(lan, new Expectation.Converged()))
        .containsExactly("(198.51.100.7,232.1.1.1) forwarded by []");
  }

  @Test
  void aDrainedRouterMustBeExpected() {
    VirtualLan lan = settled(COLD);
    lan.apply(Verb.DRAIN.of("A"));
    lan.runFor(s(1));
    assertThat(found(lan, new Expectation.Drained(List.of()))).containsExactly("[A]");
  }

  @Test
  void anOverlapLastsAsLongAsTwoPlanesForward() {
    VirtualLan lan = settled(COLD);
    lan.apply(isolate("A"));
    lan.runFor(s(110));
    assertThat(found(lan, new Expectation.MaxOverlap(ms(1)))).isEmpty();
    lan.apply(new Action.Loss(1));
    lan.apply(new Action.Heal());
    lan.runFor(s(2));
    assertThat(found(lan, new Expectation.MaxOverlap(s(1)))).containsExactly("2s");
  }

  @Test
  void hellosAreCountedForEachRouterInTheWindow() {
    VirtualLan lan = settled(COLD);
    lan.runFor(s(300));
    assertThat(found(lan, new Expectation.MaxHellos(9))).containsExactly("{A: 10, B: 10, C: 10}");
    lan.runFor(s(300));
    assertThat(found(lan, new Expectation.MaxHellos(10))).isEmpty();
  }

  @Test
  void anOpenGapIsClippedToEachWindow() {
    VirtualLan lan = settled(COLD);
    lan.apply(Verb.CRASH.of("A"));
    assertThat(found(lan, new Expectation.MaxGappedFlows(0))).isEmpty();
    lan.runFor(s(3));
    assertThat(found(lan, new Expectation.MaxGap(s(0)))).containsExactly("3s");
    lan.runFor(s(2));
    assertThat(found(lan, new Expectation.MaxGap(s(0)))).containsExactly("2s");
    assertThat(lan.result().outages())
        .last()
        .isEqualTo(new Outage(Outage.Kind.GAP, s(20), s(25), 10, s(5), s(50), true));
  }
}
