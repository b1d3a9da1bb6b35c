package io.pimdr.testkit.jqwik;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.drlb.FlowHash;
import io.pimdr.drlb.HashAlgorithm;
import io.pimdr.testkit.conformance.Conformance;
import io.pimdr.testkit.conformance.Feature;
import io.pimdr.testkit.conformance.PropertyFailure;
import java.util.HashSet;
import java.util.Set;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class TrialTest {
  private static final int RULES = 7;

  private final Set<String> tried = new HashSet<>();

  @Provide
  Arbitrary<Trial> suite() {
    return Trial.of(Conformance.hash(HashAlgorithm.modulo(), Feature.IPV6));
  }

  @Property(tries = RULES)
  void oneTryForEachRuleTriesThemAll(@ForAll("suite") Trial trial) {
    trial.check();
    assertThat(tried.add(trial.rule().toString())).as("%s is new", trial.rule()).isTrue();
  }

  @Example
  void brokenRuleFails() {
    HashAlgorithm alwaysFirst =
        new HashAlgorithm() {
          @Override
          public int id() {
            return 0;
          }

          @Override
          public FlowHash bind(DrlbList list) {
            return (flow, rp) -> 0;
          }
        };
    assertThatThrownBy(
            () ->
                Trial.of(Conformance.hash(alwaysFirst))
                    .sampleStream()
                    .limit(RULES)
                    .forEach(Trial::check))
        .isInstanceOf(PropertyFailure.class);
  }
}
