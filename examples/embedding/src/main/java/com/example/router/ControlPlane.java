package com.example.router;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.bfd.BfdDiscriminators;
import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.core.FlowState;
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimInterface;
import io.pimdr.spi.PimDriver;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Consumer;

/** Runs two routers on one LAN in real time, says who is DR, and drains the DR. */
public final class ControlPlane {
  private static final Flow FLOW =
      Flow.of(Address.parse("198.51.100.7"), Address.parse("232.1.1.1"));

  private final Address address;
  private final Asic asic;
  private final PimDriver driver;

  private ControlPlane(ScheduledExecutorService loop, Lan lan, String ip, long priority) {
    address = Address.parse(ip);
    asic = new Asic(loop);
    Lan.Port port = lan.plugIn(address);
    PimConfig config =
        PimConfig.builder()
            .priority(priority)
            .helloPeriod(Duration.ofMillis(250)) // So that the example need not wait 105 s.
            .bfd(BfdConfig.builder().build())
            .build();
    driver =
        PimDriver.create(
            address.family(),
            config,
            BfdDiscriminators.create(), // One for all the interfaces of a router.
            new SplittableRandom(),
            new PimDriver.Ports(
                port, new LoopTimer(loop), asic, event -> System.out.println(ip + ": " + event)));
    port.deliverTo(driver);
    asic.reportTo(flow -> driver.apply((pim, now) -> pim.treeReady(now, flow, 110, 20)));
    driver.apply(
        (pim, now) -> {
          pim.setAddresses(now, InterfaceAddresses.of(address, 24));
          pim.addFlow(now, FLOW, null); // IGMP has heard a receiver.
          pim.start(now);
        });
  }

  /** Real hardware reports a packet that arrives on an interface where it forwards the flow. */
  private void noticeDuplicatesFrom(ControlPlane other) {
    if (asic.state(FLOW) == FlowState.FORWARD && other.asic.state(FLOW) == FlowState.FORWARD) {
      driver.apply((pim, now) -> pim.dataArrived(now, FLOW));
    }
  }

  private void report() {
    System.out.printf(
        "== %s says the DR is %s; flow %s, registering %s%n",
        address,
        driver.view().roles().dr().map(Address::toString).orElse("not elected"),
        asic.state(FLOW),
        asic.isRegistering());
  }

  /** Runs the example. */
  public static void main(String[] args) throws InterruptedException {
    // Every call on a driver or a port is made on this one thread.
    ScheduledExecutorService loop = Executors.newSingleThreadScheduledExecutor();
    Consumer<Runnable> onLoop = task -> CompletableFuture.runAsync(task, loop).join();
    Lan lan = new Lan(loop);
    List<ControlPlane> routers = new ArrayList<>();
    try {
      onLoop.accept(
          () -> {
            routers.add(new ControlPlane(loop, lan, "192.0.2.1", 30));
            routers.add(new ControlPlane(loop, lan, "192.0.2.2", 20));
          });
      Thread.sleep(2000);
      onLoop.accept(() -> routers.forEach(ControlPlane::report));

      onLoop.accept(() -> routers.get(0).driver.apply(PimInterface::drain));
      Thread.sleep(500);
      onLoop.accept(() -> routers.get(0).noticeDuplicatesFrom(routers.get(1)));
      Thread.sleep(500);
      onLoop.accept(() -> routers.forEach(ControlPlane::report));
      onLoop.accept(() -> routers.forEach(router -> router.driver.close()));
    } finally {
      loop.shutdownNow();
    }
  }
}
