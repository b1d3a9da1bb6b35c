package io.pimdr.core.asserts;

import io.pimdr.codec.Address;
import io.pimdr.codec.Assert;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import io.pimdr.codec.PimCodec;
import io.pimdr.codec.internal.RateLimit;
import io.pimdr.codec.internal.Timer;
import io.pimdr.core.PimConfig;
import io.pimdr.core.flow.FlowTable;
import io.pimdr.core.flow.SlotSet;
import io.pimdr.core.hello.HelloBuilder;
import io.pimdr.core.hello.HelloScheduler;
import io.pimdr.core.hello.Neighbor;
import io.pimdr.core.hello.NeighborTable;
import io.pimdr.core.report.Reporter;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Sends Asserts and delivery reports, packed where it may (RFC 9466), under one rate limit.
 *
 * <p>It queues only which flows to speak of. What it says is looked up when the packet goes, so a
 * message that has waited is never out of date.
 *
 * <p>A report is an Assert, and goes only if some neighbour reads it as one. It rides in a Hello
 * instead if a host runs its own Assert machine, which would take it for a contest; or if there are
 * too many to send one by one.
 */
public final class AssertOutbox {
  /** More reports than this do not go unpacked. */
  private static final int MOST_UNPACKED = 1_000;

  /** Bounds the records in memory at once. */
  private static final int CHUNK = 4_096;

  /** An IPv4 group that shares its source and metric. Longer records overdraw the rate limit. */
  private static final int SHORTEST_RECORD = 8;

  // A host tells of one flow at a time. So that its calls share packets, packing waits after a few.
  private static final int PACKINGS_PER_SECOND = 2_000;
  private static final int PACKINGS_AT_ONCE = 8;

  /** Says what we have to say of a flow. */
  @FunctionalInterface
  public interface Speaker {
    /** Adds the Asserts that give our metric for {@code flow}, under the name {@code named}. */
    void speak(Flow flow, Flow named, List<Assert> out);
  }

  /** With no name, it is an AssertCancel whatever we deliver. */
  private record Subject(Flow flow, @Nullable Flow named) {}

  private final FlowTable table;
  private final NeighborTable neighbors;
  private final Reporter reporter;
  private final RateLimit limit;
  private final RateLimit packings = new RateLimit(PACKINGS_PER_SECOND, PACKINGS_AT_ONCE);
  private final Timer resume = new Timer();
  private final Set<Subject> asserts = new LinkedHashSet<>();
  private final SlotSet reports = new SlotSet();

  /** Reports on flows that have no slot: one that has left, or a source of a (*,G). */
  private final Set<Flow> otherReports = new LinkedHashSet<>();

  private final Timer claimInFlight = new Timer();
  private final Timer claimRemembered = new Timer();
  private boolean helloOwed;
  private PimConfig config;

  public AssertOutbox(
      PimConfig config, FlowTable table, NeighborTable neighbors, Reporter reporter) {
    this.config = config;
    this.table = table;
    this.neighbors = neighbors;
    this.reporter = reporter;
    this.limit = new RateLimit(config.assertsPerSecond(), config.assertsPerSecond());
  }

  public void reconfigure(PimConfig config) {
    this.config = config;
    limit.set(config.assertsPerSecond(), config.assertsPerSecond());
  }

  /** Queues an Assert that any router is to act on. With a host's own machine there are none. */
  public void sendAssert(Flow flow, Flow named) {
    // A peer chooses the names. Past the limit, the flow's own serves.
    boolean room = asserts.size() < table.size() + FlowTable.MAX_UNWANTED;
    asserts.add(new Subject(flow, room ? named : flow));
  }

  public void sendCancel(Flow flow) {
    asserts.add(new Subject(flow, null));
  }

  /** Has a Hello go to any neighbour that has not had one, though we may have no Assert for it. */
  public void greet() {
    helloOwed = true;
  }

  public void report(int slot) {
    reports.add(slot);
  }

  public void report(Flow flow) {
    if (otherReports.size() < config.maxFlows() + FlowTable.MAX_UNWANTED) {
      otherReports.add(flow);
    }
  }

  /** Keeps a report that is due on a flow whose slot may be freed. */
  public void release(int slot) {
    if (reports.remove(slot)) {
      report(table.flow(slot));
    }
  }

  public void clear() {
    asserts.clear();
    clearReports();
  }

  private void clearReports() {
    reports.clear();
    otherReports.clear();
  }

  public boolean hasReaders() {
    return neighbors.anyConfirms();
  }

  /** With no neighbour at all, whoever else forwards may be a reader that we have yet to hear. */
  public boolean hasOnlyOtherRouters() {
    return !hasReaders() && !neighbors.all().isEmpty();
  }

  /** Notes that we, or the host's own machine, may have asserted as owner. */
  public void noteClaim(long now) {
    claimInFlight.set(now + config.roundTrip().toNanos());
    claimRemembered.set(now + AssertMachine.ASSERT_TIME);
  }

  /** Returns until when a router may yet stop for the last Assert that we sent as owner. */
  public OptionalLong claimInFlightUntil(long now) {
    return claimInFlight.isPending(now)
        ? OptionalLong.of(claimInFlight.earliest(now + Timer.IDLE))
        : OptionalLong.empty();
  }

  /** Whether a router may still be an Assert loser for something that we have sent. */
  public boolean mayHaveLosers(long now) {
    return claimRemembered.isPending(now);
  }

  public long earliest(long other) {
    return isEmpty() ? other : resume.earliest(other);
  }

  private boolean isEmpty() {
    return asserts.isEmpty() && !hasReports();
  }

  private boolean hasReports() {
    return !reports.isEmpty() || !otherReports.isEmpty();
  }

  /** Sends what the rate limit allows. Call it after the forwarding batch, which decides what. */
  public void flush(long now, HelloScheduler hellos, Speaker speaker) {
    if (helloOwed) {
      helloOwed = false;
      hellos.ensureSentToAll(now);
    }
    if (isEmpty() || resume.isPending(now)) {
      return;
    }
    if (config.hostAsserts() || config.passive()) {
      asserts.clear();
    }
    boolean packed = config.packedAsserts() && !neighbors.any(neighbor -> !neighbor.packsAsserts);
    boolean inHellos =
        config.hostAsserts()
            || neighbors.any(Neighbor::hasOwnAssertMachine)
            || (!packed && reports.size() + otherReports.size() > MOST_UNPACKED);
    if (!hasReaders() || (inHellos && hellos.roomForReports() == 0)) {
      clearReports();
    }
    if ((packed || inHellos) && !packings.tryTake(now)) {
      resume.set(packings.nextToken());
      return;
    }
    int packetRoom = packed ? HelloBuilder.longestMessage(hellos.source().family(), config) : 0;
    while (!isEmpty() && limit.tokens(now) > 0) {
      boolean contested = !asserts.isEmpty();
      boolean inHello = inHellos && !contested;
      int room = inHello ? hellos.roomForReports() : packetRoom;
      long most = Math.min(CHUNK, limit.tokens(now) * Math.max(1, room / SHORTEST_RECORD));
      List<Assert> records = new ArrayList<>();
      takeAsserts(most, speaker, records);
      if (inHello || !inHellos) {
        takeReports(most, speaker, records);
      }
      // An Assert serves as a report too.
      send(now, hellos, contested ? records.stream().distinct().toList() : records, room, inHello);
    }
    if (!isEmpty()) {
      resume.set(limit.nextToken());
    }
  }

  private void takeAsserts(long most, Speaker speaker, List<Assert> records) {
    for (Iterator<Subject> each = asserts.iterator(); each.hasNext() && records.size() < most; ) {
      Subject subject = each.next();
      each.remove();
      if (subject.named == null) {
        records.add(Assert.of(subject.flow, AssertMetric.INFINITE));
      } else {
        speaker.speak(subject.flow, subject.named, records);
      }
    }
  }

  private void takeReports(long most, Speaker speaker, List<Assert> records) {
    while (!reports.isEmpty() && records.size() < most) {
      int slot = reports.poll();
      if (table.isUsed(slot)) {
        speaker.speak(table.flow(slot), table.flow(slot), records);
      }
    }
    for (Iterator<Flow> each = otherReports.iterator(); each.hasNext() && records.size() < most; ) {
      Flow flow = each.next();
      each.remove();
      speaker.speak(flow, flow, records);
    }
  }

  /** {@code room} is the length to pack messages to, or 0 not to pack. */
  private void send(
      long now, HelloScheduler hellos, List<Assert> records, int room, boolean inHello) {
    if (records.stream().anyMatch(record -> Metrics.isReal(record.metric()))) {
      noteClaim(now);
    }
    Address self = hellos.source();
    List<byte[]> messages =
        room > 0
            ? PimCodec.encodePacked(records, self, room)
            : records.stream().map(record -> PimCodec.encode(record, self)).toList();
    for (byte[] message : messages) {
      limit.take(now);
      if (inHello) {
        hellos.sendReports(now, message);
      } else {
        // RFC 7761 section 4.3.1: a router drops the Asserts of one whose Hello it has not had.
        hellos.ensureSentToAll(now);
        reporter.sent.asserts += reporter.sendPim(now, self, message, "Assert") ? 1 : 0;
      }
    }
  }
}
