package io.pimdr.benchmarks;

import static com.google.common.base.Preconditions.checkState;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.core.Disposition;
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.core.PimConfig;
import io.pimdr.spi.PacketPort;
import io.pimdr.spi.PimDriver;
import java.time.Duration;
import java.util.List;

/** A started interface behind the real driver, with ports that are only memory. */
final class Link {
  /** It is DR, if nobody else is, by the time that {@link #SETTLING} has passed. */
  static final PimConfig CONFIG =
      PimConfig.builder()
          .waitTime(Duration.ofMillis(100))
          .triggeredHelloDelay(Duration.ofMillis(40))
          .build();

  static final Duration SETTLING = Duration.ofMillis(300);

  final Address address;
  final QueuePort forwarding;
  final PimDriver driver;

  private long events;

  Link(EventLoop loop, AddressFamily family, PimConfig config) {
    this(loop, Inputs.router(family, 0), config, loop.packets, new QueuePort());
  }

  Link(
      EventLoop loop, Address address, PimConfig config, PacketPort packets, QueuePort forwarding) {
    this.forwarding = forwarding;
    this.address = address;
    driver =
        PimDriver.create(
            address.family(),
            config,
            loop.discriminators,
            loop.random,
            new PimDriver.Ports(packets, loop.newTimer(), forwarding, event -> events++));
    driver.apply(
        (pim, now) -> {
          pim.setAddresses(now, InterfaceAddresses.of(address, 16));
          pim.start(now);
        });
  }

  void receive(Address source, byte[] hello) {
    Disposition result =
        driver.receivePim(source, source.family().allPimRouters(), hello, 0, hello.length);
    checkState(result == Disposition.ACCEPTED, "the Hello from %s was not accepted", source);
  }

  /** Gives the interface these flows, and says that their trees are ready. */
  void join(List<Flow> flows) {
    driver.apply(
        (pim, now) -> {
          checkState(pim.addFlows(now, flows, null).isEmpty(), "flows were refused");
          flows.forEach(flow -> pim.treeReady(now, flow, 110, 20));
        });
  }

  boolean isDr() {
    return driver.view().roles().isDr(address);
  }

  long events() {
    return events;
  }
}
