package io.pimdr.core;

import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption.DrlbCapability;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.drlb.DrlbConfig;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class DeterminismTest {
  /** Random inputs of every kind. */
  private static final class Run extends Fixture {
    List<Object> outputs(long seed, long origin) {
      SplittableRandom script = new SplittableRandom(seed);
      now = origin;
      create(
          AddressFamily.IPV4,
          config()
              .helloPeriod(Duration.ofSeconds(2))
              .drlb(DrlbConfig.builder().build())
              .bfd(BfdConfig.builder().build()),
          seed);
      pim.setAddresses(now, InterfaceAddresses.of(ip(2), 24));
      pim.start(now);
      for (int step = 0; step < 300; step++) {
        step(script, 1 + 2 * script.nextInt(3), flow(script.nextInt(8)));
      }
      List<String> packets =
          Stream.of(hellos, asserts, bfd)
              .flatMap(List::stream)
              .map(sent -> (sent.at() - origin) + " " + sent.message())
              .toList();
      return List.of(packets, log(), order, plane, snapshot());
    }

    private void step(SplittableRandom script, int neighbor, Flow flow) {
      switch (script.nextInt(9)) {
        case 0 ->
            hear(
                neighbor,
                naming(20, ip(script.nextInt(6)), new Holdtime(7), new DrlbCapability(0)));
        case 1 -> addReady(flow);
        case 2 -> pim.removeFlow(now, flow);
        case 3 -> pim.dataArrived(now, flow);
        case 4 -> hearAssert(neighbor, flow, ROUTE);
        case 5 -> pim.drain(now);
        case 6 -> pim.resume(now);
        default -> pass(script.nextLong(SECOND));
      }
    }
  }

  @Property(seed = "1", tries = 30)
  void sameInputsAndSeedGiveTheSameOutputsFromAnyOrigin(@ForAll long seed, @ForAll long origin) {
    assertThat(new Run().outputs(seed, origin)).isEqualTo(new Run().outputs(seed, 0));
  }
}
