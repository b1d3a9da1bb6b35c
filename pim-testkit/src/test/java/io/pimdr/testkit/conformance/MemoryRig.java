package io.pimdr.testkit.conformance;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Maps;
import com.google.common.collect.Multiset;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.core.FlowCounters;
import io.pimdr.core.FlowState;
import io.pimdr.spi.ForwardingPort;
import io.pimdr.spi.PacketPort;
import io.pimdr.spi.TimerPort;
import io.pimdr.testkit.Packet;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Adapters in memory and in virtual time, with at most one fault. */
final class MemoryRig implements PacketPort, TimerPort, ForwardingPort {
  /** Each with words from the property that must catch it. */
  enum Fault {
    NONE(""),
    CLOCK_IN_MICROSECONDS("counts nanoseconds"),
    TIMER_ROUNDS_DOWN("never early"),
    TIMER_REPEATS("runs once"),
    TIMER_RUNS_INLINE("not inside the call"),
    TIMER_KEEPS_THE_FIRST("replaces"),
    TIMER_CLEARS_AFTER_RUNNING("schedule the next"),
    CANCEL_DOES_NOTHING("drops the pending"),
    KEEPS_THE_BUFFER("go to ALL-PIM-ROUTERS"),
    SENDS_THE_WHOLE_BUFFER("go to ALL-PIM-ROUTERS"),
    BFD_WITH_TTL_1("with TTL 255"),
    ASSUMES_TTL_255("the TTL that it had"),
    POLLS_NEWEST_FIRST("each PIM message once"),
    POLLS_ONE_PACKET("all that is queued"),
    STANDBY_FORWARDS("last state accepted"),
    KEYED_BY_GROUP("last state accepted"),
    FULL_TABLE_SAYS_NOTHING("a full table"),
    FULL_TABLE_REFUSES_IDLE("a full table"),
    REGISTERS_AT_FIRST("Registers are off"),
    KEEPS_A_CHANGED_FLOW_IN_ITS_GROUP("with groups"),
    SWITCHES_ON_EVERY_GROUP("with groups"),
    APPLIES_NEWEST_FIRST("a backlog"),
    BACKLOG_ENDS_EARLY("a backlog"),
    COUNTS_NOTHING_ON_STANDBY("with counters"),
    COUNTS_ITS_OWN_PACKETS("with counters"),
    COUNTS_LAN_PACKETS_AS_UPSTREAM_TOO("with counters"),
    GROUP_COUNTS_EVERY_SOURCE("with counters");

    final String property;

    Fault(String property) {
      this.property = property;
    }
  }

  private static final Address SELF = Address.parse("192.0.2.1");
  private static final Address PEER = Address.parse("192.0.2.2");
  private static final int CAPACITY = 100;

  private final Fault fault;
  private final List<Supplier<Packet>> sent = new ArrayList<>();
  private final Deque<Packet> queued = new ArrayDeque<>();
  private final Map<Object, FlowState> table = new HashMap<>();
  private final Map<Object, FlowState> inForce = new HashMap<>();
  private final Deque<Runnable> backlog = new ArrayDeque<>();
  private final Map<Flow, Integer> groups = new HashMap<>();
  private final Multiset<Flow> fromUpstream = HashMultiset.create();
  private final Multiset<Flow> fromLan = HashMultiset.create();
  private boolean registering;
  private long now = Long.MAX_VALUE - 3_000_000;
  private long deadline;
  private Runnable wakeUp;

  private MemoryRig(Fault fault) {
    this.fault = fault;
    registering = fault == Fault.REGISTERS_AT_FIRST;
  }

  static List<Property> suites(Fault fault) {
    return Stream.of(
            Contracts.timerPort(() -> new MemoryRig(fault).new Timers()),
            Contracts.packetPort(() -> new MemoryRig(fault).new Packets()),
            Contracts.forwardingPort(AddressFamily.IPV4, () -> new MemoryRig(fault).new Flows()),
            Contracts.forwardingPort(AddressFamily.IPV6, () -> new MemoryRig(fault).new Flows()))
        .flatMap(List::stream)
        .toList();
  }

  private final class Timers implements Contracts.TimerRig {
    @Override
    public TimerPort port() {
      return MemoryRig.this;
    }

    @Override
    public void pass(Duration time) {
      long end = now + time.toNanos() / (fault == Fault.CLOCK_IN_MICROSECONDS ? 1000 : 1);
      for (int turn = 0; turn < 3 && wakeUp != null && deadline - end <= 0; turn++) {
        now += Math.max(0, deadline - now);
        Runnable due = wakeUp;
        wakeUp = fault == Fault.TIMER_REPEATS ? due : null;
        due.run();
        wakeUp = fault == Fault.TIMER_CLEARS_AFTER_RUNNING ? null : wakeUp;
      }
      now = end;
    }
  }

  @Override
  public long now() {
    return now;
  }

  @Override
  public void schedule(long at, Runnable task) {
    if (fault == Fault.TIMER_RUNS_INLINE && at - now <= 0) {
      task.run();
    } else if (fault != Fault.TIMER_KEEPS_THE_FIRST || wakeUp == null) {
      deadline = at - (fault == Fault.TIMER_ROUNDS_DOWN ? (at - now) % 1_000_000 : 0);
      wakeUp = task;
    }
  }

  @Override
  public void cancel() {
    wakeUp = fault == Fault.CANCEL_DOES_NOTHING ? wakeUp : null;
  }

  private final class Packets implements Contracts.PacketRig {
    @Override
    public PacketPort port() {
      return MemoryRig.this;
    }

    @Override
    public Address address() {
      return SELF;
    }

    @Override
    public Address peerAddress() {
      return PEER;
    }

    @Override
    public void sendFromPeer(Packet packet) {
      queued.add(packet);
    }

    @Override
    public List<Packet> receivedByPeer() {
      return sent.stream().map(Supplier::get).toList();
    }
  }

  @Override
  public boolean sendPim(Address source, byte[] packet, int length) {
    int taken = fault == Fault.SENDS_THE_WHOLE_BUFFER ? packet.length : length;
    byte[] kept = fault == Fault.KEEPS_THE_BUFFER ? packet : packet.clone();
    return sent.add(
        () -> Packet.pim(source, source.family().allPimRouters(), 1, Arrays.copyOf(kept, taken)));
  }

  @Override
  public boolean sendBfd(Address source, Address destination, int port, byte[] packet, int length) {
    Packet copy =
        Packet.bfd(
            source,
            destination,
            port,
            fault == Fault.BFD_WITH_TTL_1 ? 1 : 255,
            Arrays.copyOf(packet, length));
    return sent.add(() -> copy);
  }

  @Override
  public void poll(Receiver receiver) {
    for (int left = fault == Fault.POLLS_ONE_PACKET ? 1 : 1000;
        left > 0 && !queued.isEmpty();
        left--) {
      Packet packet = fault == Fault.POLLS_NEWEST_FIRST ? queued.removeLast() : queued.remove();
      byte[] bytes = packet.payload();
      if (packet.protocol() == Packet.Protocol.PIM) {
        receiver.receivePim(packet.source(), packet.destination(), bytes, 0, bytes.length);
      } else {
        receiver.receiveBfd(
            packet.source(),
            fault == Fault.ASSUMES_TTL_255 ? 255 : packet.ttl(),
            bytes,
            0,
            bytes.length);
      }
    }
  }

  private final class Flows implements Contracts.CountingRig {
    @Override
    public void sendFromUpstream(Flow source) {
      boolean forwarded = installed(entryOf(source)) == FlowState.FORWARD;
      count(fromUpstream, source, forwarded || fault != Fault.COUNTS_NOTHING_ON_STANDBY);
      count(fromLan, source, forwarded && fault == Fault.COUNTS_ITS_OWN_PACKETS);
    }

    @Override
    public void sendFromLan(Flow source) {
      count(fromLan, source, true);
      count(fromUpstream, source, fault == Fault.COUNTS_LAN_PACKETS_AS_UPSTREAM_TOO);
    }

    private Flow entryOf(Flow source) {
      return installed(source) == FlowState.IDLE ? Flow.anySource(source.group()) : source;
    }

    private void count(Multiset<Flow> counter, Flow source, boolean counts) {
      counter.add(entryOf(source), counts ? 1 : 0);
      if (fault == Fault.GROUP_COUNTS_EVERY_SOURCE) {
        counter.add(Flow.anySource(source.group()), counts ? 1 : 0);
      }
    }

    @Override
    public ForwardingPort port() {
      return MemoryRig.this;
    }

    @Override
    public FlowState installed(Flow flow) {
      return inForce.getOrDefault(key(flow), FlowState.IDLE);
    }

    /** A slow plane, which takes its backlog in halves. */
    @Override
    public void pass(Duration time) {
      for (int left = (backlog.size() + 1) / 2; left > 0; left--) {
        (fault == Fault.APPLIES_NEWEST_FIRST ? backlog.removeLast() : backlog.remove()).run();
      }
    }

    @Override
    public boolean isRegistering() {
      return registering;
    }
  }

  private Object key(Flow flow) {
    return fault == Fault.KEYED_BY_GROUP ? flow.group() : flow;
  }

  @Override
  public boolean setFlow(Flow flow, FlowState state) {
    boolean needsRoom = state != FlowState.IDLE && !table.containsKey(key(flow));
    if (table.size() == CAPACITY && (needsRoom || fault == Fault.FULL_TABLE_REFUSES_IDLE)) {
      return fault == Fault.FULL_TABLE_SAYS_NOTHING;
    }
    if (state == FlowState.IDLE) {
      table.remove(key(flow));
    } else {
      table.put(key(flow), fault == Fault.STANDBY_FORWARDS ? FlowState.FORWARD : state);
    }
    FlowState applied = table.getOrDefault(key(flow), FlowState.IDLE);
    backlog.add(() -> inForce.put(key(flow), applied));
    if (fault != Fault.KEEPS_A_CHANGED_FLOW_IN_ITS_GROUP) {
      groups.remove(flow);
    }
    return true;
  }

  @Override
  public boolean readCounters(FlowCounters counters) {
    for (int i = 0; i < counters.size(); i++) {
      counters.set(i, fromUpstream.count(counters.flow(i)), fromLan.count(counters.flow(i)));
    }
    return true;
  }

  @Override
  public boolean hasGroups() {
    return true;
  }

  @Override
  public boolean prepareFlow(Flow flow, int group) {
    boolean accepted = setFlow(flow, FlowState.STANDBY);
    if (accepted) {
      groups.put(flow, group);
    }
    return accepted;
  }

  @Override
  public void switchOn(int group) {
    List.copyOf(
            Maps.filterValues(groups, its -> its == group || fault == Fault.SWITCHES_ON_EVERY_GROUP)
                .keySet())
        .forEach(flow -> setFlow(flow, FlowState.FORWARD));
  }

  @Override
  public int backlog() {
    return fault == Fault.BACKLOG_ENDS_EARLY ? backlog.size() / 2 : backlog.size();
  }

  @Override
  public void setRegistering(boolean registering) {
    this.registering = registering;
  }

  @Override
  public void commit() {}
}
