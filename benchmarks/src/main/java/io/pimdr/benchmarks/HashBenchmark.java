package io.pimdr.benchmarks;

import static com.google.common.base.Preconditions.checkState;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.drlb.DrlbConfig;
import io.pimdr.drlb.GdrAssignment;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;

/**
 * The modulo hash of RFC 8775 section 5.2 for SSM flows. A batch goes 32 times over 4,096 different
 * flows.
 */
public class HashBenchmark extends SideBySide {
  private static final int FLOWS = 4096;
  private static final int PASSES = 32;

  private final Flow[] flows = Inputs.flows(FLOWS).toArray(Flow[]::new);
  private final int[] addresses = new int[2 * FLOWS];
  private final GdrAssignment assignment;

  // The JIT takes none of these for a constant, so it cannot turn the division into a product.
  private final int groupMask;
  private final int sourceMask;
  private final int candidates;

  /** Refuses to compare the two unless they give the same answers. */
  public HashBenchmark() {
    List<Address> routers =
        IntStream.of(3, 2, 1).mapToObj(i -> Inputs.router(AddressFamily.IPV4, i)).toList();
    DrlbList list =
        new DrlbList(
            Address.parse("255.255.255.252"),
            Address.parse("0.255.255.0"),
            AddressFamily.IPV4.zero(),
            routers);
    assignment =
        GdrAssignment.accept(DrlbConfig.builder().build(), OptionalInt.of(0), list).orElseThrow();
    groupMask = (int) list.groupMask().low();
    sourceMask = (int) list.sourceMask().low();
    candidates = routers.size();
    for (int i = 0; i < FLOWS; i++) {
      addresses[2 * i] = (int) flows[i].source().low();
      addresses[2 * i + 1] = (int) flows[i].group().low();
    }
    checkState(hashAll() == plainLoop(), "the plain loop disagrees");
  }

  @Override
  List<Side> sides() {
    return List.of(side("hash", this::hashAll), side("plain-loop", this::plainLoop));
  }

  private static Side side(String name, LongSupplier pass) {
    Work work =
        results -> {
          for (int i = 0; i < PASSES; i++) {
            results.consume(pass.getAsLong());
          }
        };
    return new Side(name, PASSES * FLOWS, () -> work);
  }

  private long hashAll() {
    long sum = 0;
    for (Flow flow : flows) {
      sum += assignment.ordinal(flow, null);
    }
    return sum;
  }

  private long plainLoop() {
    int sourceShift = Integer.numberOfTrailingZeros(sourceMask);
    int groupShift = Integer.numberOfTrailingZeros(groupMask);
    long sum = 0;
    for (int i = 0; i < addresses.length; i += 2) {
      int source = (addresses[i] & sourceMask) >>> sourceShift;
      int group = (addresses[i + 1] & groupMask) >>> groupShift;
      sum += Integer.remainderUnsigned(source ^ group, candidates);
    }
    return sum;
  }
}
