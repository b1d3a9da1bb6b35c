package io.pimdr.bfd;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import io.pimdr.codec.internal.Check;
import java.util.HashSet;
import java.util.Set;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * The discriminators and UDP source ports in use on a host. Give the same one to all engines, so
 * that discriminators are unique across interfaces (RFC 5880 section 6.8.1), and source ports too
 * while there are enough (RFC 5881 section 4).
 *
 * <p>Not thread-safe. A host with several threads gives each its own {@link #partition}.
 */
public final class BfdDiscriminators {
  private static final int FIRST_PORT = 49_152;
  private static final int PORTS = 16_384;

  private final long firstDiscriminator;
  private final long discriminatorCount;
  private final int firstPort;
  private final int portCount;
  private final Set<Long> discriminators;
  private final Multiset<Integer> ports;

  // Set in a view that one engine is given, which shares the rest.
  final @Nullable BfdFastPath fastPath;
  final int link;

  private BfdDiscriminators(int index, int count) {
    discriminatorCount = Check.MAX_U32 / count;
    firstDiscriminator = 1 + index * discriminatorCount;
    portCount = PORTS / count;
    firstPort = FIRST_PORT + index * portCount;
    discriminators = new HashSet<>();
    ports = HashMultiset.create();
    fastPath = null;
    link = 0;
  }

  private BfdDiscriminators(BfdDiscriminators shared, BfdFastPath fastPath, int link) {
    discriminatorCount = shared.discriminatorCount;
    firstDiscriminator = shared.firstDiscriminator;
    portCount = shared.portCount;
    firstPort = shared.firstPort;
    discriminators = shared.discriminators;
    ports = shared.ports;
    this.fastPath = fastPath;
    this.link = link;
  }

  /** {@return an allocator of all discriminators and source ports} */
  public static BfdDiscriminators create() {
    return partition(0, 1);
  }

  /**
   * {@return an allocator of one of several equal ranges that do not overlap}
   *
   * @param index which range, from 0
   * @param count how many there are, from 1 to 1,024
   */
  public static BfdDiscriminators partition(int index, int count) {
    Check.range("count", count, 1, 1024);
    return new BfdDiscriminators(Check.range("index", index, 0, count - 1), count);
  }

  BfdDiscriminators joining(BfdFastPath fastPath, int link) {
    return new BfdDiscriminators(this, fastPath, link);
  }

  /** Takes a free discriminator other than {@code avoid}. */
  long takeDiscriminator(RandomGenerator random, long avoid) {
    checkState(
        discriminators.size() < discriminatorCount - 1,
        "all %s discriminators of this partition are in use",
        discriminatorCount);
    for (long i = random.nextLong(discriminatorCount); ; i++) {
      long candidate = firstDiscriminator + i % discriminatorCount;
      if (candidate != avoid && discriminators.add(candidate)) {
        return candidate;
      }
    }
  }

  /** Takes a port that has no more users than the average: a free one, while any is free. */
  int takePort(RandomGenerator random) {
    int average = ports.size() / portCount;
    for (int i = random.nextInt(portCount); ; i++) {
      int candidate = firstPort + i % portCount;
      if (ports.count(candidate) <= average) {
        ports.add(candidate);
        return candidate;
      }
    }
  }

  void release(BfdSession session) {
    discriminators.remove(session.localDiscriminator());
    ports.remove(session.sourcePort());
  }
}
