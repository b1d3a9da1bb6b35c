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
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The table and the relay, in virtual time. */
class RelayTest {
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

  private final class FakeTimer implements TimerPort {
    long deadline;
    Runnable pending;

    @Override
    public long now() {
      return now;
    }

    @Override
    public void schedule(long deadline, Runnable wakeUp) {
      this.deadline = deadline;
      pending = wakeUp;
    }

    @Override
    public void cancel() {
      pending = null;
    }

    void runIfDue() {
      Runnable due = pending;
      if (due != null && now >= deadline) {
        pending = null;
        due.run();
      }
    }
  }

  private static final Flow ANY = Flow.anySource(GROUP);

  private final FakeLink upstream = new FakeLink();
  private final FakeLink lan = new FakeLink();
  private final FakeLink other = new FakeLink();
  private final List<Runnable> readers = new ArrayList<>();
  private final List<FakeTimer> timers = new ArrayList<>();
  private final Map<String, Vif> vifs = new HashMap<>();
  private final Told told = new Told();
  private final List<String> reports = told.reports;
  private final Relay relay =
      new Relay(
          AddressFamily.IPV4,
          (index, reader) -> {
            readers.add(reader);
            return index == 1 ? upstream : index == 2 ? lan : other;
          });
  private final MulticastRouting routing =
      new MulticastRouting(
          relay,
          this::newTimer,
          (table, vif) -> {
            vifs.put(vif.name, vif);
            table.follow(vif, link(vif.number + 1, true));
            return () -> {};
          });
  private final LanPlane plane = routing.open("eth0", "up0");
  private long now;

  @BeforeEach
  void connect() {
    plane.reportTo(told);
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
    routing.follow(vifs.get("up0"), link(9, true));
    turn();
    assertThat(reports).containsExactly("ready " + CHANNEL, "lost " + CHANNEL);
    assertThat(other.joined).containsExactly(CHANNEL);
  }

  @Test
  void whatCameBeforeTheUplinkFailedMakesNoTreeReady() {
    set(CHANNEL, STANDBY);
    upstream.arrive(SOURCE, 8, 1);
    routing.follow(vifs.get("up0"), link(1, false));
    routing.follow(vifs.get("up0"), link(1, true));
    pass(1);
    assertThat(reports).containsExactly("uplink down", "uplink up");
  }

  @Test
  void aFlowThatFallsSilentLosesItsTreeButASlowOneKeepsIt() {
    set(CHANNEL, FORWARD);
    upstream.arrive(SOURCE, 8, 1);
    pass(2);
    assertThat(told.sending).containsExactly(CHANNEL);
    assertThat(plane.liveFlows()).isOne();
    pass(2);
    assertThat(reports).containsExactly("ready " + CHANNEL, "lost " + CHANNEL);
    assertThat(told.sending).isEmpty();
    assertThat(plane.liveFlows()).isZero();
    reports.clear();
    for (int i = 0; i < 5; i++) {
      upstream.arrive(SOURCE, 8, 1);
      pass(10);
    }
    assertThat(reports).containsExactly("ready " + CHANNEL);
  }

  @Test
  void aGroupForwardsSourcesBeyondTheLimitAndFindsThemOnceThereIsRoom() {
    set(ANY, FORWARD);
    int count = RouteTable.MAX_SOURCES_OF_A_GROUP + 5;
    for (int n = 0; n < count; n++) {
      upstream.arrive(Address.ipv4(0x0a00_0001 + n), 8, 1);
    }
    pass(1);
    assertThat(lan.sent).hasSize(count);
    assertThat(told.sending).hasSize(RouteTable.MAX_SOURCES_OF_A_GROUP + 1).contains(ANY);
    now += TrafficWatch.KEEPALIVE;
    pass(2);
    upstream.arrive(SOURCE, 8, 1);
    turn();
    assertThat(told.sending).containsOnly(ANY, CHANNEL);
  }

  @Test
  void aGroupComesFromOneUpstreamAtATime() {
    LanPlane second = routing.open("eth1", "up1");
    set(CHANNEL, FORWARD);
    assertThat(second.setFlow(ANY, FORWARD)).isFalse();
    turn();
    assertThat(upstream.joined).containsExactly(CHANNEL);
    assertThat(other.joined).isEmpty();
    set(CHANNEL, IDLE);
    assertThat(second.setFlow(ANY, FORWARD)).isTrue();
  }

  private void set(Flow flow, FlowState state) {
    assertThat(plane.setFlow(flow, state)).isTrue();
    plane.commit();
  }

  private void turn() {
    readers.forEach(Runnable::run);
    timers.forEach(FakeTimer::runIfDue);
  }

  private void pass(int seconds) {
    for (int i = 0; i < 50 * seconds; i++) {
      turn();
      now += 20_000_000;
    }
  }

  private TimerPort newTimer() {
    timers.add(new FakeTimer());
    return timers.get(timers.size() - 1);
  }

  private static Optional<Link> link(int index, boolean up) {
    return Optional.of(new Link("any", index, up, 1500, List.of()));
  }
}
