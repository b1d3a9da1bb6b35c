package io.pimdr.core;

import io.pimdr.bfd.BfdSession;
import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;

/**
 * Receives a {@link PimInterface}'s outputs.
 *
 * <p>What one input causes comes in this order: the forwarding batch ({@link #setRegistering},
 * {@link #setFlow}, then {@link #commit}), the Hello that announces it, claims, Asserts, a query,
 * then events. BFD packets go out as they fall due.
 *
 * <p>A method may throw, or return false when it is full: the failure is counted and reported, and
 * forwarding state is retried until it holds. A method may read the interface, but not give it an
 * input. A packet's bytes are lent for the call, and must be neither kept nor changed.
 */
public interface PimSink {
  /** Sends a PIM message to ALL-PIM-ROUTERS with TTL 1, and returns whether it went. */
  boolean sendPim(Address source, byte[] packet, int length);

  /** Sends a BFD packet to UDP port 3784 with TTL 255, and returns whether it went. */
  boolean sendBfd(Address source, Address destination, int sourcePort, byte[] packet, int length);

  /** Sets a flow's state, and returns false if there is no room and the old state stands. */
  boolean setFlow(Flow flow, FlowState state);

  /** Says whether to send Registers for this LAN's sources. At first, do not. */
  void setRegistering(boolean registering);

  /** Ends a batch of forwarding changes. If this throws, all state is given again. */
  void commit();

  /**
   * Sends an IGMP or MLD general query, so that a router that is to take flows over learns their
   * receivers. It must not upset the querier election: RFC 4541 section 2.1.1 has proxy queries.
   * Called at most once a second.
   *
   * @return whether a query goes; after a start, our first Hello then waits a second for the
   *     answers
   */
  default boolean queryReceivers() {
    return false;
  }

  /** {@return whether the plane can switch on a group of standby flows in one change} */
  default boolean hasGroups() {
    return false;
  }

  /**
   * With groups: sets a flow to {@link FlowState#STANDBY}, and puts it in a group until its next
   * change. A group, numbered from 1, exists while it has flows.
   *
   * @return false if there is no room, and the old state stands
   */
  default boolean prepareFlow(Flow flow, int group) {
    throw new UnsupportedOperationException("this plane has no groups");
  }

  /** With groups: sets all of a group's flows to forward. Its number is not used again. */
  default void switchOn(int group) {
    throw new UnsupportedOperationException("this plane has no groups");
  }

  /**
   * {@return how many committed changes are not yet in force} Each call of {@code setFlow}, {@code
   * prepareFlow} and {@code switchOn} that succeeded is one. Another router stops forwarding a flow
   * only once ours is in force. Asked after each commit, and each millisecond until it is 0.
   */
  default int backlog() {
    return 0;
  }

  /**
   * Reads packet counters, if the plane has them. We then know by ourselves which trees are ready,
   * which sources send and which packets are duplicates, and step in for a router that fails in
   * silence. Called at each start with no flow, and then up to four times in each {@link
   * PimConfig#watchTime}, so it should be quick and allocate nothing.
   *
   * <p>The host then owes no {@code treeReady}, {@code setSending} or {@code dataArrived}. It
   * should still call {@link PimInterface#treeLost} when it has no route, and may call {@link
   * PimInterface#treeReady} to end that and to give the route's metric.
   *
   * @return whether the plane has counters, which must always be the same
   */
  default boolean readCounters(FlowCounters counters) {
    return false;
  }

  /** With BFD offloaded: opens a session in hardware, or gives an open one new timers. */
  default void openBfdSession(Address source, BfdSession session) {
    throw new UnsupportedOperationException("BFD is offloaded, but the sink opens no sessions");
  }

  /** With BFD offloaded: closes a session in hardware. */
  default void closeBfdSession(BfdSession session) {
    throw new UnsupportedOperationException("BFD is offloaded, but the sink closes no sessions");
  }

  /** Tells of something that an operator may want in a log. */
  void event(PimEvent event);
}
