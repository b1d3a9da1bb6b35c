package io.pimdr.testkit;

import static java.util.Objects.requireNonNull;

import io.pimdr.bfd.BfdDiscriminators;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.core.Disposition;
import io.pimdr.core.DrainStatus;
import io.pimdr.core.FlowState;
import io.pimdr.core.FlowStatus;
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimInterface;
import io.pimdr.core.PimSnapshot;
import io.pimdr.core.PimView;
import io.pimdr.election.Roles;
import io.pimdr.spi.PacketPort;
import io.pimdr.spi.PimDriver;
import io.pimdr.spi.PimRouter;
import io.pimdr.spi.RouterInterface;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A real {@link PimInterface} behind a real {@link PimDriver} or {@link PimRouter}. */
final class LibraryRouter implements RouterUnderTest {
  static final Factory IN_DRIVER = LibraryRouter::inDriver;

  /** Null in a {@link PimRouter}. */
  final @Nullable PimDriver driver;

  private final Consumer<PimDriver.Input> inputs;
  private final PacketPort.Receiver packets;
  private final Supplier<PimView> view;
  private final Supplier<PimSnapshot> snapshot;
  private final Runnable close;

  private LibraryRouter(PimDriver driver) {
    this.driver = driver;
    inputs = driver::apply;
    packets = driver;
    view = driver::view;
    snapshot = driver::snapshot;
    close = driver::close;
  }

  private LibraryRouter(PimRouter router, RouterInterface lan) {
    driver = null;
    inputs = lan::apply;
    packets = lan;
    view = lan::view;
    snapshot = () -> requireNonNull(lan.snapshot().getNow(null));
    close = router::close;
  }

  private static RouterUnderTest inDriver(
      InterfaceAddresses addresses,
      PimConfig config,
      RandomGenerator random,
      PimDriver.Ports ports) {
    AddressFamily family = addresses.primary().family();
    RouterUnderTest router =
        new LibraryRouter(
            PimDriver.create(family, config, BfdDiscriminators.create(), random, ports));
    router.setAddresses(addresses);
    return router;
  }

  static RouterUnderTest inPimRouter(
      InterfaceAddresses addresses,
      PimConfig config,
      RandomGenerator random,
      PimDriver.Ports ports) {
    PimRouter host =
        PimRouter.builder().random(() -> random).onError(LibraryRouter::fail).onLoop(ports.timer());
    PimRouter.Ports own = new PimRouter.Ports(ports.packets(), ports.forwarding(), ports.events());
    RouterUnderTest router =
        new LibraryRouter(host, host.add("lan", addresses.primary().family(), config, own));
    router.setAddresses(addresses);
    return router;
  }

  private static void fail(RuntimeException thrown) {
    throw new AssertionError(thrown);
  }

  @Override
  public void addFlows(List<Flow> flows, @Nullable Address rp) {
    inputs.accept((pim, now) -> pim.addFlows(now, flows, rp));
  }

  @Override
  public void start() {
    inputs.accept(PimInterface::start);
  }

  @Override
  public void stop() {
    close.run();
  }

  @Override
  public void reconfigure(PimConfig config) {
    inputs.accept((pim, now) -> pim.reconfigure(now, config));
  }

  @Override
  public void setAddresses(InterfaceAddresses addresses) {
    inputs.accept((pim, now) -> pim.setAddresses(now, addresses));
  }

  @Override
  public void setDraining(boolean draining) {
    inputs.accept(draining ? PimInterface::drain : PimInterface::resume);
  }

  @Override
  public void treeReady(Flow flow, int preference, long metric) {
    inputs.accept((pim, now) -> pim.treeReady(now, flow, preference, metric));
  }

  @Override
  public void clearAddresses() {
    inputs.accept(PimInterface::clearAddresses);
  }

  @Override
  public void treeLost(Flow flow) {
    inputs.accept((pim, now) -> pim.treeLost(now, flow));
  }

  @Override
  public void setUplink(boolean up) {
    inputs.accept((pim, now) -> pim.setUplink(now, up));
  }

  @Override
  public void setSending(Flow flow, boolean sending) {
    inputs.accept((pim, now) -> pim.setSending(now, flow, sending));
  }

  @Override
  public boolean joinReceived(Flow flow, @Nullable Address rp) {
    boolean[] taken = {false};
    inputs.accept((pim, now) -> taken[0] = pim.joinReceived(now, flow, rp));
    return taken[0];
  }

  @Override
  public void joinEnded(Flow flow) {
    inputs.accept((pim, now) -> pim.joinEnded(now, flow));
  }

  @Override
  public Optional<byte[]> suspend(long wallClockMillis, Duration downtime) {
    AtomicReference<byte[]> state = new AtomicReference<>();
    inputs.accept((pim, now) -> state.set(pim.suspend(now, wallClockMillis, downtime)));
    return Optional.ofNullable(state.get());
  }

  @Override
  public void adopt(Map<Flow, FlowState> held) {
    inputs.accept((pim, now) -> pim.adopt(now, held));
  }

  @Override
  public void startWarm(long wallClockMillis, byte[] state) {
    inputs.accept((pim, now) -> pim.startWarm(now, wallClockMillis, state));
  }

  @Override
  public void ensureHelloSent(Address neighbor) {
    inputs.accept((pim, now) -> pim.ensureHelloSent(now, neighbor));
  }

  @Override
  public void assertLost(Flow flow, Address winner) {
    inputs.accept((pim, now) -> pim.assertLost(now, flow, winner));
  }

  @Override
  public void assertCleared(Flow flow) {
    inputs.accept((pim, now) -> pim.assertCleared(now, flow));
  }

  @Override
  public Optional<FlowStatus> flowStatus(Flow flow) {
    return view.get().flowStatus(flow);
  }

  @Override
  public boolean isNeighbor(Address address) {
    return view.get().isNeighbor(address);
  }

  @Override
  public void dataArrived(Flow flow) {
    inputs.accept((pim, now) -> pim.dataArrived(now, flow));
  }

  @Override
  public Disposition receivePim(
      Address source, Address destination, byte[] bytes, int offset, int length) {
    return packets.receivePim(source, destination, bytes, offset, length);
  }

  @Override
  public Disposition receiveBfd(Address source, int ttl, byte[] bytes, int offset, int length) {
    return packets.receiveBfd(source, ttl, bytes, offset, length);
  }

  @Override
  public Roles roles() {
    return view.get().roles();
  }

  @Override
  public Set<Address> neighbors() {
    return snapshot.get().neighbors().stream()
        .map(PimSnapshot.Neighbor::address)
        .collect(Collectors.toUnmodifiableSet());
  }

  @Override
  public boolean isDrained() {
    return view.get().drainStatus() == DrainStatus.DRAINED;
  }
}
