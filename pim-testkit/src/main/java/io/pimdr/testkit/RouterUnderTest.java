package io.pimdr.testkit;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.core.Disposition;
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.core.PimConfig;
import io.pimdr.election.Roles;
import io.pimdr.spi.ForwardingPort;
import io.pimdr.spi.PacketPort;
import io.pimdr.spi.PimDriver;
import io.pimdr.spi.TimerPort;
import java.util.List;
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
    return LibraryRouter::new;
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
