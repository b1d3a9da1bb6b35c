package io.pimdr.core.flow;

import static io.pimdr.core.flow.Fact.HELD;
import static io.pimdr.core.flow.Fact.IN_GROUP;
import static io.pimdr.core.flow.Fact.JOINED;
import static io.pimdr.core.flow.Fact.MINE;
import static io.pimdr.core.flow.Fact.READY;
import static io.pimdr.core.flow.Fact.RECEIVERS;
import static io.pimdr.core.flow.Fact.SENDING;
import static java.util.Objects.requireNonNull;

import io.pimdr.codec.Address;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.Check;
import io.pimdr.core.FlowState;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The flows, each in a numbered slot of parallel arrays. A takeover then reads a million flows in
 * order, with no pointer to follow, and the order is the same on every run.
 *
 * <p>A flow that nobody wants has a slot while it is leaving the plane, and while it is a source of
 * a (*,G) that we hold back or know to be sending.
 */
@SuppressWarnings("EnumOrdinal") // States are packed into arrays.
public final class FlowTable {
  public static final int NONE = -1;

  /** How many slots there may be for sources that nobody has asked for by name. */
  public static final int MAX_UNWANTED = 10_000;

  private static final Delivery[] STATES = Delivery.values();

  /** The states in their order; then unknown; then forward, but not yet in force. */
  private static final @Nullable FlowState[] INSTALLED = {
    FlowState.IDLE, FlowState.STANDBY, FlowState.FORWARD, null, FlowState.FORWARD
  };

  private static final byte IN_FORCE = 2;
  private static final byte UNKNOWN = 3;
  private static final byte PENDING = 4;
  private static final int STATE_MASK = 7;
  private static final int TRACKED = RECEIVERS.mask | JOINED.mask;
  private static final int WANTED = TRACKED | HELD.mask;
  private static final int TREE = READY.mask | Fact.TREE_LOST.mask | Fact.TREELESS.mask;

  /** The facts that end with the state in which they arose. */
  private static final int OF_A_STATE =
      Fact.CLAIMED.mask
          | Fact.DUPLICATED.mask
          | Fact.OUTRANKING.mask
          | Fact.OFFERED.mask
          | Fact.WAITED.mask
          | Fact.RESCUED.mask
          | Fact.UPHELD.mask;

  /** Until the host names a route, ours has the preference of one that no router would use. */
  private static final long UNKNOWN_ROUTE = 255L << 32;

  /** Keeps a sweep linear when the flags are all alike and the installed states are not. */
  private static final int LONGEST_RUN = 1024;

  private final SlotList free = new SlotList();
  private final SlotIndex byFlow;
  private final SlotIndex firstSource;
  private @Nullable Flow[] flows = new Flow[0];
  private @Nullable Address[] rps = new Address[0];
  private @Nullable Address[] forwarders = new Address[0];
  private long[] routes = new long[0];
  private long[] numbers = new long[0];
  private int[] flags = new int[0];
  private byte[] installed = new byte[0];
  private byte[] ages = new byte[0];
  private byte[] ranks = new byte[0];

  // The sources of a group form a ring.
  private int[] nextSource = new int[0];
  private int[] previousSource = new int[0];

  private int end;
  private int tracked;
  private int groups;
  private int topRank;
  private boolean standby;

  public FlowTable(long seed) {
    byFlow = new SlotIndex(seed, false, this::flow);
    firstSource = new SlotIndex(seed, true, this::flow);
  }

  // Slots.

  public int size() {
    return end - free.size();
  }

  /** Returns how many flows have receivers or Joins. */
  public int tracked() {
    return tracked;
  }

  /** Slots from here on are unused. An unused slot below has no facts and is installed as idle. */
  public int end() {
    return end;
  }

  public boolean isUsed(int slot) {
    return flows[slot] != null;
  }

  public int find(Flow flow) {
    return byFlow.find(flow);
  }

  /** Returns a flow's slot, which is new if it had none. */
  public int add(Flow flow) {
    int slot = find(flow);
    if (slot != NONE) {
      return slot;
    }
    slot = free.size() > 0 ? free.removeLast() : end++;
    if (slot == flows.length) {
      grow(slot + slot / 2 + 4);
    }
    flows[slot] = flow;
    routes[slot] = UNKNOWN_ROUTE;
    byFlow.put(slot);
    if (flow.hasSource()) {
      link(slot);
    } else {
      groups++;
    }
    return slot;
  }

  /** Does the same for a source that nobody has asked for, or returns none at the limit. */
  int addUnwanted(Flow flow) {
    return size() - tracked < MAX_UNWANTED ? add(flow) : find(flow);
  }

  /** Whether {@link #pruned} would change anything. */
  public boolean awaitsPrune(int slot) {
    return (flags[slot] & TREE) != 0 || isDisposable(slot);
  }

  /** Takes the news that the plane has left a flow's tree. One that has no use left is removed. */
  public void pruned(int slot) {
    flags[slot] &= ~TREE;
    if (isUsed(slot) && isDisposable(slot)) {
      remove(slot);
    }
  }

  private boolean isDisposable(int slot) {
    return (flags[slot] & (WANTED | SENDING.mask | STATE_MASK)) == 0;
  }

  private void remove(int slot) {
    if (flow(slot).hasSource()) {
      unlink(slot);
    } else {
      groups--;
    }
    byFlow.remove(flow(slot));
    flows[slot] = null;
    rps[slot] = null;
    forwarders[slot] = null;
    flags[slot] = 0;
    ranks[slot] = 0;
    free.add(slot);
  }

  private void grow(int capacity) {
    flows = Arrays.copyOf(flows, capacity);
    rps = Arrays.copyOf(rps, capacity);
    forwarders = Arrays.copyOf(forwarders, capacity);
    routes = Arrays.copyOf(routes, capacity);
    numbers = Arrays.copyOf(numbers, capacity);
    flags = Arrays.copyOf(flags, capacity);
    installed = Arrays.copyOf(installed, capacity);
    ages = Arrays.copyOf(ages, capacity);
    ranks = Arrays.copyOf(ranks, capacity);
    nextSource = Arrays.copyOf(nextSource, capacity);
    previousSource = Arrays.copyOf(previousSource, capacity);
  }

  // Groups and their sources.

  /** Whether a change to one flow may bear on another, as a (*,G)'s does on its sources. */
  public boolean hasGroupsAndSources() {
    return groups > 0 && groups < size();
  }

  /** Returns the slot of an (S,G)'s (*,G), if it has one. */
  public int groupOf(Flow flow) {
    return groups > 0 && flow.hasSource() ? find(Flow.anySource(flow.group())) : NONE;
  }

  /** Returns the slot that decides what becomes of a packet: its own, or its (*,G)'s. */
  public int slotFor(Flow flow) {
    int slot = find(flow);
    return slot != NONE && state(slot) != Delivery.NONE ? slot : groupOf(flow);
  }

  /** Returns the slots of the (S,G)s of this flow's group. */
  public int[] sourcesOf(Flow flow) {
    int first = firstSource.find(flow);
    SlotList sources = new SlotList();
    for (int slot = first;
        slot != NONE;
        slot = nextSource[slot] == first ? NONE : nextSource[slot]) {
      sources.add(slot);
    }
    return sources.toArray();
  }

  private void link(int slot) {
    int next = firstSource.find(flow(slot));
    if (next == NONE) {
      firstSource.put(slot);
      next = slot;
      previousSource[slot] = slot;
    }
    int previous = previousSource[next];
    nextSource[previous] = slot;
    previousSource[slot] = previous;
    nextSource[slot] = next;
    previousSource[next] = slot;
  }

  private void unlink(int slot) {
    if (nextSource[slot] == slot) {
      firstSource.remove(flow(slot));
    } else {
      nextSource[previousSource[slot]] = nextSource[slot];
      previousSource[nextSource[slot]] = previousSource[slot];
      firstSource.put(nextSource[slot]);
    }
  }

  // One flow.

  public Flow flow(int slot) {
    return requireNonNull(flows[slot]);
  }

  public @Nullable Address rp(int slot) {
    return rps[slot];
  }

  void setRp(int slot, @Nullable Address rp) {
    rps[slot] = rp;
  }

  /** Returns the other router that delivers the flow, in our place or beside us. */
  public @Nullable Address forwarder(int slot) {
    return forwarders[slot];
  }

  void setForwarder(int slot, @Nullable Address forwarder) {
    forwarders[slot] = forwarder;
  }

  public AssertMetric route(int slot) {
    long route = routes[slot];
    return new AssertMetric(!flow(slot).hasSource(), (int) (route >>> 32), route & Check.MAX_U32);
  }

  void setRoute(int slot, AssertMetric route) {
    routes[slot] = (long) route.preference() << 32 | route.metric();
  }

  /** Returns the number of the claim that stands: see {@link Fact#CLAIMED}. */
  public long number(int slot) {
    return numbers[slot];
  }

  void setNumber(int slot, long number) {
    numbers[slot] = number;
  }

  public Delivery state(int slot) {
    return STATES[flags[slot] & STATE_MASK];
  }

  void setState(int slot, Delivery state) {
    flags[slot] = (flags[slot] & ~(STATE_MASK | OF_A_STATE)) | state.ordinal();
  }

  /** Returns a number that changes with a flow's state, and with each of its facts. */
  public int facts(int slot) {
    return flags[slot];
  }

  public boolean is(int slot, Fact fact) {
    return (flags[slot] & fact.mask) != 0;
  }

  void set(int slot, Fact fact, boolean value) {
    tracked -= isTracked(slot) ? 1 : 0;
    flags[slot] = value ? flags[slot] | fact.mask : flags[slot] & ~fact.mask;
    tracked += isTracked(slot) ? 1 : 0;
  }

  public boolean isTracked(int slot) {
    return (flags[slot] & TRACKED) != 0;
  }

  /** Whether it has receivers or Joins, or may turn out to. */
  public boolean isWanted(int slot) {
    return (flags[slot] & WANTED) != 0;
  }

  /** Returns for how many ticks it has been in its state. */
  int age(int slot) {
    return ages[slot];
  }

  void setAge(int slot, int age) {
    ages[slot] = (byte) age;
  }

  public int rank(int slot) {
    return ranks[slot];
  }

  void setRank(int slot, int rank) {
    ranks[slot] = (byte) rank;
    topRank = Math.max(topRank, rank);
  }

  /** Returns a rank that no flow is above. */
  public int topRank() {
    return topRank;
  }

  /** Says whether we build trees for other routers' flows, and returns whether that is news. */
  public boolean setStandby(boolean standby) {
    boolean changed = standby != this.standby;
    this.standby = standby;
    return changed;
  }

  /** Returns what the plane should do with a flow. */
  public FlowState wanted(int slot) {
    boolean held = is(slot, IN_GROUP) || (standby && isWanted(slot));
    return switch (state(slot)) {
      case NONE -> FlowState.IDLE;
      case FORWARDING -> FlowState.FORWARD;
      case PREPARING -> FlowState.STANDBY;
      case BEHIND, WAITING ->
          held || is(slot, READY) || is(slot, MINE) ? FlowState.STANDBY : FlowState.IDLE;
      case SERVED -> held ? FlowState.STANDBY : FlowState.IDLE;
    };
  }

  /** Returns the state that the plane has accepted, or null if it threw. */
  public @Nullable FlowState installed(int slot) {
    return INSTALLED[installed[slot]];
  }

  public boolean forwards(int slot) {
    return state(slot) == Delivery.FORWARDING;
  }

  /** Whether it is a rescue that stands: ours, or that of a router that has claimed the flow. */
  public boolean isRescued(int slot) {
    return is(slot, Fact.RESCUED) && (forwards(slot) || is(slot, Fact.CLAIMED));
  }

  /** Whether it is ours, and another router has rescued it. */
  boolean isTakenFromUs(int slot) {
    return is(slot, MINE) && !forwards(slot) && isRescued(slot);
  }

  /** Whether we know that its packets reach us, and that some of them need this slot. */
  public boolean hasTraffic(int slot) {
    return is(slot, Fact.SENDING) || carriesSendingSource(slot);
  }

  /** Whether we forward it in its owner's place. */
  public boolean covers(int slot) {
    return forwards(slot) && !is(slot, MINE);
  }

  public boolean delivers(int slot) {
    return forwards(slot) && is(slot, READY) && installed[slot] == IN_FORCE;
  }

  /** Whether its own tree is ready, or its group's. */
  public boolean hasAnyTree(int slot) {
    int group = groupOf(flow(slot));
    return is(slot, READY) || (group != NONE && is(group, READY));
  }

  /** Whether it is a source that we forward with no tree of its own, in a group that we deliver. */
  public boolean comesDownSharedTree(int slot) {
    return forwards(slot)
        && !is(slot, READY)
        && is(slot, IN_GROUP)
        && delivers(groupOf(flow(slot)));
  }

  /** Whether the plane has forwarded it since before we started, as far as we know with a tree. */
  boolean isAdopted(int slot) {
    return is(slot, HELD) && installed(slot) == FlowState.FORWARD && !is(slot, Fact.TREE_LOST);
  }

  /** Whether its traffic may reach us: down its own tree or its group's, or since our last read. */
  boolean isFed(int slot) {
    boolean unread = forwards(slot) && is(slot, Fact.COUNTED) && !is(slot, Fact.TREE_LOST);
    return is(slot, READY) || is(slot, IN_GROUP) || isAdopted(slot) || unread;
  }

  /** Whether nothing but a failure of its owner would have us forward it. */
  public boolean isOnlyStandingBy(int slot) {
    return isWanted(slot) && !is(slot, MINE) && !is(slot, IN_GROUP);
  }

  /** Whether it is a (*,G) without which we would not forward some source that is sending. */
  public boolean carriesSendingSource(int slot) {
    return !flow(slot).hasSource()
        && Arrays.stream(sourcesOf(flow(slot))).anyMatch(this::needsItsGroup);
  }

  private boolean needsItsGroup(int slot) {
    return is(slot, Fact.SENDING)
        && (state(slot) == Delivery.NONE || (forwards(slot) && !is(slot, READY)));
  }

  /** Whether it waits only for a slow plane to act on the order to forward it. */
  public boolean isAboutToDeliver(int slot) {
    return forwards(slot) && is(slot, READY) && installed[slot] == PENDING;
  }

  // Runs of flows that are all alike, which a takeover changes many at a time.

  public void setInstalled(int from, int to, @Nullable FlowState state) {
    Arrays.fill(installed, from, to, (byte) (state == null ? UNKNOWN : state.ordinal()));
  }

  /** Says whether the plane has yet to act on the order to forward these flows. */
  public void setPending(int from, int to, boolean pending) {
    for (int slot = from; slot < to; slot++) {
      if (installed(slot) == FlowState.FORWARD) {
        installed[slot] = pending ? PENDING : IN_FORCE;
      }
    }
  }

  /** Makes a run of flows on standby ours, and has us forward them. */
  void takeOver(int from, int to, boolean forgetForwarders) {
    if (forgetForwarders || !is(from, Fact.CLAIMED)) {
      Arrays.fill(forwarders, from, to, null);
    }
    set(from, MINE, true);
    setState(from, Delivery.FORWARDING);
    Arrays.fill(flags, from + 1, to, flags[from]);
  }

  /** Returns the end of the slots with the state, the facts and the installed state of this one. */
  public int runEnd(int slot, int to) {
    // Each array is compared with itself one place on, which the JDK does many bytes at a time.
    int end = Math.min(to, slot + LONGEST_RUN);
    int same = Arrays.mismatch(flags, slot, end - 1, flags, slot + 1, end);
    end = same < 0 ? end : slot + same + 1;
    same = Arrays.mismatch(installed, slot, end - 1, installed, slot + 1, end);
    return same < 0 ? end : slot + same + 1;
  }
}
