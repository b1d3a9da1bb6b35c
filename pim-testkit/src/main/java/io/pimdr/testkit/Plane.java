package io.pimdr.testkit;

import static com.google.common.base.Preconditions.checkState;

import io.pimdr.codec.Flow;
import io.pimdr.core.FlowState;
import io.pimdr.spi.ForwardingPort;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** A router's forwarding plane. It knows only what comes through the port, once committed. */
final class Plane implements ForwardingPort {
  private static final long NEVER = Long.MAX_VALUE;

  private final World world;
  private final Node node;
  private final long joinLatency;
  private final Batches joins;
  private final FlowState[] states;
  private final long[] joinEnds;
  private final BitSet trees = new BitSet();
  private final IntList stagedFlows = new IntList();
  private final List<FlowState> stagedStates = new ArrayList<>();
  private boolean stagedRegistering;
  private boolean registering;
  private int treeCount;
  private int forwarding;
  private int loggedTreeCount;
  private int loggedForwarding;

  Plane(World world, Node node) {
    this.world = world;
    this.node = node;
    joinLatency = world.scenario.lan().joinLatency().toNanos();
    joins = new Batches(world.agenda, this::joinEnded);
    states = new FlowState[world.flows.size()];
    joinEnds = new long[states.length];
    Arrays.fill(states, FlowState.IDLE);
    Arrays.fill(joinEnds, NEVER);
  }

  FlowState state(int flow) {
    return states[flow];
  }

  boolean hasTree(int flow) {
    return trees.get(flow);
  }

  boolean isOnLan(int flow) {
    return states[flow] == FlowState.FORWARD && trees.get(flow);
  }

  int forwarding() {
    return forwarding;
  }

  boolean isRegistering() {
    return registering;
  }

  @Override
  public boolean setFlow(Flow flow, FlowState state) {
    throwIfFaulty();
    int number = world.flows.numberOf(flow);
    if (number < 0) {
      return true;
    }
    if (state != FlowState.IDLE
        && state != states[number]
        && node.has(Action.Fault.FORWARDING_FULL)) {
      return false;
    }
    stagedFlows.add(number);
    stagedStates.add(state);
    return true;
  }

  @Override
  public void setRegistering(boolean registering) {
    throwIfFaulty();
    stagedRegistering = registering;
  }

  @Override
  public void commit() {
    throwIfFaulty();
    registering = stagedRegistering;
    for (int i = 0; i < stagedFlows.size(); i++) {
      install(stagedFlows.get(i), stagedStates.get(i));
    }
    stagedFlows.clear();
    stagedStates.clear();
  }

  /** Forwarding ends with the router. */
  void clear() {
    stagedFlows.clear();
    stagedStates.clear();
    stagedRegistering = false;
    registering = false;
    for (int flow = 0; flow < states.length; flow++) {
      install(flow, FlowState.IDLE);
    }
  }

  void logChange() {
    if (forwarding != loggedForwarding || treeCount != loggedTreeCount) {
      loggedForwarding = forwarding;
      loggedTreeCount = treeCount;
      world.log.add(
          new LogEntry.Forwarded(world.now(), node.name, forwarding, treeCount - forwarding));
    }
  }

  private void throwIfFaulty() {
    checkState(!node.has(Action.Fault.FORWARDING_THROWS), "simulated fault of the forwarding port");
  }

  private void install(int flow, FlowState state) {
    if (state == states[flow]) {
      return;
    }
    if (state == FlowState.IDLE) {
      joinEnds[flow] = NEVER;
    } else if (states[flow] == FlowState.IDLE) {
      joinEnds[flow] = world.agenda.now() + joinLatency;
      joins.add(joinEnds[flow], flow);
    }
    change(flow, state, state != FlowState.IDLE && trees.get(flow));
  }

  private void joinEnded(int flow) {
    RouterProcess process = node.process();
    if (process != null && joinEnds[flow] == world.agenda.now()) {
      joinEnds[flow] = NEVER;
      change(flow, states[flow], true);
      process.treeArrived(flow);
    }
  }

  private void change(int flow, FlowState state, boolean tree) {
    world.duplicates.hurry(flow);
    boolean was = isOnLan(flow);
    treeCount += Boolean.compare(tree, trees.get(flow));
    states[flow] = state;
    trees.set(flow, tree);
    int step = Boolean.compare(isOnLan(flow), was);
    if (step != 0) {
      forwarding += step;
      world.meter.count(node.index, flow, step);
      world.duplicates.count(flow, step);
    }
    world.planeChanged();
  }
}
