package io.pimdr.core;

import io.pimdr.bfd.BfdSessionStatus;
import io.pimdr.codec.Address;
import io.pimdr.codec.DiscardReason;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.election.Roles;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * The state of an interface at one moment. Names follow the ietf-pim-base YANG module where it has
 * one.
 *
 * @param operStatus whether the interface is started and has an address
 * @param addresses ours
 * @param drPriority the priority that we advertise
 * @param genId our generation ID
 * @param helloExpiration the time to the next periodic Hello
 * @param waiting whether we take no part in the election yet
 * @param roles the DR and BDR
 * @param candidates the DRLB list in force
 * @param drainStatus how far a graceful shutdown has come
 * @param neighbors in order of address
 * @param bfdSessions heads, tails and point-to-point sessions
 * @param flows how many flows are in each state
 * @param statistics counted since the interface was created
 */
public record PimSnapshot(
    boolean operStatus,
    Optional<InterfaceAddresses> addresses,
    long drPriority,
    long genId,
    Optional<Duration> helloExpiration,
    boolean waiting,
    Roles roles,
    Optional<DrlbList> candidates,
    DrainStatus drainStatus,
    List<Neighbor> neighbors,
    List<BfdSessionStatus> bfdSessions,
    FlowCounts flows,
    Statistics statistics) {
  /** Copies the lists. */
  public PimSnapshot {
    neighbors = List.copyOf(neighbors);
    bfdSessions = List.copyOf(bfdSessions);
  }

  /**
   * A neighbour.
   *
   * @param address its primary address
   * @param hello its latest Hello, with the options that we do not interpret
   * @param upTime since it appeared or restarted
   * @param expiration the rest of its holdtime; empty if that never ends
   */
  public record Neighbor(
      Address address, Hello hello, Duration upTime, Optional<Duration> expiration) {}

  /**
   * Flows by state.
   *
   * @param tracked those with local receivers
   * @param forwarding installed as {@link FlowState#FORWARD}
   * @param standby installed as {@link FlowState#STANDBY}
   * @param releasing forwarded only until their new owner does
   * @param pending wanted in a state that the sink has not yet accepted
   * @param unconfirmed given up at the failsafe with no evidence that another router forwards them,
   *     since the last drain began
   */
  public record FlowCounts(
      int tracked, int forwarding, int standby, int releasing, int pending, int unconfirmed) {
    /** Makes counts with no flow unconfirmed. */
    public FlowCounts(int tracked, int forwarding, int standby, int releasing, int pending) {
      this(tracked, forwarding, standby, releasing, pending, 0);
    }
  }

  /**
   * Packets by kind.
   *
   * @param hello Hellos
   * @param asserts Asserts
   * @param bfd BFD control packets
   */
  public record PacketCounts(long hello, long asserts, long bfd) {}

  /**
   * Counters.
   *
   * @param received packets accepted
   * @param sent packets that the sink took
   * @param discards packets dropped, for each reason that has occurred
   * @param problems each problem that has occurred, throttled ones included
   */
  public record Statistics(
      PacketCounts received,
      PacketCounts sent,
      Map<DiscardReason, Long> discards,
      Map<Problem, Long> problems) {
    /** Copies the maps, in the order of their keys. */
    public Statistics {
      discards = Collections.unmodifiableMap(new TreeMap<>(discards));
      problems = Collections.unmodifiableMap(new TreeMap<>(problems));
    }
  }
}
