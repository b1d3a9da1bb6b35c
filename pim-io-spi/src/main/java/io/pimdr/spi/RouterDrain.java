package io.pimdr.spi;

import com.google.common.collect.EnumMultiset;
import com.google.common.collect.Multiset;
import io.pimdr.core.DrainStatus;
import io.pimdr.core.PimInterface;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Drains all of a router's interfaces, and sums their statuses up as one. */
final class RouterDrain {
  private final Loop loop;
  private final Consumer<DrainStatus> listener;
  private final Set<RouterInterface> interfaces = new LinkedHashSet<>();
  private final Multiset<DrainStatus> statuses = EnumMultiset.create(DrainStatus.class);
  private final List<CompletableFuture<Void>> waiting = new ArrayList<>();

  private boolean draining;
  private boolean closed;
  private volatile DrainStatus status = DrainStatus.IN_SERVICE;

  RouterDrain(Loop loop, Consumer<DrainStatus> listener) {
    this.loop = loop;
    this.listener = listener;
  }

  DrainStatus status() {
    return status;
  }

  /** Takes in a new interface, and returns whether it must drain. */
  boolean add(RouterInterface lan) {
    interfaces.add(lan);
    statuses.add(DrainStatus.IN_SERVICE);
    return draining;
  }

  void remove(RouterInterface lan, DrainStatus last) {
    interfaces.remove(lan);
    statuses.remove(last);
    update();
  }

  void changed(DrainStatus before, DrainStatus after) {
    statuses.remove(before);
    statuses.add(after);
    update();
  }

  void set(boolean draining) {
    this.draining = draining;
    if (!draining) {
      abandon("the router resumed");
    }
    for (RouterInterface lan : interfaces) {
      loop.defer(() -> lan.applyNow(draining ? PimInterface::drain : PimInterface::resume));
    }
    update();
  }

  void await(CompletableFuture<Void> drained) {
    waiting.add(drained);
    if (draining) {
      update();
    } else {
      abandon("the router is not draining");
    }
  }

  /** Interfaces that are stopped have not drained, so the status stays as it is. */
  void close() {
    closed = true;
    abandon("the router was closed");
  }

  private void abandon(String why) {
    takeWaiting().forEach(future -> future.completeExceptionally(new IllegalStateException(why)));
  }

  private void update() {
    DrainStatus next = closed ? status : sum();
    if (next != status) {
      status = next;
      loop.guarded(() -> listener.accept(next));
    }
    if (next == DrainStatus.DRAINED) {
      takeWaiting().forEach(future -> future.complete(null));
    }
  }

  private DrainStatus sum() {
    if (!draining) {
      return DrainStatus.IN_SERVICE;
    } else if (statuses.contains(DrainStatus.NO_SUCCESSOR)) {
      return DrainStatus.NO_SUCCESSOR;
    }
    return statuses.count(DrainStatus.DRAINED) == interfaces.size()
        ? DrainStatus.DRAINED
        : DrainStatus.DRAINING;
  }

  private List<CompletableFuture<Void>> takeWaiting() {
    List<CompletableFuture<Void>> taken = List.copyOf(waiting);
    waiting.clear();
    return taken;
  }
}
