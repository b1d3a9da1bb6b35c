package io.pimdr.cli.run;

import io.pimdr.cli.run.InterfaceConfig.Forwarding;
import io.pimdr.codec.AddressFamily;
import io.pimdr.linux.EventLoop;
import io.pimdr.linux.LanPlane;
import io.pimdr.linux.LinkMonitor;
import io.pimdr.linux.MulticastRouting;
import java.util.Collection;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** The forwarding planes of a process: in each family, the kernel's and the relay, when wanted. */
final class Planes implements AutoCloseable {
  private record Key(Forwarding kind, AddressFamily family) {}

  private final EventLoop loop;
  private final LinkMonitor links;
  private final Map<Key, MulticastRouting> open = new LinkedHashMap<>();

  /** {@code inherited} has the descriptors of each kernel table that an earlier process left. */
  Planes(EventLoop loop, LinkMonitor links, Map<AddressFamily, List<Integer>> inherited) {
    this.loop = loop;
    this.links = links;
    inherited.forEach(
        (family, descriptors) ->
            open.put(
                new Key(Forwarding.KERNEL, family),
                MulticastRouting.resumeKernel(loop, links, family, descriptors)));
  }

  /** Returns nothing for an interface that has no upstream. */
  Optional<LanPlane> open(Plan plan) {
    return plan.config()
        .upstream()
        .map(from -> open.computeIfAbsent(keyOf(plan), this::create).open(plan.key().lan(), from));
  }

  /** Lets go of whatever these interfaces do not use. */
  void keepOnly(Collection<Plan> plans) {
    for (Map.Entry<Key, MulticastRouting> entry : Map.copyOf(open).entrySet()) {
      entry.getValue().dropUnclaimed();
      if (plans.stream()
          .noneMatch(
              plan -> plan.config().upstream().isPresent() && keyOf(plan).equals(entry.getKey()))) {
        entry.getValue().close();
        open.remove(entry.getKey());
      }
    }
  }

  Map<AddressFamily, List<Integer>> suspend() {
    Map<AddressFamily, List<Integer>> descriptors = new EnumMap<>(AddressFamily.class);
    open.forEach(
        (key, plane) -> {
          if (key.kind == Forwarding.KERNEL) {
            descriptors.put(key.family, plane.suspend());
          }
        });
    return descriptors;
  }

  void logStatistics(Consumer<Object> log) {
    open.values().forEach(plane -> plane.statistics().ifPresent(log));
  }

  @Override
  public void close() {
    keepOnly(List.of());
  }

  private static Key keyOf(Plan plan) {
    return new Key(plan.config().forwarding(), plan.key().family());
  }

  private MulticastRouting create(Key key) {
    return key.kind == Forwarding.KERNEL
        ? MulticastRouting.kernel(loop, links, key.family)
        : MulticastRouting.relay(loop, links, key.family);
  }
}
