package io.pimdr.linux;

import static io.pimdr.core.FlowState.FORWARD;
import static io.pimdr.core.FlowState.IDLE;
import static io.pimdr.core.FlowState.STANDBY;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.core.FlowState;
import io.pimdr.linux.internal.IpPacket;
import io.pimdr.spi.TimerPort;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RelayTest implements Relay.Listener, TimerPort {
  private static final Address SOURCE = Address.parse("198.51.100.1");
  private static final Address GROUP = Address.parse("239.1.1.1");
  private static final Flow CHANNEL = Flow.of(SOURCE, GROUP);

  /** Packets are known by their one byte of payload. */
  private static final class FakeLink implements DataLink {
    final Queue<Consumer<IpPacket>> queue = new ArrayDeque<>();
    final List<Integer> sent = new ArrayList<>();
    final Set<Flow> joined = new HashSet<>();

    void arrive(Address source, int ttl, int number) {
      queue.add(packet -> packet.buildUdp(source, 1, GROUP, 2, ttl, new byte[] {(byte) number}, 1));
    }

    @Override
    public int receive(IpPacket packet) {
      if (queue.isEmpty()) {
        return -1;
      }
      queue.remove().accept(packet);
      return 1;
    }

    @Override
    public boolean send(IpPacket packet) {
      return sent.add((int) packet.bytes()[packet.length() - 1]);
    }

    @Override
    public void setJoined(Flow flow, boolean join) {
      if (join) {
        joined.add(flow);
      } else {
        joined.remove(flow);
      }
    }

    @Override
    public void close() {}
  }

  private final FakeLink upstream = new FakeLink();
  private final FakeLink lan = new FakeLink();
  private final List<String> reports = new ArrayList<>();
  private final Relay relay = new Relay(AddressFamily.IPV4, this, this);
  private Runnable pending;

  @BeforeEach
  void connect() {
    relay.useUpstream(upstream);
    relay.useLan(lan);
  }

  @Test
  void standbyJoinsAndIsReadyOnceAPacketComes() {
    set(CHANNEL, STANDBY);
    turn();
    assertThat(upstream.joined).containsExactly(CHANNEL);
    assertThat(reports).isEmpty();
    upstream.arrive(SOURCE, 8, 1);
    upstream.arrive(SOURCE, 8, 2);
    turn();
    assertThat(reports).containsExactly("ready " + CHANNEL);
    assertThat(lan.sent).isEmpty();
    set(CHANNEL, IDLE);
    turn();
    assertThat(upstream.joined).isEmpty();
  }

  @Test
  void aTreeIsReportedAgainAfterEvenABriefIdle() {
    set(CHANNEL, STANDBY);
    upstream.arrive(SOURCE, 8, 1);
    turn();
    set(CHANNEL, IDLE);
    set(CHANNEL, STANDBY);
    upstream.arrive(SOURCE, 8, 2);
    turn();
    assertThat(reports).containsExactly("ready " + CHANNEL, "ready " + CHANNEL);
  }

  @Test
  void whatWasQueuedWhenForwardingStopsIsStillForwarded() {
    set(CHANNEL, FORWARD);
    upstream.arrive(SOURCE, 8, 1);
    upstream.arrive(SOURCE, 8, 2);
    set(CHANNEL, STANDBY);
    assertThat(reports).as("calls from inside the engine's own").isEmpty();
    upstream.arrive(SOURCE, 8, 3);
    turn();
    assertThat(lan.sent).containsExactly(1, 2);
  }

  @Test
  void whatThePredecessorSentBeforeWeBeganIsNoDuplicate() {
    set(CHANNEL, STANDBY);
    lan.arrive(SOURCE, 7, 1);
    set(CHANNEL, FORWARD);
    turn();
    assertThat(reports).isEmpty();
    lan.arrive(SOURCE, 7, 2);
    turn();
    assertThat(reports).containsExactly("duplicate " + CHANNEL);
  }

  @Test
  void aSourceOnStandbyIsHeldBackFromItsForwardedGroup() {
    set(Flow.anySource(GROUP), FORWARD);
    set(CHANNEL, STANDBY);
    upstream.arrive(SOURCE, 8, 1);
    upstream.arrive(Address.parse("198.51.100.2"), 8, 2);
    turn();
    set(CHANNEL, IDLE);
    upstream.arrive(SOURCE, 8, 3);
    upstream.arrive(SOURCE, 1, 4);
    turn();
    assertThat(lan.sent).containsExactly(2, 3);
  }

  @Test
  void aNewUpstreamLosesTheTreesAndJoinsAgain() {
    set(CHANNEL, FORWARD);
    upstream.arrive(SOURCE, 8, 1);
    turn();
    FakeLink other = new FakeLink();
    relay.useUpstream(other);
    turn();
    assertThat(reports).containsExactly("ready " + CHANNEL, "lost " + CHANNEL);
    assertThat(other.joined).containsExactly(CHANNEL);
  }

  private void set(Flow flow, FlowState state) {
    assertThat(relay.setFlow(flow, state)).isTrue();
    relay.commit();
  }

  private void turn() {
    relay.readUpstream(100);
    relay.readLan(100);
    Runnable due = pending;
    cancel();
    if (due != null) {
      due.run();
    }
  }

  @Override
  public void treeReady(Flow flow) {
    reports.add("ready " + flow);
  }

  @Override
  public void treeLost(Flow flow) {
    reports.add("lost " + flow);
  }

  @Override
  public void duplicate(Flow flow) {
    reports.add("duplicate " + flow);
  }

  @Override
  public void note(Object line) {}

  @Override
  public long now() {
    return 0;
  }

  @Override
  public void schedule(long deadline, Runnable wakeUp) {
    pending = wakeUp;
  }

  @Override
  public void cancel() {
    pending = null;
  }
}
