package io.pimdr.testkit.conformance;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.core.FlowState;
import io.pimdr.spi.ForwardingPort;
import io.pimdr.spi.PacketPort;
import io.pimdr.spi.TimerPort;
import io.pimdr.testkit.Packet;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;

/**
 * Suites for your adapters of the SPI. Each case gets a new rig: the adapter, and a way to see what
 * is behind it. They work in real or in virtual time.
 */
public final class Contracts {
  /** What every rig has. The defaults suit an adapter that acts at once, on the caller's thread. */
  public interface Rig extends AutoCloseable {
    /** Runs a task on the event loop and waits for it. Every call on a port is made this way. */
    default void onLoop(Runnable task) {
      task.run();
    }

    /** Lets the event loop run for at least this long. */
    default void pass(Duration time) {}

    /** Frees what the rig holds. */
    @Override
    default void close() {}
  }

  /** A timer adapter, with nothing scheduled. */
  public interface TimerRig extends Rig {
    /** {@return the adapter} */
    TimerPort port();

    @Override
    void pass(Duration time);
  }

  /** A packet adapter on a link with one peer. Its packets stay queued until it is polled. */
  public interface PacketRig extends Rig {
    /** {@return the adapter} */
    PacketPort port();

    /** {@return the adapter's address} */
    Address address();

    /** {@return the peer's address} */
    Address peerAddress();

    /** Has the peer send a packet. */
    void sendFromPeer(Packet packet);

    /** {@return the PIM and BFD packets that the peer has received so far, in order} */
    List<Packet> receivedByPeer();
  }

  /** A forwarding adapter with no flows. Give it a small table, so that the suite can fill it. */
  public interface ForwardingRig extends Rig {
    /** {@return the adapter} */
    ForwardingPort port();

    /** {@return what the forwarding plane does with a flow} */
    FlowState installed(Flow flow);

    /** {@return whether it would send Registers} */
    boolean isRegistering();
  }

  /**
   * A forwarding adapter that has {@linkplain ForwardingPort#readCounters counters}. Giving this
   * kind of rig declares them.
   */
  public interface CountingRig extends ForwardingRig {
    /** Has one packet of a source come down the tree. */
    void sendFromUpstream(Flow source);

    /** Has another router put one packet of a source on the LAN. */
    void sendFromLan(Flow source);
  }

  private static final int CASES = 10;

  private Contracts() {}

  /** {@return the properties of a {@link TimerPort}} */
  public static List<Property> timerPort(Supplier<? extends TimerRig> rigs) {
    Suite suite = new Suite(CASES, Profile.of());
    TimerContract.addTo(suite, rigs);
    return suite.properties();
  }

  /** {@return the properties of a {@link PacketPort}, in the family of the rig's address} */
  public static List<Property> packetPort(Supplier<? extends PacketRig> rigs) {
    Suite suite = new Suite(CASES, Profile.of());
    PacketContract.addTo(suite, rigs);
    return suite.properties();
  }

  /** {@return the properties of a {@link ForwardingPort} for flows of this family} */
  public static List<Property> forwardingPort(
      AddressFamily family, Supplier<? extends ForwardingRig> rigs) {
    Suite suite = new Suite(CASES, Profile.of());
    new ForwardingContract(family, rigs).addTo(suite);
    return suite.properties();
  }
}
