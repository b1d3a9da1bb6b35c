package io.pimdr.testkit;

import static com.google.common.base.Preconditions.checkState;

import io.pimdr.codec.Flow;
import io.pimdr.core.FlowCounters;
import io.pimdr.core.FlowState;
import io.pimdr.spi.ForwardingPort;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The way into a {@link Plane}: changes are staged, committed, and applied at the plane's rate. */
final class PlanePort implements ForwardingPort {
  private static final long NO_GROUP = Long.MIN_VALUE;

  /** One change, to one flow or to all of a group. */
  private record Change(int flow, FlowState state, long group) {}

  private final World world;
  private final Node node;
  private final Agenda.Task next = Agenda.task(this::applyNext);
  private final List<Change> staged = new ArrayList<>();
  private final ArrayDeque<Runnable> backlog = new ArrayDeque<>();
  private final Map<Long, IntList> groups = new HashMap<>();
  private final FlowState[] committed;
  private final long[] groupOf;
  private final int[] prunesAhead;
  private final BitSet refused = new BitSet();

  /** When each flow's latest change was first asked for, as a full plane takes it only later. */
  private final long[] firstAsked;

  private final FlowState[] asked;

  private boolean stagedRegistering;
  private boolean registering;

  PlanePort(World world, Node node) {
    this.world = world;
    this.node = node;
    committed = new FlowState[world.flows.size()];
    groupOf = new long[committed.length];
    prunesAhead = new int[committed.length];
    asked = new FlowState[committed.length];
    firstAsked = new long[committed.length];
    clear();
  }

  /** The state that a flow has once the backlog is applied. */
  FlowState committed(int flow) {
    return committed[flow];
  }

  /** Whether the flow's present tree is about to be pruned. */
  boolean willPrune(int flow) {
    return prunesAhead[flow] > 0;
  }

  /** Whether it had no room for the flow's latest change. */
  boolean hasRefused(int flow) {
    return refused.get(flow);
  }

  boolean isBehind() {
    return !backlog.isEmpty();
  }

  boolean isRegistering() {
    return registering;
  }

  /** What a new process finds in the plane. */
  Map<Flow, FlowState> held() {
    Map<Flow, FlowState> held = new LinkedHashMap<>();
    for (int flow = 0; flow < committed.length; flow++) {
      if (committed[flow] != FlowState.IDLE) {
        held.put(world.flows.get(flow), committed[flow]);
      }
    }
    return held;
  }

  @Override
  public boolean setFlow(Flow flow, FlowState state) {
    return stage(flow, state, NO_GROUP);
  }

  @Override
  public boolean hasGroups() {
    return node.host().hasPlaneGroups();
  }

  @Override
  public boolean prepareFlow(Flow flow, int group) {
    checkState(hasGroups(), "this plane has no groups");
    return stage(flow, FlowState.STANDBY, group);
  }

  @Override
  public void switchOn(int group) {
    checkState(hasGroups(), "this plane has no groups");
    throwIfFaulty();
    staged.add(new Change(FlowTable.NONE, FlowState.FORWARD, group));
  }

  @Override
  public int backlog() {
    return node.host().hasNewCalls() ? backlog.size() : 0;
  }

  @Override
  public boolean readCounters(FlowCounters into) {
    Counters counters = node.plane.counters();
    if (counters != null) {
      counters.read(into);
    }
    return counters != null;
  }

  @Override
  public boolean queryReceivers() {
    if (node.host().hasNewCalls()) {
      world.query(node);
    }
    return node.host().hasNewCalls();
  }

  @Override
  public void setRegistering(boolean registering) {
    throwIfFaulty();
    stagedRegistering = registering;
  }

  @Override
  public void commit() {
    throwIfFaulty();
    if (registering != stagedRegistering) {
      if (world.audit != null) {
        world.audit.stops.resigned(node);
      }
      registering = stagedRegistering;
      world.changed();
    }
    for (Change change : staged) {
      if (change.flow() == FlowTable.NONE) {
        commitGroup(change.group());
      } else {
        commitFlow(change.flow(), change.state(), change.group());
      }
    }
    staged.clear();
  }

  /** What a process had not committed ends with it. */
  void dropStaged() {
    staged.clear();
    stagedRegistering = registering;
  }

  void clear() {
    registering = false;
    dropStaged();
    backlog.clear();
    groups.clear();
    refused.clear();
    world.agenda.cancel(next);
    Arrays.fill(committed, FlowState.IDLE);
    Arrays.fill(groupOf, NO_GROUP);
    Arrays.fill(prunesAhead, 0);
  }

  private boolean stage(Flow flow, FlowState state, long group) {
    throwIfFaulty();
    int number = world.flows.numberOf(flow);
    if (number == FlowTable.NONE) {
      return true;
    }
    if (!refused.get(number) || state != asked[number]) {
      asked[number] = state;
      firstAsked[number] = world.agenda.now();
    }
    refused.set(
        number,
        state != FlowState.IDLE
            && state != committed[number]
            && node.has(Action.Fault.FORWARDING_FULL));
    if (refused.get(number)) {
      world.changed();
      return false;
    }
    staged.add(new Change(number, state, group));
    return true;
  }

  private void commitFlow(int flow, FlowState state, long group) {
    note(flow, state, group);
    if (group != NO_GROUP) {
      groups.computeIfAbsent(group, number -> new IntList()).add(flow);
    }
    int prunes = state == FlowState.IDLE ? 1 : 0;
    prunesAhead[flow] += prunes;
    Plane.Order order = node.plane.order(flow, firstAsked[flow]);
    enqueue(
        () -> {
          prunesAhead[flow] -= prunes;
          node.plane.set(flow, state, order);
        });
  }

  private void commitGroup(long group) {
    IntList prepared = groups.remove(group);
    IntList members = new IntList();
    for (int i = 0; prepared != null && i < prepared.size(); i++) {
      if (groupOf[prepared.get(i)] == group) {
        note(prepared.get(i), FlowState.FORWARD, NO_GROUP);
        members.add(prepared.get(i));
      }
    }
    enqueue(
        () -> {
          for (int i = 0; i < members.size(); i++) {
            node.plane.set(members.get(i), FlowState.FORWARD, null);
          }
        });
  }

  private void note(int flow, FlowState state, long group) {
    committed[flow] = state;
    groupOf[flow] = group;
    node.host().committed(flow, state);
  }

  private void enqueue(Runnable change) {
    if (node.host().timePerChange() == 0) {
      change.run();
      return;
    }
    backlog.add(change);
    scheduleNext();
  }

  private void applyNext() {
    backlog.remove().run();
    scheduleNext();
  }

  private void scheduleNext() {
    if (!backlog.isEmpty() && !next.isScheduled()) {
      world.agenda.schedule(next, world.agenda.now() + node.host().timePerChange());
    }
  }

  private void throwIfFaulty() {
    checkState(!node.has(Action.Fault.FORWARDING_THROWS), "simulated fault of the forwarding port");
  }
}
