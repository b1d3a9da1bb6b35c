package io.pimdr.core;

import io.pimdr.codec.Flow;

/**
 * Flows whose packet counters the plane is to read. It is lent for one call, and used again.
 *
 * <pre>{@code
 * public boolean readCounters(FlowCounters counters) {
 *   for (int i = 0; i < counters.size(); i++) {
 *     Entry entry = entries.get(counters.flow(i));
 *     if (entry != null) {
 *       counters.set(i, entry.packetsFromUpstream(), entry.packetsFromLan());
 *     }
 *   }
 *   return true;
 * }
 * }</pre>
 *
 * <p>Only changes matter, so a counter may start anywhere, wrap at any width, or be reset. It may
 * be refreshed late or seldom, if both of a flow's counters are, and that only makes us slower.
 */
public interface FlowCounters {
  /** {@return how many flows there are} */
  int size();

  /** {@return a flow that the plane has been told to forward, or to hold on standby} */
  Flow flow(int index);

  /**
   * Gives one flow's counters. Leave out a flow whose counters cannot be read. A (*,G) counts the
   * packets of every source that has no entry of its own.
   *
   * @param fromUpstream the packets that have come down the flow's tree, on standby too, less those
   *     that the plane knows it cannot put on this LAN, as for their TTL or size
   * @param fromLan the packets that other routers have put on this LAN, whether we forward the flow
   *     or not: those that fail the RPF check there. Never our own
   */
  void set(int index, long fromUpstream, long fromLan);
}
