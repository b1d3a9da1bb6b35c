package com.example.router;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.core.PimConfig;
import io.pimdr.spi.PimRouter;
import io.pimdr.spi.RouterInterface;
import java.time.Duration;
import java.util.Timer;
import java.util.TimerTask;
import java.util.concurrent.TimeUnit;

/** Runs two routers on one LAN in real time, says who is DR, and drains the DR. */
public final class ControlPlane implements AutoCloseable {
  private static final Flow FLOW =
      Flow.of(Address.parse("198.51.100.7"), Address.parse("232.1.1.1"));

  private final PimRouter router = PimRouter.builder().startThread();
  private final Asic asic = new Asic();
  private final Address address;
  private final RouterInterface eth0;

  private ControlPlane(Lan lan, String ip, long priority) {
    address = Address.parse(ip);
    PimConfig config =
        PimConfig.builder()
            .priority(priority)
            .helloPeriod(Duration.ofMillis(250)) // So that the example need not wait 105 s.
            .bfd(BfdConfig.builder().build())
            .build();
    PimRouter.Ports ports = new PimRouter.Ports(lan, asic, e -> System.out.println(ip + ": " + e));
    eth0 = router.add("eth0", address.family(), config, ports);
    lan.plugIn(address, eth0);
    eth0.apply(
        (pim, now) -> {
          pim.setAddresses(now, InterfaceAddresses.of(address, 24));
          pim.addFlow(now, FLOW, null); // IGMP has heard a receiver. SSM has no RP.
          pim.start(now);
        });
  }

  private void packetFromUpstream(ControlPlane other) {
    if (asic.fromUpstream(FLOW)) {
      other.asic.fromLan(FLOW);
    }
  }

  private void report() {
    String dr = eth0.snapshot().join().roles().dr().map(Address::toString).orElse("not elected");
    System.out.printf("== %s says the DR is %s; flow %s%n", address, dr, asic.state(FLOW));
  }

  @Override
  public void close() {
    router.close();
  }

  /** Runs the example. */
  public static void main(String[] args) throws Exception {
    Lan lan = new Lan();
    Timer source = new Timer("source");
    try (ControlPlane a = new ControlPlane(lan, "192.0.2.1", 30);
        ControlPlane b = new ControlPlane(lan, "192.0.2.2", 20)) {
      TimerTask packet =
          new TimerTask() {
            @Override
            public void run() {
              a.packetFromUpstream(b);
              b.packetFromUpstream(a);
            }
          };
      source.schedule(packet, 0, 5);
      Thread.sleep(2000);
      a.report();
      b.report();

      a.router.drain();
      a.router.whenDrained().get(5, TimeUnit.SECONDS);
      a.report();
      b.report();
      a.router.close(); // If b went first, the drained router would take the role back.
    } finally {
      source.cancel();
    }
  }
}
