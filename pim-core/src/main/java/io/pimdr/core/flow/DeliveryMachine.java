package io.pimdr.core.flow;

import static io.pimdr.core.flow.Delivery.BEHIND;
import static io.pimdr.core.flow.Delivery.FORWARDING;
import static io.pimdr.core.flow.Delivery.PREPARING;
import static io.pimdr.core.flow.Delivery.SERVED;
import static io.pimdr.core.flow.Delivery.WAITING;
import static io.pimdr.core.flow.Fact.BY_GROUP;
import static io.pimdr.core.flow.Fact.CLAIMED;
import static io.pimdr.core.flow.Fact.INCOMPLETE;
import static io.pimdr.core.flow.Fact.IN_GROUP;
import static io.pimdr.core.flow.Fact.MINE;
import static io.pimdr.core.flow.Fact.OFFERED;
import static io.pimdr.core.flow.Fact.OUTRANKING;
import static io.pimdr.core.flow.Fact.READY;
import static io.pimdr.core.flow.Fact.RESCUED;
import static io.pimdr.core.flow.Fact.SENDING;
import static io.pimdr.core.flow.Fact.UPHELD;
import static io.pimdr.core.flow.FlowTable.NONE;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Moves flows between the states of {@link Delivery}.
 *
 * <p>To start is always safe, so anything may cause it (P1). A flow that has receivers and a tree
 * stops in one place, {@link #yieldTo}, whose callers must have evidence that another router
 * delivers it (P2): a claim, or another make's data.
 */
public final class DeliveryMachine {
  /** Hears what becomes of flows. */
  public interface Listener {
    /** A flow's state has changed. */
    void moved(long now, int slot, Delivery before);

    /** Our role in a flow, or its tree or route, has changed. */
    void reranked(long now, int slot, boolean wasMine);

    /** What we know of a flow's packets has changed, or of why we forward it. */
    void observed(long now, int slot);

    /** What the plane should do with a flow may have changed. */
    void touched(int slot);
  }

  private final FlowTable table;
  private final Owners owners;
  private final Listener listener;

  /** Flows that have moved, until {@link Timeouts} finds them at rest. */
  private final BitSet restless = new BitSet(0);

  private boolean stirred;

  /** Every router that is some flow's forwarder, so that a change in any other costs no search. */
  private final Set<Address> forwarders = new HashSet<>();

  public DeliveryMachine(FlowTable table, Owners owners, Listener listener) {
    this.table = table;
    this.owners = owners;
    this.listener = listener;
  }

  // Stopping.

  /** Leaves a flow to another router. {@code asOwner} is false if that only covers it. */
  public void yieldTo(long now, int slot, @Nullable Address router, boolean asOwner) {
    // Under a list that we cannot read, the owner is whichever of ours says that it is.
    boolean owner =
        asOwner
            && (owners.isOwner(router, slot)
                || (owners.isPeer(router) && !table.is(slot, IN_GROUP)));
    if (table.is(slot, IN_GROUP)) {
      table.set(table.groupOf(table.flow(slot)), INCOMPLETE, true);
    }
    setForwarder(slot, router);
    table.set(slot, CLAIMED, false);
    enter(now, slot, !table.is(slot, MINE) && (owner || owners.isSilent(slot)) ? SERVED : BEHIND);
  }

  /** Returns a slot by which to yield one source of a (*,G) that we forward; none at the limit. */
  public int singleOut(Flow source) {
    int slot = table.addUnwanted(source);
    if (slot != NONE) {
      table.set(slot, IN_GROUP, true);
    }
    return slot;
  }

  /** Puts a flow back to the start, as nobody wants it or we have stopped. */
  void drop(long now, int slot) {
    table.set(slot, MINE, false);
    table.set(slot, CLAIMED, false);
    table.setForwarder(slot, null);
    enter(now, slot, Delivery.NONE);
    listener.touched(slot);
  }

  // Starting.

  /** Delivers a flow as soon as we can. A source that nobody has named goes back to its group. */
  public void start(long now, int slot) {
    if (!table.isWanted(slot)) {
      drop(now, slot);
    } else if (table.is(slot, MINE)) {
      if (!followsLostGroup(now, slot)) {
        enter(now, slot, FORWARDING);
      }
    } else if (owners.isGraceful() && table.isFed(slot)) {
      enter(now, slot, FORWARDING);
    } else if (!owners.isGraceful() || owners.isSilent(slot)) {
      leaveToOwner(now, slot);
    } else {
      enter(now, slot, PREPARING);
    }
  }

  /** Takes the news that the router that delivered a flow, or should have, does not. */
  public void nobodyDelivers(long now, int slot) {
    if (table.forwards(slot)) {
      return;
    }
    forgetForwarder(slot);
    if (table.isOnlyStandingBy(slot) && owners.isSilent(slot)) {
      // We never step in for a router that could not tell us when to stop.
      leaveToOwner(now, slot);
    } else {
      start(now, slot);
    }
  }

  /** Takes the news that we no longer know who delivers a flow that we do not. */
  public void await(long now, int slot, boolean urgent) {
    if (!table.is(slot, MINE) && owners.isSilent(slot)) {
      leaveToOwner(now, slot);
    } else {
      table.set(slot, CLAIMED, false);
      table.set(slot, Fact.URGENT, urgent);
      enter(now, slot, WAITING);
      stir(slot);
    }
  }

  private void leaveToOwner(long now, int slot) {
    yieldTo(now, slot, owners.of(slot), true);
  }

  /** Until it has its own tree, a source would bring back part of a group that we have lost. */
  private boolean followsLostGroup(long now, int source) {
    int group = table.is(source, READY) ? NONE : table.groupOf(table.flow(source));
    boolean lost =
        group != NONE
            && table.forwarder(group) != null
            && (table.state(group) == BEHIND
                || (table.state(group) == WAITING && table.is(group, MINE)));
    if (lost) {
      yieldTo(now, source, table.forwarder(group), false);
    }
    return lost;
  }

  /** Follows a change in a flow's tree or route. */
  void treeChanged(long now, int slot) {
    boolean ready = table.is(slot, READY);
    if (table.forwards(slot) && !ready) {
      unclaim(slot);
    }
    // The router of ours that beat us may not beat this route.
    boolean contends = ready && table.is(slot, MINE) && owners.isPeer(table.forwarder(slot));
    if (contends || table.forwards(slot) || table.state(slot) == PREPARING) {
      start(now, slot);
    }
    stir(slot);
    listener.touched(slot);
    listener.reranked(now, slot, table.is(slot, MINE));
  }

  // Traffic.

  /** Notes one thing that the host or the counters say of a flow's packets. */
  public void observe(long now, int slot, Fact fact, boolean value) {
    table.set(slot, fact, value);
    listener.touched(slot);
    if (fact == SENDING && table.is(slot, UPHELD)) {
      listener.reranked(now, slot, table.is(slot, MINE));
    }
    listener.observed(now, slot);
  }

  /** Delivers a flow that we get and the LAN lacks, whoever else says that it does. */
  public void rescue(long now, int slot) {
    int carrier = table.isWanted(slot) ? slot : table.groupOf(table.flow(slot));
    boolean again = table.is(slot, OFFERED);
    start(now, slot);
    if (carrier != NONE && table.forwards(carrier)) {
      table.set(carrier, RESCUED, true);
      table.set(carrier, UPHELD, again);
      table.set(carrier, OFFERED, false);
      unclaim(carrier);
      listener.reranked(now, carrier, table.is(carrier, MINE));
    }
  }

  /** Says whether we would stop for another router, if its packets bore out its word. */
  public void setOffered(int slot, boolean offered) {
    table.set(slot, OFFERED, offered);
  }

  /** Has a flow that we forward contested afresh, and returns whether that is news. */
  boolean endRescue(int slot) {
    boolean was = table.is(slot, RESCUED) || table.is(slot, OFFERED);
    table.set(slot, RESCUED, false);
    table.set(slot, UPHELD, false);
    table.set(slot, OFFERED, false);
    return was;
  }

  // Claims.

  /** Notes the claim that stands: ours if we forward the flow, or else its forwarder's. */
  public void claimed(int slot, long number, boolean byGroup, boolean rescue) {
    table.set(slot, CLAIMED, true);
    table.set(slot, RESCUED, rescue);
    table.set(slot, BY_GROUP, byGroup);
    table.setNumber(slot, number);
  }

  public void unclaim(int slot) {
    table.set(slot, CLAIMED, false);
    stir(slot);
  }

  /**
   * Forwards again the sources that a (*,G) holds back for routers of ours, and returns whether the
   * plane may lack any of the group until it has made all the changes given so far.
   */
  public boolean complete(long now, int group) {
    boolean incomplete = table.is(group, INCOMPLETE);
    if (incomplete) {
      for (int source : table.sourcesOf(table.flow(group))) {
        if (!table.forwards(source) && owners.isPeer(table.forwarder(source))) {
          start(now, source);
        }
      }
      table.set(group, INCOMPLETE, false);
    }
    return incomplete;
  }

  /** Names the router that delivers a flow in our place, or beside us. */
  public void setForwarder(int slot, @Nullable Address router) {
    table.setForwarder(slot, router);
    if (router != null) {
      forwarders.add(router);
    }
  }

  /** Names a peer that forwards a flow beside us. One that is to stop for us is kept in mind. */
  public void setRival(int slot, Address peer, boolean outranked) {
    if (outranked || !table.is(slot, OUTRANKING) || peer.equals(table.forwarder(slot))) {
      setForwarder(slot, peer);
      table.set(slot, OUTRANKING, outranked);
    }
  }

  public void forgetForwarder(int slot) {
    table.setForwarder(slot, null);
    table.set(slot, OFFERED, table.is(slot, OFFERED) && table.is(slot, OUTRANKING));
    table.set(slot, OUTRANKING, false);
    if (!table.forwards(slot)) {
      table.set(slot, CLAIMED, false);
    }
  }

  public Set<Address> forwarders() {
    return forwarders;
  }

  // Moves.

  private void enter(long now, int slot, Delivery next) {
    Delivery before = table.state(slot);
    if (next == before) {
      return;
    }
    if (next == FORWARDING && !table.is(slot, CLAIMED)) {
      // Only a router that has claimed the flow will tell us when it stops.
      table.setForwarder(slot, null);
    }
    table.setState(slot, next);
    stir(slot);
    listener.moved(now, slot, before);
    if (!table.flow(slot).hasSource() && (next == FORWARDING || before == FORWARDING)) {
      carrySources(now, slot, next == FORWARDING);
    }
  }

  /**
   * A source on standby is cut out of its group. The router that we left it to may have had it only
   * by the group that we are now taking, so it goes with the group until someone claims it again.
   */
  private void carrySources(long now, int group, boolean forwarded) {
    for (int slot : table.sourcesOf(table.flow(group))) {
      table.set(slot, IN_GROUP, forwarded);
      listener.touched(slot);
      if (forwarded || !table.isWanted(slot) || table.forwards(slot)) {
        start(now, slot);
      }
    }
  }

  // News for the timeouts.

  void stir(int slot) {
    table.setAge(slot, 0);
    restless.set(slot);
    stirred = true;
  }

  /** Has the trees watched that we begin to build for other routers' flows. */
  public void watchStandby() {
    for (int slot = 0; slot < table.end(); slot++) {
      if (table.isUsed(slot) && !table.forwards(slot)) {
        stir(slot);
      }
    }
  }

  BitSet restless() {
    return restless;
  }

  boolean takeStirred() {
    boolean was = stirred;
    stirred = false;
    return was;
  }
}
