package io.pimdr.core;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption.LanPruneDelay;
import io.pimdr.election.Roles;
import java.util.Optional;

/** The questions that a host can ask of an interface. None changes anything. */
public interface PimView {
  /** {@return the settings in force} */
  PimConfig config();

  /** {@return the DR and BDR, or {@link Roles#NONE} while we are stopped or waiting} */
  Roles roles();

  /** {@return how far a graceful shutdown has come} */
  DrainStatus drainStatus();

  /** {@return whether this is a neighbour's primary address} */
  boolean isNeighbor(Address address);

  /** {@return the primary address of the neighbour that has this address: RFC 7761's NBR()} */
  Optional<Address> primaryAddressOf(Address address);

  /** {@return a neighbour's latest Hello, with the options that we do not interpret} */
  Optional<Hello> helloOf(Address neighbor);

  /**
   * {@return the effective propagation delay and override interval (RFC 7761 section 4.3.3)} Join
   * suppression is enabled unless the result has tracking support.
   */
  LanPruneDelay effectiveLanPruneDelay();

  /** {@return who owns a flow and why, or empty if we hold nothing for it} */
  Optional<FlowStatus> flowStatus(Flow flow);

  /** {@return the whole state} The cost is linear in neighbours and flows. */
  PimSnapshot snapshot(long now);
}
