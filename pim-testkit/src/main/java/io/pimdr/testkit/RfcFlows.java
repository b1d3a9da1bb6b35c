package io.pimdr.testkit;

import io.pimdr.codec.Address;
import io.pimdr.codec.Assert;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import io.pimdr.core.FlowState;
import io.pimdr.spi.ForwardingPort;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** What an RFC 7761 router forwards onto the LAN: the macros of sections 4.1.5 and 4.6. */
final class RfcFlows implements RfcAsserts.Router {
  private static final long RETRY = Duration.ofMillis(100).toNanos();
  private static final long ASSERT_LIMIT = Duration.ofMillis(200).toNanos();
  private static final long FRR_LEAST_SILENCE = Duration.ofSeconds(30).toNanos();
  private static final long FRR_MOST_SILENCE = Duration.ofSeconds(62).toNanos();

  /**
   * Two triggered Hellos. A real FRR meets its neighbours before it asks for receivers, so a role
   * that the model holds only this long leaves nothing stuck.
   */
  private static final long FRR_BOOT = Duration.ofSeconds(10).toNanos();

  /** The rest of the router. */
  interface Router {
    Address address();

    boolean hasRoute(Flow flow);

    void send(Assert message);
  }

  /** (*,G) or (S,G) state. */
  private static final class Entry {
    final Flow flow;
    final @Nullable Entry group;
    final List<Entry> sources = new ArrayList<>(0);
    boolean localReceiver;
    boolean joined;
    boolean keepalive;
    boolean tree;
    boolean sending;
    boolean sptBit;

    /** FRR keeps an ASM source's own tree, and the LAN on it, when it loses the role. */
    boolean stuck;

    /** Runs while FRR has yet to notice the flow's packets. */
    @Nullable Alarm silence;

    /** Runs while its data may trigger no further Assert. */
    @Nullable Alarm limit;

    FlowState installed = FlowState.IDLE;

    Entry(Flow flow, @Nullable Entry group) {
      this.flow = flow;
      this.group = group;
    }
  }

  final RfcAsserts asserts;
  private final Router router;
  private final ForwardingPort port;
  private final Alarm.Factory alarms;
  private final RandomGenerator random;
  private final boolean frr;
  private final Alarm flush;
  private final Alarm booting;
  private final Map<Flow, Entry> entries = new LinkedHashMap<>();
  private final Set<Entry> unsettled = new LinkedHashSet<>();
  private boolean up;
  private boolean dr;

  RfcFlows(
      Router router,
      ForwardingPort port,
      Alarm.Factory alarms,
      RandomGenerator random,
      boolean frr) {
    this.router = router;
    this.port = port;
    this.alarms = alarms;
    this.random = random;
    this.frr = frr;
    asserts = new RfcAsserts(this, alarms);
    flush = alarms.create(this::install);
    booting = alarms.create(() -> {});
  }

  // Inputs.

  void setRole(boolean up, boolean dr) {
    if (!up) {
      asserts.dropAll();
    }
    if (up && !this.up) {
      booting.setIn(FRR_BOOT);
    }
    boolean deposed = frr && this.dr && !dr && !booting.isSet();
    for (Entry entry : entries.values()) {
      entry.stuck = up && (entry.stuck || (deposed && entry.keepalive && isJoinDesired(entry)));
    }
    if (frr && up && !dr) {
      entries.values().forEach(entry -> entry.localReceiver = false);
    }
    this.up = up;
    this.dr = dr;
    List.copyOf(entries.values()).forEach(this::refresh);
    flush.setWithin(0);
  }

  /** FRR acts on a report only if it is DR when the report comes. */
  void addReceiver(Flow flow) {
    if (!frr || dr || !up) {
      Entry entry = entry(flow);
      entry.localReceiver = true;
      entry.sources.forEach(source -> source.stuck = false);
      refresh(entry);
    }
  }

  /** CheckSwitchToSpt has started the Keepalive Timer, which the source's packets keep running. */
  void switchToSpt(Flow flow) {
    Entry entry = entry(flow);
    entry.keepalive = true;
    refresh(entry);
  }

  void setJoined(Flow flow, boolean joined) {
    Entry entry = entry(flow);
    entry.joined = joined;
    if (joined) {
      asserts.forgetLoss(flow);
    }
    refresh(entry);
  }

  void setTree(Flow flow, boolean tree) {
    Entry entry = entry(flow);
    entry.tree = tree;
    refresh(entry);
  }

  void setSending(Flow flow, boolean sending) {
    Entry entry = entry(flow);
    entry.sending = sending;
    refresh(entry);
  }

  /** Of the rates that section 4.2 allows, the least kind: again only while it has no tree. */
  void dataArrived(Flow packet) {
    Entry entry = entry(packet);
    if (entry.limit == null) {
      entry.limit = alarms.create(() -> {});
    }
    if (!entry.limit.isSet() && !entry.tree && (entry.group == null || !entry.group.tree)) {
      entry.limit.setIn(ASSERT_LIMIT);
      asserts.assertAgain(packet);
    }
    asserts.dataArrived(packet);
  }

  boolean hasLostTo(Flow source, Address winner) {
    return winner.equals(asserts.lostTo(source))
        || winner.equals(asserts.lostTo(Flow.anySource(source.group())));
  }

  // The macros.

  /** pim_include. FRR stops with the role, even as an Assert winner. */
  private boolean includes(Entry entry) {
    return entry.localReceiver
        && ((dr && !asserts.lostAssert(entry.flow)) || (!frr && asserts.isWinner(entry.flow)));
  }

  /** immediate_olist. */
  private boolean isImmediate(@Nullable Entry entry) {
    return up
        && entry != null
        && (entry.joined || includes(entry))
        && !asserts.lostAssert(entry.flow);
  }

  /** JoinDesired, of sections 4.5.4 and 4.5.5. */
  private boolean isJoinDesired(Entry entry) {
    return isImmediate(entry)
        || entry.stuck
        || (entry.keepalive && isImmediate(entry.group) && !asserts.isLoser(entry.flow));
  }

  /** With no route to the RP there is no metric to assert with. */
  @Override
  public boolean couldAssert(Flow flow) {
    Entry entry = entries.get(flow);
    if (!up || entry == null) {
      return false;
    }
    boolean own = entry.joined || includes(entry);
    return flow.hasSource()
        ? entry.sptBit && !isSilent(entry) && (own || isImmediate(entry.group))
        : own && router.hasRoute(flow);
  }

  private static boolean isSilent(Entry entry) {
    return entry.silence != null && entry.silence.isSet();
  }

  @Override
  public boolean isTrackingDesired(Flow flow) {
    Entry entry = entries.get(flow);
    return (entry != null && (entry.joined || includes(entry) || (entry.localReceiver && dr)))
        || (flow.hasSource() && isImmediate(entries.get(Flow.anySource(flow.group()))));
  }

  @Override
  public AssertMetric metric(Flow flow) {
    return router.hasRoute(flow)
        ? new AssertMetric(!flow.hasSource(), Host.ROUTE_PREFERENCE, Host.ROUTE_METRIC)
        : AssertMetric.INFINITE;
  }

  // Outputs.

  @Override
  public Address address() {
    return router.address();
  }

  /** FRR sends no Assert(*,G). */
  @Override
  public void send(Assert message) {
    boolean forGroup =
        message.source().isZero() || (message.metric().rpt() && !message.metric().isInfinite());
    if (!frr || !forGroup) {
      router.send(message);
    }
  }

  @Override
  public void changed(Flow flow) {
    refresh(entry(flow));
  }

  private Entry entry(Flow flow) {
    Entry entry = entries.get(flow);
    if (entry == null) {
      Entry group = flow.hasSource() ? entry(Flow.anySource(flow.group())) : null;
      entry = new Entry(flow, group);
      entries.put(flow, entry);
      if (group != null) {
        group.sources.add(entry);
      }
    }
    return entry;
  }

  private void refresh(Entry entry) {
    // The first packet sets the bit, and a lull does not clear it (section 4.2.2).
    boolean hadPacket = entry.sending || entry.sptBit;
    boolean sptBit = entry.group != null && entry.tree && hadPacket && isJoinDesired(entry);
    if (frr && sptBit && !entry.sptBit) {
      if (entry.silence == null) {
        entry.silence = alarms.create(() -> refresh(entry));
      }
      entry.silence.setIn(random.nextLong(FRR_LEAST_SILENCE, FRR_MOST_SILENCE));
    }
    entry.sptBit = sptBit;
    asserts.review(entry.flow);
    if (wanted(entry) != entry.installed) {
      unsettled.add(entry);
      flush.setWithin(0);
    }
    entry.sources.forEach(this::refresh);
  }

  /** Standby is how a plane holds one source back from its group: lost_assert(S,G,rpt). */
  private FlowState wanted(Entry entry) {
    if (isJoinDesired(entry)) {
      return FlowState.FORWARD;
    }
    return isImmediate(entry.group) && asserts.isLoser(entry.flow)
        ? FlowState.STANDBY
        : FlowState.IDLE;
  }

  private void install() {
    try {
      port.setRegistering(dr);
      unsettled.removeIf(this::install);
      port.commit();
    } catch (IllegalStateException portFailed) {
      flush.setIn(RETRY);
    }
    if (!unsettled.isEmpty()) {
      flush.setIn(RETRY);
    }
  }

  private boolean install(Entry entry) {
    FlowState state = wanted(entry);
    if (state != entry.installed && port.setFlow(entry.flow, state)) {
      entry.installed = state;
      entry.tree &= state != FlowState.IDLE;
    }
    return state == entry.installed;
  }
}
