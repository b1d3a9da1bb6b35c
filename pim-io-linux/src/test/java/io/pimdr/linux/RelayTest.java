package io.pimdr.linux;

import static io.pimdr.core.FlowState.FORWARD;
import static io.pimdr.core.FlowState.IDLE;
import static io.pimdr.core.FlowState.STANDBY;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.core.FlowCounters;
import io.pimdr.core.FlowState;
import io.pimdr.linux.internal.IpPacket;
import io.pimdr.spi.TimerPort;
import java.lang.management.ManagementFactory;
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
  private static final Address SECOND = Address.parse("198.51.100.2");
  private static final Address GROUP = Address.parse("239.1.1.1");
  private static final Flow CHANNEL = Flow.of(SOURCE, GROUP);

  /** Packets are known by their one byte of payload. */
  private static final class FakeLink implements DataLink {
    final Queue<Consumer<IpPacket>> queue = new ArrayDeque<>();
    final List<Integer> sent = new ArrayList<>();
    final Set<Flow> joined = new HashSet<>();
    boolean full;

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
      return !full && sent.add((int) packet.bytes()[packet.length() - 1]);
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
  void standbyJoinsAndCountsBothSides() {
    set(CHANNEL, STANDBY);
    turn();
    assertThat(upstream.joined).containsExactly(CHANNEL);
    assertThat(Counts.of(plane, CHANNEL)).isEqualTo(new Counts(0, 0));
    upstream.arrive(SOURCE, 8, 1);
    upstream.arrive(SOURCE, 8, 2);
    lan.arrive(SOURCE, 1, 1);
    turn();
    assertThat(Counts.of(plane, CHANNEL)).isEqualTo(new Counts(2, 1));
    assertThat(lan.sent).isEmpty();
    set(CHANNEL, IDLE);
    turn();
    assertThat(upstream.joined).isEmpty();
    assertThat(Counts.of(plane, CHANNEL)).isNull();
  }

  @Test
  void theRouteIsGivenAgainAfterEvenABriefIdle() {
    set(CHANNEL, STANDBY);
    turn();
    set(CHANNEL, IDLE);
    set(CHANNEL, STANDBY);
    turn();
    assertThat(reports).containsExactly("route " + CHANNEL, "route " + CHANNEL);
  }

  @Test
  void aGroupsCountersDoNotMoveWhenASourceLeavesOrJoinsTheSum() {
    set(ANY, STANDBY);
    upstream.arrive(SOURCE, 8, 1);
    upstream.arrive(SECOND, 8, 2);
    lan.arrive(SOURCE, 7, 1);
    turn();
    assertThat(Counts.of(plane, ANY)).isEqualTo(new Counts(2, 1));
    set(CHANNEL, STANDBY);
    plane.setExcluded(Flow.of(SECOND, GROUP), true);
    for (Address source : List.of(SOURCE, SECOND, SOURCE, SECOND)) {
      upstream.arrive(source, 8, 3);
      lan.arrive(source, 7, 3);
    }
    turn();
    assertThat(Counts.of(plane, CHANNEL)).isEqualTo(new Counts(2, 2));
    upstream.arrive(SOURCE, 8, 4);
    turn();
    set(CHANNEL, IDLE);
    plane.setExcluded(Flow.of(SECOND, GROUP), false);
    assertThat(Counts.of(plane, ANY)).isEqualTo(new Counts(2, 1));
  }

  @Test
  void eachLanCountsItsOwnRouters() {
    LanPlane second = routing.open("eth1", "up0");
    set(CHANNEL, STANDBY);
    second.setFlow(CHANNEL, STANDBY);
    upstream.arrive(SOURCE, 8, 1);
    other.arrive(SOURCE, 7, 1);
    turn();
    assertThat(Counts.of(plane, CHANNEL)).isEqualTo(new Counts(1, 0));
    assertThat(Counts.of(second, CHANNEL)).isEqualTo(new Counts(1, 1));
  }

  @Test
  void whatTheLanRefusesIsNotDeliveredAndLosesTheTreeIfItLasts() {
    set(CHANNEL, FORWARD);
    sendFor(1);
    lan.full = true;
    sendFor(2);
    assertThat(Counts.of(plane, CHANNEL).fromUpstream()).isEqualTo(lan.sent.size());
    assertThat(reports).containsExactly("route " + CHANNEL);
    sendFor(2);
    assertThat(reports).containsExactly("route " + CHANNEL, "lost " + CHANNEL);
    assertThat(told.notes).filteredOn(note -> note.contains("cannot take")).hasSize(1);
    lan.full = false;
    sendFor(1);
    assertThat(reports).endsWith("lost " + CHANNEL, "route " + CHANNEL);
  }

  @Test
  void readingAllocatesNothing() {
    set(ANY, STANDBY);
    set(CHANNEL, STANDBY);
    upstream.arrive(SECOND, 8, 1);
    turn();
    long[] sum = {0};
    FlowCounters both =
        new FlowCounters() {
          @Override
          public int size() {
            return 2;
          }

          @Override
          public Flow flow(int index) {
            return index == 0 ? ANY : CHANNEL;
          }

          @Override
          public void set(int index, long fromUpstream, long fromLan) {
            sum[0] += fromUpstream;
          }
        };
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    plane.readCounters(both);
    long before = threads.getCurrentThreadAllocatedBytes();
    for (int i = 0; i < 1000; i++) {
      plane.readCounters(both);
    }
    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(1000);
    assertThat(sum[0]).isEqualTo(1001);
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
    set(ANY, STANDBY);
    lan.arrive(SOURCE, 7, 1);
    set(ANY, FORWARD);
    turn();
    assertThat(reports).containsExactly("route " + ANY);
    lan.arrive(SOURCE, 7, 2);
    turn();
    assertThat(reports).containsExactly("route " + ANY, "duplicate " + CHANNEL);
  }

  @Test
  void aSourceOnStandbyIsHeldBackFromItsForwardedGroup() {
    set(Flow.anySource(GROUP), FORWARD);
    set(CHANNEL, STANDBY);
    upstream.arrive(SOURCE, 8, 1);
    upstream.arrive(SECOND, 8, 2);
    turn();
    set(CHANNEL, IDLE);
    upstream.arrive(SOURCE, 8, 3);
    upstream.arrive(SOURCE, 1, 4);
    turn();
    assertThat(lan.sent).containsExactly(2, 3);
  }

  @Test
  void aNewUpstreamIsJoinedAgain() {
    set(CHANNEL, FORWARD);
    upstream.arrive(SOURCE, 8, 1);
    turn();
    routing.follow(vifs.get("up0"), link(9, true));
    turn();
    assertThat(other.joined).containsExactly(CHANNEL);
  }

  @Test
  void whatCameBeforeTheUplinkFailedMakesNoTreeReady() {
    set(CHANNEL, STANDBY);
    upstream.arrive(SOURCE, 8, 1);
    routing.follow(vifs.get("up0"), link(1, false));
    routing.follow(vifs.get("up0"), link(1, true));
    pass(1);
    assertThat(reports).containsExactly("uplink down", "uplink up", "route " + CHANNEL);
    assertThat(Counts.of(plane, CHANNEL).fromUpstream()).isZero();
  }

  @Test
  void aSourceThatFallsSilentLosesNoTreeAndASlowOneStillSends() {
    set(ANY, FORWARD);
    upstream.arrive(SOURCE, 8, 1);
    pass(2);
    assertThat(told.sending).containsExactly(CHANNEL);
    assertThat(plane.liveFlows()).isOne();
    pass(3);
    assertThat(told.sending).isEmpty();
    assertThat(plane.liveFlows()).isZero();
    for (int i = 0; i < 5; i++) {
      upstream.arrive(SOURCE, 8, 1);
      pass(10);
      assertThat(told.sending).containsExactly(CHANNEL);
    }
    assertThat(reports).containsExactly("route " + ANY);
  }

  @Test
  void aGroupForwardsSourcesBeyondTheLimitAndFindsThemOnceThereIsRoom() {
    set(ANY, FORWARD);
    int count = RouteTable.MAX_SOURCES_OF_A_GROUP + 5;
    for (int n = 0; n < count; n++) {
      upstream.arrive(Address.ipv4(0x0a00_0001 + n), 8, 1);
    }
    pass(3);
    assertThat(lan.sent).hasSize(count);
    assertThat(Counts.of(plane, ANY).fromUpstream()).isEqualTo(count);
    assertThat(told.sending).hasSize(RouteTable.MAX_SOURCES_OF_A_GROUP);
    for (int period = 0; period < 2; period++) {
      now += Keepalive.PERIOD;
      pass(1);
    }
    sendFor(1);
    assertThat(told.sending).containsOnly(CHANNEL);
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
      List.of(CHANNEL, ANY).forEach(flow -> Counts.of(plane, flow));
      now += 20_000_000;
    }
  }

  private void sendFor(int seconds) {
    for (int i = 0; i < seconds; i++) {
      upstream.arrive(SOURCE, 8, 1);
      pass(1);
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
