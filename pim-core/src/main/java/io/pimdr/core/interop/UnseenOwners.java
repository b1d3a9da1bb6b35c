package io.pimdr.core.interop;

import io.pimdr.codec.Flow;
import io.pimdr.core.flow.DeliveryMachine;
import io.pimdr.core.flow.Fact;
import io.pimdr.core.flow.FlowTable;
import io.pimdr.core.flow.Owners;
import java.util.BitSet;

/**
 * Leaves one forwarder when we cover for another make, and our counters show none of its packets.
 * Either its path is dead, and we should stop when they come; or the switch hides them, and only an
 * Assert that we win can end the duplicates.
 *
 * <p>Both would answer an Assert, as a dead path leaves the SPT bit set. A prune clears it (RFC
 * 7761 section 4.5.5), so we make the owner prune and join again, and then ask. One that still
 * answers gets packets, and if we go on seeing none of them, we beat it for good.
 */
final class UnseenOwners {
  private final FlowTable table;
  private final Owners owners;
  private final DeliveryMachine machine;
  private final AssertMachine asserts;
  private final AssertOutbox outbox;
  private final Settling settling;
  private final BitSet challenged = new BitSet(0);
  private final BitSet asked = new BitSet(0);

  UnseenOwners(
      FlowTable table,
      Owners owners,
      DeliveryMachine machine,
      AssertMachine asserts,
      AssertOutbox outbox,
      Settling settling) {
    this.table = table;
    this.owners = owners;
    this.machine = machine;
    this.asserts = asserts;
    this.outbox = outbox;
    this.settling = settling;
  }

  /** Whether we cover a flow for such an owner, and have not beaten it yet. */
  boolean covers(int slot) {
    return table.is(slot, Fact.COUNTED)
        && table.is(slot, Fact.SENDING)
        && !table.is(slot, Fact.DUPLICATED)
        && !table.is(slot, Fact.UPHELD)
        && table.covers(slot)
        && owners.isSilent(slot)
        && !owners.config().hostAsserts();
  }

  void moved(int slot) {
    challenged.clear(slot);
    asked.clear(slot);
  }

  void reranked(long now, int slot) {
    if (Metrics.insists(table, slot)) {
      settling.challengedOwner(now);
    } else if (table.isRescued(slot) && covers(slot) && !challenged.get(slot)) {
      challenged.set(slot);
      outbox.sendChallenge(table.flow(slot));
      settling.challengedOwner(now);
    }
  }

  /** A (*,G) Assert may be the answer for one of its sources. */
  void groupAnswered(int source) {
    if (asked.get(source) && covers(source)) {
      machine.setOffered(source, true);
    }
  }

  void visit(int slot, boolean due) {
    Flow flow = table.flow(slot);
    if (asked.get(slot) && asserts.lostTo(flow) != null) {
      machine.setOffered(slot, true);
    } else if (due) {
      asked.set(slot);
      asserts.forget(flow);
      outbox.sendAssert(flow, flow);
    }
  }
}
