package io.pimdr.testkit;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.core.Disposition;
import io.pimdr.core.FlowState;
import io.pimdr.core.FlowStatus;
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.core.PimConfig;
import io.pimdr.election.Roles;
import io.pimdr.spi.ForwardingPort;
import io.pimdr.spi.PacketPort;
import io.pimdr.spi.PimDriver;
import io.pimdr.spi.TimerPort;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * One life of a router on a simulated LAN, behind bytes and time. Adapt your own PIM to this, and
 * it can take the place of any router in a {@link Scenario}.
 *
 * <p>It reads the time and sets its timer through the {@link TimerPort} that it was made with,
 * sends through the {@link PacketPort}, and programs the {@link ForwardingPort}, which acts on
 * {@code commit}. It must use no other clock and no thread. A crash drops it without a call.
 *
 * <p>A method with a default is needed only for the actions and features that use it. Those named
 * as in {@link io.pimdr.core.PimInterface} mean the same.
 */
public interface RouterUnderTest extends PacketPort.Receiver {
  /** Makes a router at each start. */
  @FunctionalInterface
  interface Factory {
    /**
     * {@return a router that is not yet started}
     *
     * @param config turns on only the features that were declared
     * @param random the source of all its randomness, so that a failure repeats
     */
    RouterUnderTest create(
        InterfaceAddresses addresses,
        PimConfig config,
        RandomGenerator random,
        PimDriver.Ports ports);
  }

  /** {@return the factory of this library's own router} */
  static Factory library() {
    return LibraryRouter.IN_DRIVER;
  }

  /** Says that these flows have local receivers. {@code rp} is null for SSM. */
  void addFlows(List<Flow> flows, @Nullable Address rp);

  /** Enables PIM. */
  void start();

  /** Disables PIM in good order. */
  void stop();

  /** Changes the settings while running. */
  void reconfigure(PimConfig config);

  /** Says that traffic now reaches us on a tree that we asked for, by a route with this metric. */
  void treeReady(Flow flow, int preference, long metric);

  /** Says that another router put a flow that we forward on the LAN. */
  void dataArrived(Flow flow);

  /** {@return whom it takes for DR and BDR, or {@link Roles#NONE} while it waits} */
  Roles roles();

  /** {@return the primary addresses of its neighbours} */
  Set<Address> neighbors();

  /** Changes the addresses while running. No conformance suite needs this. */
  default void setAddresses(InterfaceAddresses addresses) {
    throw new UnsupportedOperationException("this router cannot change its address");
  }

  /** Says that the link is down, until {@link #setAddresses}. */
  default void clearAddresses() {
    throw new UnsupportedOperationException("this router cannot follow its link");
  }

  /** Says that a tree that was ready has broken. */
  default void treeLost(Flow flow) {}

  /** Says whether any tree can be had. */
  default void setUplink(boolean up) {}

  /** Says whether packets of this source, or of a group with no named source, reach us. */
  default void setSending(Flow flow, boolean sending) {}

  /**
   * Says that a downstream router's Join was addressed to us.
   *
   * @return false to leave it to the host, which then forwards the flow whatever the router sets
   */
  default boolean joinReceived(Flow flow, @Nullable Address rp) {
    return false;
  }

  /** Says that the state of a Join that it took has been pruned, or has expired. */
  default void joinEnded(Flow flow) {}

  /** {@return its saved state, having gone quiet; or empty if it cannot restart warm} */
  default Optional<byte[]> suspend(long wallClockMillis, Duration downtime) {
    return Optional.empty();
  }

  /** Says what the plane holds, before {@link #startWarm}. */
  default void adopt(Map<Flow, FlowState> held) {}

  /** Enables PIM, in place of {@link #start}, with what {@link #suspend} returned. */
  default void startWarm(long wallClockMillis, byte[] state) {
    start();
  }

  /** {@return whether this is a neighbour's primary address} */
  default boolean isNeighbor(Address address) {
    return neighbors().contains(address);
  }

  /** {@return what a host with its own Assert machine must know of a flow} */
  default Optional<FlowStatus> flowStatus(Flow flow) {
    return Optional.empty();
  }

  /** Comes before the host sends an Assert of its own. */
  default void ensureHelloSent(Address neighbor) {}

  /** Says that the host's own Assert machine has lost a flow. */
  default void assertLost(Flow flow, Address winner) {
    throw new UnsupportedOperationException("this router cannot leave Asserts to its host");
  }

  /** Says that a lost Assert no longer holds. */
  default void assertCleared(Flow flow) {}

  /** Begins or ends a graceful shutdown. */
  default void setDraining(boolean draining) {
    throw new UnsupportedOperationException("this router cannot drain");
  }

  /** {@return whether a graceful shutdown is complete} */
  default boolean isDrained() {
    return false;
  }

  @Override
  default Disposition receiveBfd(Address source, int ttl, byte[] bytes, int offset, int length) {
    return Disposition.NOT_HANDLED;
  }
}
