package io.pimdr.testkit;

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
import io.pimdr.election.Roles;
import io.pimdr.spi.PimDriver;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A real {@link PimInterface} behind a real {@link PimDriver}. */
final class LibraryRouter implements RouterUnderTest {
  final PimDriver driver;

  LibraryRouter(
      InterfaceAddresses addresses,
      PimConfig config,
      RandomGenerator random,
      PimDriver.Ports ports) {
    AddressFamily family = addresses.primary().family();
    driver = PimDriver.create(family, config, BfdDiscriminators.create(), random, ports);
    setAddresses(addresses);
  }

  @Override
  public void addFlows(List<Flow> flows, @Nullable Address rp) {
    driver.apply((pim, now) -> pim.addFlows(now, flows, rp));
  }

  @Override
  public void start() {
    driver.apply(PimInterface::start);
  }

  @Override
  public void stop() {
    driver.close();
  }

  @Override
  public void reconfigure(PimConfig config) {
    driver.apply((pim, now) -> pim.reconfigure(now, config));
  }

  @Override
  public void setAddresses(InterfaceAddresses addresses) {
    driver.apply((pim, now) -> pim.setAddresses(now, addresses));
  }

  @Override
  public void setDraining(boolean draining) {
    driver.apply(draining ? PimInterface::drain : PimInterface::resume);
  }

  @Override
  public void treeReady(Flow flow, int preference, long metric) {
    driver.apply((pim, now) -> pim.treeReady(now, flow, preference, metric));
  }

  @Override
  public void clearAddresses() {
    driver.apply(PimInterface::clearAddresses);
  }

  @Override
  public void treeLost(Flow flow) {
    driver.apply((pim, now) -> pim.treeLost(now, flow));
  }

  @Override
  public void setUplink(boolean up) {
    driver.apply((pim, now) -> pim.setUplink(now, up));
  }

  @Override
  public void setSending(Flow flow, boolean sending) {
    driver.apply((pim, now) -> pim.setSending(now, flow, sending));
  }

  @Override
  public boolean joinReceived(Flow flow, @Nullable Address rp) {
    boolean[] taken = {false};
    driver.apply((pim, now) -> taken[0] = pim.joinReceived(now, flow, rp));
    return taken[0];
  }

  @Override
  public void joinEnded(Flow flow) {
    driver.apply((pim, now) -> pim.joinEnded(now, flow));
  }

  @Override
  public Optional<byte[]> suspend(long wallClockMillis, Duration downtime) {
    AtomicReference<byte[]> state = new AtomicReference<>();
    driver.apply((pim, now) -> state.set(pim.suspend(now, wallClockMillis, downtime)));
    return Optional.ofNullable(state.get());
  }

  @Override
  public void adopt(Map<Flow, FlowState> held) {
    driver.apply((pim, now) -> pim.adopt(now, held));
  }

  @Override
  public void startWarm(long wallClockMillis, byte[] state) {
    driver.apply((pim, now) -> pim.startWarm(now, wallClockMillis, state));
  }

  @Override
  public void ensureHelloSent(Address neighbor) {
    driver.apply((pim, now) -> pim.ensureHelloSent(now, neighbor));
  }

  @Override
  public void assertLost(Flow flow, Address winner) {
    driver.apply((pim, now) -> pim.assertLost(now, flow, winner));
  }

  @Override
  public void assertCleared(Flow flow) {
    driver.apply((pim, now) -> pim.assertCleared(now, flow));
  }

  @Override
  public Optional<FlowStatus> flowStatus(Flow flow) {
    return driver.view().flowStatus(flow);
  }

  @Override
  public boolean isNeighbor(Address address) {
    return driver.view().isNeighbor(address);
  }

  @Override
  public void dataArrived(Flow flow) {
    driver.apply((pim, now) -> pim.dataArrived(now, flow));
  }

  @Override
  public Disposition receivePim(
      Address source, Address destination, byte[] bytes, int offset, int length) {
    return driver.receivePim(source, destination, bytes, offset, length);
  }

  @Override
  public Disposition receiveBfd(Address source, int ttl, byte[] bytes, int offset, int length) {
    return driver.receiveBfd(source, ttl, bytes, offset, length);
  }

  @Override
  public Roles roles() {
    return driver.view().roles();
  }

  @Override
  public Set<Address> neighbors() {
    return driver.snapshot().neighbors().stream()
        .map(PimSnapshot.Neighbor::address)
        .collect(Collectors.toUnmodifiableSet());
  }

  @Override
  public boolean isDrained() {
    return driver.view().drainStatus() == DrainStatus.DRAINED;
  }
}
