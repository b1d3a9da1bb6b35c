package io.pimdr.spi;

import io.pimdr.codec.Flow;
import io.pimdr.core.FlowCounters;
import io.pimdr.core.FlowState;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimInterface;

/**
 * The forwarding plane, and the Join/Prune machinery above it, for one interface.
 *
 * <p>The changes from one event come as one batch that ends in {@link #commit()}. Setting a state
 * that already holds must be harmless. A method may throw: the state is retried until it holds.
 *
 * <p>A plane that has packet counters implements {@link #readCounters}. Any other answers from the
 * event loop, with {@link PimInterface#treeReady}, {@link PimInterface#setSending} and {@link
 * PimInterface#dataArrived}.
 */
public interface ForwardingPort {
  /**
   * Sets a flow's state.
   *
   * @return false if there is no room, and the old state stands; never false for {@link
   *     FlowState#IDLE}
   */
  boolean setFlow(Flow flow, FlowState state);

  /** Says whether to send Registers for this LAN's sources. At first, do not. */
  void setRegistering(boolean registering);

  /** Ends a batch. Its changes must be in force, or on their way in order, when this returns. */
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
}
