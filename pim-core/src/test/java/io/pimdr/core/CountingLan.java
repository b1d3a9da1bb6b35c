package io.pimdr.core;

import io.pimdr.bfd.BfdDiscriminators;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * Real interfaces whose hosts count each packet, and never call {@code treeReady}, {@code
 * setSending} or {@code dataArrived}. It shares nothing with the simulator, so that a misreading
 * there is not repeated here. Times are in milliseconds, and a control packet takes one.
 */
final class CountingLan {
  /** How a plane reports its counts. */
  enum Counters {
    EXACT,
    WRAP_AT_8_BITS,
    RESET_OFTEN,
    THROW,
    THROW_AT_TIMES,
    LEFT_OUT,
    LEFT_OUT_AT_TIMES,
    REFRESHED_EACH_SECOND,
    A_SECOND_OLD
  }

  private static final int HISTORY = 1024;

  final List<Router> routers = new ArrayList<>();
  final List<Source> sources = new ArrayList<>();
  private final List<Fixture.Sent<byte[]>> wire = new ArrayList<>();
  private int time;

  /** Without them nothing is delivered, so this is only for comparing idle routers. */
  boolean hasCounters = true;

  /** A flow, and what its receivers have had. A packet is known by when it was sent. */
  static final class Source {
    final Flow flow;

    /** Between packets, or 0 for silence. */
    int interval;

    int duplicates;
    int longestGap;
    private int heardAt;
    private int since;
    private final BitSet sent = new BitSet();
    private final BitSet heard = new BitSet();

    private Source(Flow flow, int interval) {
      this.flow = flow;
      this.interval = interval;
    }
  }

  /** A flow in one plane, with its counts at each recent millisecond. */
  static final class Entry {
    FlowState state = FlowState.IDLE;
    int reads;
    private int upstream;
    private int lan;
    private final int[] upstreamAt = new int[HISTORY];
    private final int[] lanAt = new int[HISTORY];
  }

  final class Router implements PimSink {
    final Address address = Fixture.ip(routers.size() + 1);
    final PimInterface pim;
    final List<PimEvent.Notice> notices = new ArrayList<>();
    private final Map<Flow, Entry> plane = new HashMap<>();
    Counters counters = Counters.EXACT;

    /** Of the refreshes. The LAN's counter has its own. */
    int upstreamPhase;

    int lanPhase;
    int pathDelay;
    boolean blackholed;
    boolean mute;
    boolean crashed;
    boolean blind;

    /** How often a flow has begun or ceased to be forwarded. */
    int moves;

    int wakeUps;
    int callsToRead;

    private Router(PimConfig.Builder config) {
      pim =
          PimInterface.create(
              AddressFamily.IPV4,
              config.priority(30 - routers.size()).waitTime(Duration.ofSeconds(1)).build(),
              BfdDiscriminators.create(),
              new SplittableRandom(routers.size()),
              this);
    }

    Entry entry(Flow flow) {
      return plane.computeIfAbsent(flow, unused -> new Entry());
    }

    List<Problem> problems() {
      return notices.stream().map(PimEvent.Notice::problem).distinct().toList();
    }

    @Override
    public boolean readCounters(FlowCounters into) {
      callsToRead++;
      boolean badSpell = time % 700 < 300;
      if (into.size() > 0
          && (counters == Counters.THROW || (counters == Counters.THROW_AT_TIMES && badSpell))) {
        throw new IllegalStateException("the driver is busy");
      }
      for (int i = 0; i < into.size(); i++) {
        Entry entry = entry(into.flow(i));
        entry.reads++;
        if (counters != Counters.LEFT_OUT
            && !(counters == Counters.LEFT_OUT_AT_TIMES && badSpell)) {
          into.set(i, shown(entry.upstreamAt, upstreamPhase), shown(entry.lanAt, lanPhase));
        }
      }
      return hasCounters;
    }

    private long shown(int[] counts, int phase) {
      int refreshed = (time - (time + phase) % 1000) & (HISTORY - 1);
      int exact = counts[time % HISTORY];
      return switch (counters) {
        case WRAP_AT_8_BITS -> (byte) (exact + phase);
        case RESET_OFTEN -> exact - counts[refreshed];
        case REFRESHED_EACH_SECOND -> counts[refreshed];
        case A_SECOND_OLD -> counts[(time - 1000) & (HISTORY - 1)];
        default -> exact;
      };
    }

    @Override
    public boolean sendPim(Address source, byte[] packet, int length) {
      return wire.add(new Fixture.Sent<>(now(), source, Arrays.copyOf(packet, length)));
    }

    @Override
    public boolean sendBfd(Address source, Address to, int port, byte[] packet, int length) {
      throw new AssertionError("BFD is off");
    }

    @Override
    public boolean setFlow(Flow flow, FlowState state) {
      Entry entry = entry(flow);
      moves += (entry.state == FlowState.FORWARD) == (state == FlowState.FORWARD) ? 0 : 1;
      entry.state = state;
      return true;
    }

    @Override
    public void setRegistering(boolean registering) {}

    @Override
    public void commit() {}

    @Override
    public void event(PimEvent event) {
      if (event instanceof PimEvent.Notice notice) {
        notices.add(notice);
      }
    }

    @Override
    public String toString() {
      return address + " " + notices;
    }
  }

  /** The clock wraps after 20 s. */
  long now() {
    return Long.MAX_VALUE + (time - 20_000) * Fixture.MILLISECOND;
  }

  /** Each has a lower priority than the one before. */
  Router addRouter(PimConfig.Builder config) {
    Router router = new Router(config);
    routers.add(router);
    router.pim.setAddresses(now(), InterfaceAddresses.of(router.address, 24));
    router.pim.start(now());
    return router;
  }

  Source addFlow(int interval) {
    Source source = new Source(Fixture.flow(sources.size()), interval);
    source.heardAt = time;
    source.since = time;
    sources.add(source);
    routers.forEach(router -> router.pim.addFlow(now(), source.flow, null));
    return source;
  }

  List<Router> forwarders(Source source) {
    return routers.stream()
        .filter(router -> !router.crashed && router.entry(source.flow).state == FlowState.FORWARD)
        .toList();
  }

  /** Counts the packets that no receiver got, but for those that may be on their way. */
  int lost(Source source) {
    BitSet lost = (BitSet) source.sent.clone();
    lost.andNot(source.heard);
    return lost.get(source.since, Math.max(source.since, time - 200)).cardinality();
  }

  /** Starts every tally again. */
  void forget() {
    for (Source source : sources) {
      source.duplicates = 0;
      source.longestGap = 0;
      source.since = time;
    }
    for (Router router : routers) {
      router.moves = 0;
      router.wakeUps = 0;
      router.callsToRead = 0;
      router.notices.clear();
      router.plane.values().forEach(entry -> entry.reads = 0);
    }
  }

  void run(int millis) {
    for (int end = time + millis; time < end; ) {
      time++;
      sources.forEach(this::carry);
      List<Fixture.Sent<byte[]>> arriving = List.copyOf(wire);
      wire.clear();
      for (Router router : routers) {
        if (!router.crashed) {
          serve(router, arriving);
        }
      }
    }
  }

  private void serve(Router router, List<Fixture.Sent<byte[]>> arriving) {
    for (Fixture.Sent<byte[]> sent : arriving) {
      if (!sent.source().equals(router.address)) {
        Address to = AddressFamily.IPV4.allPimRouters();
        router.pim.receivePim(now(), sent.source(), to, sent.message(), 0, sent.message().length);
      }
    }
    if (router.pim.nextDeadline() - now() <= 0) {
      router.wakeUps++;
      router.pim.advance(now());
    }
  }

  private void carry(Source source) {
    source.sent.set(time, source.interval > 0 && time % source.interval == 0);
    source.longestGap = Math.max(source.longestGap, time - source.heardAt);
    for (Router router : routers) {
      Entry entry = router.entry(source.flow);
      int packet = time - router.pathDelay;
      if (source.sent.get(packet) && entry.state != FlowState.IDLE && !router.blackholed) {
        entry.upstream++;
        if (entry.state == FlowState.FORWARD && !router.mute && !router.crashed) {
          putOnLan(source, packet, router);
        }
      }
    }
    for (Router router : routers) {
      Entry entry = router.entry(source.flow);
      entry.upstreamAt[time % HISTORY] = entry.upstream;
      entry.lanAt[time % HISTORY] = entry.lan;
    }
  }

  private void putOnLan(Source source, int packet, Router from) {
    source.duplicates += source.heard.get(packet) ? 1 : 0;
    source.heard.set(packet);
    source.heardAt = time;
    for (Router router : routers) {
      router.entry(source.flow).lan += router == from || router.blind ? 0 : 1;
    }
  }
}
