package io.pimdr.testkit.jqwik;

import io.pimdr.codec.AddressFamily;
import io.pimdr.testkit.Scenario;
import io.pimdr.testkit.conformance.RandomHistory;
import java.util.function.LongFunction;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Shrinkable;
import net.jqwik.api.ShrinkingDistance;

/** Lets jqwik shrink a history by its parts, where a smaller seed would only give another one. */
record ShrinkableHistory(RandomHistory history) implements Shrinkable<Scenario> {
  static Arbitrary<Scenario> of(LongFunction<RandomHistory> kind, AddressFamily family) {
    return Arbitraries.fromGenerator(
        random ->
            new ShrinkableHistory(
                Stream.generate(() -> kind.apply(random.nextLong()))
                    .filter(history -> history.scenario().family() == family)
                    .findFirst()
                    .orElseThrow()));
  }

  @Override
  public Scenario value() {
    return history.scenario();
  }

  @Override
  public Stream<Shrinkable<Scenario>> shrink() {
    return history.smaller().map(ShrinkableHistory::new);
  }

  @Override
  public ShrinkingDistance distance() {
    Scenario scenario = value();
    return ShrinkingDistance.of(
        scenario.routers().size(), scenario.timeline().size(), scenario.flows().size());
  }
}
