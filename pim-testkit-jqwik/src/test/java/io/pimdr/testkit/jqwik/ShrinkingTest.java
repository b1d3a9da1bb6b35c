package io.pimdr.testkit.jqwik;

import static io.pimdr.codec.AddressFamily.IPV4;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.Address;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption.DrPriority;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.testkit.Action;
import io.pimdr.testkit.Scenario;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.lifecycle.PerProperty;
import net.jqwik.api.lifecycle.PropertyExecutionResult;

/** Each property here is false, and passes if jqwik reports the smallest case. */
class ShrinkingTest {
  private abstract static class ShrinksTo<T> implements PerProperty.Lifecycle {
    abstract void check(T smallest);

    @Override
    public void onSuccess() {
      throw new AssertionError("no case failed");
    }

    @Override
    @SuppressWarnings("unchecked") // Each property has one parameter, of this type.
    public PropertyExecutionResult onFailure(PropertyExecutionResult result) {
      check((T) result.falsifiedParameters().orElseThrow().get(0));
      return result.mapToSuccessful();
    }
  }

  static class SignBit extends ShrinksTo<Hello> {
    @Override
    void check(Hello hello) {
      assertThat(hello.options()).containsExactly(new DrPriority(1L << 31));
    }
  }

  @Property(seed = "1")
  @PerProperty(SignBit.class)
  boolean priorityFitsAnInt(@ForAll Hello hello) {
    return (int) hello.drPriority().orElse(0) >= 0;
  }

  static class TwoCandidates extends ShrinksTo<DrlbList> {
    @Override
    void check(DrlbList list) {
      assertThat(list.candidates())
          .containsExactly(Address.parse("192.0.2.2"), Address.parse("192.0.2.1"));
      assertThat(List.of(list.groupMask(), list.sourceMask(), list.rpMask()))
          .allMatch(Address::isZero);
    }
  }

  @Property(seed = "2")
  @PerProperty(TwoCandidates.class)
  boolean listHasOneCandidate(@ForAll @Family(IPV4) DrlbList list) {
    return list.candidates().size() == 1;
  }

  static class OneCut extends ShrinksTo<Scenario> {
    @Override
    void check(Scenario scenario) {
      assertThat(scenario.timeline()).as("%s", scenario).hasSize(1);
      assertThat(scenario.routers()).as("%s", scenario).hasSizeLessThan(4);
      assertThat(scenario.flows()).isEmpty();
    }
  }

  @Property(seed = "3")
  @PerProperty(OneCut.class)
  boolean noLinkIsCut(@ForAll Scenario scenario) {
    return scenario.timeline().stream().noneMatch(step -> step.action() instanceof Action.Cut);
  }
}
