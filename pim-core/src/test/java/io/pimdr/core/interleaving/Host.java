package io.pimdr.core.interleaving;

import static io.pimdr.core.FlowState.FORWARD;
import static io.pimdr.core.FlowState.IDLE;

import io.pimdr.bfd.BfdDiscriminators;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.Timer;
import io.pimdr.core.Disposition;
import io.pimdr.core.FlowState;
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimEvent;
import io.pimdr.core.PimInterface;
import io.pimdr.core.PimSink;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/**
 * A real interface, with its plane, its trees and a clock of its own. It never reports traffic, so
 * only claims can end a duplicate. Router 1 has the best priority.
 */
final class Host implements PimSink, RandomGenerator {
  static final Address ALL_ROUTERS = AddressFamily.IPV4.allPimRouters();
  private static final Address RP = Address.parse("203.0.113.1");
  private static final Flow SG = Flow.of(Address.parse("198.51.100.7"), Address.parse("239.1.1.1"));

  private static final class Entry {
    final Flow flow;
    FlowState state = IDLE;
    boolean routed = true;

    /** Whether the interface has been told that the tree is ready, or that there is no route. */
    boolean told;

    /** From the loss of its route until it has a tree again, or is idle. */
    boolean lost;

    Entry(Flow flow) {
      this.flow = flow;
    }

    boolean hasTree() {
      return routed && told;
    }
  }

  final int id;
  private final Entry source = new Entry(SG);
  private final Entry group = new Entry(Flow.anySource(SG.group()));
  private final List<byte[]> outbox = new ArrayList<>();
  private PimConfig config;
  private PimInterface pim;
  private boolean registering;
  private boolean uplink = true;
  private boolean draining;
  private boolean joined;
  private int life;
  private long now;

  Host(int id, boolean sticky) {
    this.id = id;
    config = PimConfig.builder().priority(priority()).sticky(sticky).build();
    restartCold();
  }

  static Address address(int id) {
    return Address.ipv4(0xc0000200 + id);
  }

  private int priority() {
    return 40 - 10 * id;
  }

  private List<Entry> entries() {
    return List.of(group, source);
  }

  // Inputs.

  /** Takes an {@link Input} or a {@link Packet}, and returns false if that was discarded. */
  boolean take(Object cause) {
    if (cause instanceof Packet packet) {
      return receive(packet.from, packet.bytes);
    }
    apply((Input) cause);
    return true;
  }

  void apply(Input input) {
    switch (input) {
      case TIMER -> {
        while (outbox.isEmpty() && hasTimerSoon()) {
          pass(untilDeadline());
        }
      }
      case SOURCE_TREE_IS_BUILT -> build(source);
      case GROUP_TREE_IS_BUILT -> build(group);
      case DRAIN -> pim.drain(now);
      case RESUME -> pim.resume(now);
      case RAISE_PRIORITY -> setPriority(100 + priority());
      case RESTORE_PRIORITY -> setPriority(priority());
      case JOIN -> pim.joinReceived(now, SG, RP);
      case PRUNE -> pim.joinEnded(now, SG);
      case RESTART_WARM -> restartWarm();
      case RESTART_COLD -> restartCold();
      case LOSE_SOURCE_TREE -> setRouted(source, false);
      case LOSE_GROUP_TREE -> setRouted(group, false);
      case LOSE_UPLINK -> setUplink(false);
      case MEND -> setUplink(true);
    }
    draining = input == Input.DRAIN || (draining && input != Input.RESUME);
    joined = input == Input.JOIN || (joined && input != Input.PRUNE);
    reportLostTrees();
  }

  boolean receive(int from, byte[] packet) {
    Disposition result = pim.receivePim(now, address(from), ALL_ROUTERS, packet, 0, packet.length);
    reportLostTrees();
    return result == Disposition.ACCEPTED;
  }

  boolean hasTimerSoon() {
    return untilDeadline() <= Timer.SECOND;
  }

  long untilDeadline() {
    return Math.max(0, pim.nextDeadline() - now);
  }

  void pass(long nanos) {
    now += nanos;
    if (untilDeadline() == 0) {
      pim.advance(now);
      reportLostTrees();
    }
  }

  private void setPriority(int priority) {
    config = config.toBuilder().priority(priority).build();
    pim.reconfigure(now, config);
  }

  private void setUplink(boolean up) {
    entries().forEach(entry -> setRouted(entry, up));
    uplink = up;
    pim.setUplink(now, up);
  }

  private static void setRouted(Entry entry, boolean routed) {
    entry.told &= routed == entry.routed;
    entry.routed = routed;
    entry.lost = !routed || (entry.lost && entry.state != IDLE);
  }

  private void build(Entry entry) {
    entry.told = true;
    entry.lost = false;
    pim.treeReady(now, entry.flow, 110, 20);
  }

  private void reportLostTrees() {
    for (Entry entry : entries()) {
      if (!entry.routed && !entry.told && entry.state != IDLE) {
        entry.told = true;
        pim.treeLost(now, entry.flow);
      }
    }
  }

  private void restartCold() {
    life++;
    registering = false;
    entries().forEach(entry -> setFlow(entry.flow, IDLE));
    create();
    pim.start(now);
    addFlows();
  }

  private void restartWarm() {
    byte[] saved = pim.suspend(now, 0, Duration.ofMinutes(2));
    create();
    pim.adopt(now, Map.of(group.flow, group.state, source.flow, source.state));
    entries().stream().filter(Entry::hasTree).forEach(this::build);
    entries().forEach(entry -> entry.told &= entry.routed);
    if (pim.startWarm(now, 0, saved).isPresent()) {
      throw new AssertionError("the saved state was refused");
    }
    addFlows();
  }

  private void create() {
    pim = PimInterface.create(AddressFamily.IPV4, config, BfdDiscriminators.create(), this, this);
    pim.setAddresses(now, InterfaceAddresses.of(address(id), 24));
  }

  private void addFlows() {
    pim.addFlows(now, List.of(group.flow, source.flow), RP);
    if (joined) {
      pim.joinReceived(now, SG, RP);
    }
  }

  // Questions.

  /** Returns the inputs that must come sooner or later: the trees that are being built. */
  List<Input> pending() {
    List<Input> inputs = new ArrayList<>(0);
    for (Entry entry : entries()) {
      if (entry.state != IDLE && !entry.told) {
        inputs.add(entry == source ? Input.SOURCE_TREE_IS_BUILT : Input.GROUP_TREE_IS_BUILT);
      }
    }
    return inputs;
  }

  /** A source comes down its group's tree until it has its own, but not once that is lost. */
  boolean does(Duty duty) {
    return switch (duty) {
      case SOURCE ->
          (source.state == IDLE ? group : source).state == FORWARD
              && !source.lost
              && (source.hasTree() || group.hasTree());
      case GROUP -> group.state == FORWARD && group.hasTree();
      case REGISTER -> registering && uplink;
    };
  }

  boolean can(Duty duty) {
    return duty == Duty.REGISTER ? uplink : (duty == Duty.SOURCE ? source : group).routed;
  }

  /** Such a router registers beside the DR, on purpose. */
  boolean isBlockedInADrain() {
    return draining && (source.state == FORWARD || group.state == FORWARD);
  }

  boolean isJoined() {
    return joined;
  }

  int life() {
    return life;
  }

  List<byte[]> takeSent() {
    List<byte[]> sent = List.copyOf(outbox);
    outbox.clear();
    return sent;
  }

  @Override
  public String toString() {
    return String.format(
        "%d: (*,G) %s%s, (S,G) %s%s%s",
        id,
        group.state,
        group.hasTree() ? "" : " no tree",
        source.state,
        source.hasTree() ? "" : " no tree",
        registering ? ", registers" : "");
  }

  // Outputs.

  /** One number for each life, so that the order of draws keeps no states apart. */
  @Override
  public long nextLong() {
    return new SplittableRandom(10L * life + id).nextLong();
  }

  @Override
  public boolean sendPim(Address from, byte[] packet, int length) {
    return outbox.add(Arrays.copyOf(packet, length));
  }

  @Override
  public boolean sendBfd(Address from, Address to, int sourcePort, byte[] packet, int length) {
    return false;
  }

  @Override
  public boolean setFlow(Flow flow, FlowState state) {
    Entry entry = flow.hasSource() ? source : group;
    entry.state = state;
    entry.told &= state != IDLE;
    entry.lost &= state != IDLE || !entry.routed;
    return true;
  }

  @Override
  public void setRegistering(boolean registering) {
    this.registering = registering;
  }

  @Override
  public void commit() {}

  @Override
  public void event(PimEvent event) {}
}
