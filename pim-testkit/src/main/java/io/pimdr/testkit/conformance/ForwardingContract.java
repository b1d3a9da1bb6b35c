package io.pimdr.testkit.conformance;

import static io.pimdr.testkit.cases.Violation.require;
import static io.pimdr.testkit.cases.Violation.requireEqual;

import com.google.common.collect.Maps;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.core.FlowCounters;
import io.pimdr.core.FlowState;
import io.pimdr.spi.ForwardingPort;
import io.pimdr.testkit.cases.Dice;
import io.pimdr.testkit.cases.Shrinker;
import io.pimdr.testkit.conformance.Contracts.ForwardingRig;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** What a {@link ForwardingPort} must do: match a map of what it has accepted, after each batch. */
final class ForwardingContract {
  private static final String SET_FLOW = "ForwardingPort.setFlow";
  private static final int CROWD = 2000;

  private record Change(Flow flow, FlowState state, boolean thenCommit) {
    @Override
    public String toString() {
      return flow + " " + state + (thenCommit ? " commit" : "");
    }
  }

  private final AddressFamily family;
  private final Supplier<? extends ForwardingRig> rigs;

  ForwardingContract(AddressFamily family, Supplier<? extends ForwardingRig> rigs) {
    this.family = family;
    this.rigs = rigs;
  }

  void addTo(Suite suite) {
    suite.contract(
        SET_FLOW,
        "each flow is in the last state accepted, however often it is set",
        this::follows);
    suite.contract(
        SET_FLOW,
        "a full table refuses, keeps the old state, and always accepts idle",
        dice -> fills());
    suite.contract(
        "ForwardingPort.setRegistering",
        "Registers are off at first, and then as last set",
        Rigs.each(rigs, this::registers));
    suite.contract(
        "ForwardingPort.switchOn",
        "with groups, just the flows still prepared in a group are switched on",
        Rigs.each(rigs, this::groups));
    suite.contract(
        "ForwardingPort.backlog",
        "a backlog is of the last changes, so that flows of higher rank are in force first",
        Rigs.each(rigs, this::backlog));
    suite.contract(
        "ForwardingPort.readCounters",
        "with counters, a packet counts on its own side only, for its source's entry or else its group's",
        Rigs.each(rigs, this::counters));
  }

  /**
   * Returns (S,G), another source of that group, its (*,G), and then the same for the next group.
   */
  private Flow flow(int number) {
    boolean ipv4 = family == AddressFamily.IPV4;
    Address group =
        ipv4
            ? Address.ipv4(0xef01_0101 + number / 3)
            : Address.ipv6(0xff0eL << 48, 0x101 + number / 3);
    int kind = number % 3;
    return kind == 2
        ? Flow.anySource(group)
        : Flow.of(
            ipv4 ? Address.ipv4(0xc633_6407 + kind) : Address.ipv6(0x2001_0db8L << 32, 7 + kind),
            group);
  }

  private void follows(Dice dice) {
    Shrinker.check(
        dice.several(
            20,
            60,
            () ->
                new Change(
                    flow(dice.below(5)), dice.pick(List.of(FlowState.values())), dice.oneIn(2))),
        Shrinker::withoutOne,
        this::play);
  }

  private void fills() {
    List<Change> changes = new ArrayList<>();
    for (FlowState state : List.of(FlowState.FORWARD, FlowState.IDLE, FlowState.STANDBY)) {
      for (int number = 0; number < CROWD; number++) {
        changes.add(new Change(flow(number), state, number == CROWD - 1));
      }
    }
    play(changes);
  }

  private void play(List<Change> changes) {
    try (ForwardingRig rig = rigs.get()) {
      Map<Flow, FlowState> accepted = new LinkedHashMap<>();
      for (Change change : changes) {
        boolean empty = accepted.values().stream().allMatch(FlowState.IDLE::equals);
        accepted.putIfAbsent(change.flow, FlowState.IDLE);
        if (Rigs.call(rig, () -> rig.port().setFlow(change.flow, change.state))) {
          accepted.put(change.flow, change.state);
        } else {
          require(change.state != FlowState.IDLE, "it refused to make %s idle", change.flow);
          require(
              change.state != accepted.get(change.flow),
              "it refused %s, which already held",
              change);
          require(!empty, "it refused %s with every flow idle", change);
        }
        if (change.thenCommit) {
          commit(rig, accepted);
        }
      }
      commit(rig, accepted);
    }
  }

  private static void commit(ForwardingRig rig, Map<Flow, FlowState> accepted) {
    Rigs.run(rig, rig.port()::commit);
    Rigs.await(
        rig,
        () ->
            accepted.entrySet().stream()
                .allMatch(entry -> rig.installed(entry.getKey()) == entry.getValue()));
    Rigs.run(
        rig,
        () -> accepted.forEach((flow, state) -> requireEqual(flow, state, rig.installed(flow))));
  }

  private void groups(ForwardingRig rig, Dice dice) {
    ForwardingPort port = rig.port();
    if (!Rigs.call(rig, port::hasGroups)) {
      return;
    }
    Map<Flow, FlowState> accepted = new LinkedHashMap<>();
    Map<Flow, Integer> prepared = new HashMap<>();
    int firstUnused = 1;
    for (int step = 0; step < 60; step++) {
      Flow flow = flow(dice.below(6));
      int group = firstUnused + dice.below(2);
      accepted.putIfAbsent(flow, FlowState.IDLE);
      if (dice.oneIn(4)) {
        FlowState state = dice.pick(List.of(FlowState.values()));
        if (Rigs.call(rig, () -> port.setFlow(flow, state))) {
          accepted.put(flow, state);
          prepared.remove(flow);
        }
      } else if (dice.oneIn(4) && prepared.containsValue(firstUnused)) {
        int chosen = firstUnused++;
        Rigs.run(rig, () -> port.switchOn(chosen));
        prepared.forEach(
            (member, its) ->
                accepted.replace(member, its == chosen ? FlowState.FORWARD : FlowState.STANDBY));
        prepared.values().removeIf(its -> its == chosen);
      } else if (Rigs.call(rig, () -> port.prepareFlow(flow, group))) {
        accepted.put(flow, FlowState.STANDBY);
        prepared.put(flow, group);
      }
      commit(rig, accepted);
    }
    require(accepted.containsValue(FlowState.STANDBY) || firstUnused > 1, "it prepared no flow");
  }

  /** A plane that never has a backlog may still be slow, as one written for release 0.1.0 is. */
  private void backlog(ForwardingRig rig, Dice dice) {
    ForwardingPort port = rig.port();
    List<Flow> changed = new ArrayList<>();
    for (Flow flow : dice.shuffle(IntStream.range(0, 20).mapToObj(this::flow).toList())) {
      if (Rigs.call(rig, () -> port.setFlow(flow, FlowState.FORWARD))) {
        changed.add(flow);
      }
    }
    Rigs.run(rig, port::commit);
    if (Rigs.call(rig, port::backlog) == 0) {
      return;
    }
    Rigs.await(
        rig,
        () -> {
          int backlog = port.backlog();
          require(
              backlog >= 0 && backlog <= changed.size(),
              "%s changes left a backlog of %s",
              changed.size(),
              backlog);
          for (Flow flow : changed.subList(0, changed.size() - backlog)) {
            requireEqual(
                flow + " at a backlog of " + backlog, FlowState.FORWARD, rig.installed(flow));
          }
          return backlog == 0;
        });
    requireEqual("the backlog in the end", 0, Rigs.call(rig, port::backlog));
  }

  /** The first two sources have entries of their own, in any state, and the third has none. */
  private void counters(ForwardingRig plane, Dice dice) {
    if (!(plane instanceof Contracts.CountingRig rig)) {
      return;
    }
    require(Rigs.call(rig, () -> rig.port().readCounters(new Reading(List.of()))), "it has none");
    List<Flow> entries = List.of(flow(0), flow(3), flow(2));
    List<Flow> sources = List.of(flow(0), flow(3), flow(1));
    Map<Flow, FlowState> accepted = new LinkedHashMap<>();
    for (int step = 0; step < 6; step++) {
      for (Flow flow : entries) {
        FlowState state = dice.oneIn(2) ? FlowState.STANDBY : FlowState.FORWARD;
        require(Rigs.call(rig, () -> rig.port().setFlow(flow, state)), "it refused %s", flow);
        accepted.put(flow, state);
      }
      commit(rig, accepted);
      Reading before = read(rig, entries);
      int entry = dice.below(entries.size());
      boolean fromLan = dice.oneIn(2);
      if (fromLan) {
        rig.sendFromLan(sources.get(entry));
      } else {
        rig.sendFromUpstream(sources.get(entry));
      }
      Rigs.await(rig, () -> !read(rig.port(), entries).changesSince(before).isEmpty());
      requireEqual(
          "the counters that changed, with " + accepted,
          List.of(Reading.name(entries.get(entry), fromLan)),
          read(rig, entries).changesSince(before));
    }
  }

  private static Reading read(ForwardingRig rig, List<Flow> flows) {
    return Rigs.call(rig, () -> read(rig.port(), flows));
  }

  private static Reading read(ForwardingPort port, List<Flow> flows) {
    Reading reading = new Reading(flows);
    require(port.readCounters(reading), "it no longer has counters");
    requireEqual("the counters given", 2 * flows.size(), reading.values.size());
    return reading;
  }

  private static final class Reading implements FlowCounters {
    private final List<Flow> flows;
    private final Map<String, Long> values = new TreeMap<>();

    Reading(List<Flow> flows) {
      this.flows = flows;
    }

    static String name(Flow flow, boolean fromLan) {
      return flow + (fromLan ? " from the LAN" : " from upstream");
    }

    List<String> changesSince(Reading before) {
      return List.copyOf(Maps.difference(before.values, values).entriesDiffering().keySet());
    }

    @Override
    public int size() {
      return flows.size();
    }

    @Override
    public Flow flow(int index) {
      return flows.get(index);
    }

    @Override
    public void set(int index, long fromUpstream, long fromLan) {
      values.put(name(flow(index), false), fromUpstream);
      values.put(name(flow(index), true), fromLan);
    }
  }

  private void registers(ForwardingRig rig, Dice dice) {
    requireEqual("registering at first", false, Rigs.call(rig, rig::isRegistering));
    for (boolean registering : dice.several(3, 8, () -> dice.oneIn(2))) {
      Rigs.run(rig, () -> rig.port().setRegistering(registering));
      Rigs.run(rig, rig.port()::commit);
      Rigs.await(rig, () -> rig.isRegistering() == registering);
      requireEqual("registering", registering, Rigs.call(rig, rig::isRegistering));
    }
  }
}
