package io.pimdr.core.interop;

import static io.pimdr.core.flow.FlowTable.NONE;

import io.pimdr.codec.Address;
import io.pimdr.codec.Assert;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import io.pimdr.codec.PimCodec;
import io.pimdr.codec.internal.RateLimit;
import io.pimdr.codec.internal.Timer;
import io.pimdr.core.PimConfig;
import io.pimdr.core.flow.FlowTable;
import io.pimdr.core.flow.Owners;
import io.pimdr.core.hello.HelloBuilder;
import io.pimdr.core.hello.HelloScheduler;
import io.pimdr.core.hello.NeighborTable;
import io.pimdr.core.report.Reporter;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Sends Asserts, packed where it may (RFC 9466), under a rate limit.
 *
 * <p>It queues only which flows to speak of. What it says is looked up when the packet goes, so a
 * message that has waited is never out of date.
 */
final class AssertOutbox {
  /** Bounds the records in memory at once. */
  private static final int CHUNK = 4_096;

  /** An IPv4 group that shares its source and metric. Longer records overdraw the rate limit. */
  private static final int SHORTEST_RECORD = 8;

  // A host tells of one flow at a time. So that its calls share packets, packing waits after a few.
  private static final int PACKINGS_PER_SECOND = 2_000;
  private static final int PACKINGS_AT_ONCE = 8;

  /** With a metric, that is sent whatever we deliver. */
  private record Subject(Flow flow, Flow named, @Nullable AssertMetric metric) {}

  private final FlowTable table;
  private final Owners owners;
  private final NeighborTable neighbors;
  private final Settling settling;
  private final Reporter reporter;
  private final RateLimit limit = new RateLimit(1, 1);
  private final RateLimit packings = new RateLimit(PACKINGS_PER_SECOND, PACKINGS_AT_ONCE);
  private final Timer resume = new Timer();
  private final Set<Subject> queue = new LinkedHashSet<>();
  private boolean helloOwed;

  AssertOutbox(
      FlowTable table,
      Owners owners,
      NeighborTable neighbors,
      Settling settling,
      Reporter reporter) {
    this.table = table;
    this.owners = owners;
    this.neighbors = neighbors;
    this.settling = settling;
    this.reporter = reporter;
    reconfigure();
  }

  void reconfigure() {
    limit.set(owners.config().assertsPerSecond(), owners.config().assertsPerSecond());
  }

  /** Queues an Assert with our metric for a flow, under a name: for a (*,G), perhaps a source. */
  void sendAssert(Flow flow, Flow named) {
    // A neighbour chooses the names. Past the limit, the flow's own serves.
    boolean room = queue.size() < table.size() + FlowTable.MAX_UNWANTED;
    queue.add(new Subject(flow, room ? named : flow, null));
  }

  void sendCancel(Flow flow) {
    queue.add(new Subject(flow, flow, AssertMetric.INFINITE));
  }

  /** Beats a router and frees it, so that it prunes its tree, and builds it again. */
  void sendChallenge(Flow flow) {
    queue.add(new Subject(flow, flow, Metrics.best(flow)));
    sendCancel(flow);
  }

  /** Has a Hello go to any neighbour that has not had one, though we may have no Assert for it. */
  void greet() {
    helloOwed = true;
  }

  void clear() {
    queue.clear();
  }

  long earliest(long other) {
    return queue.isEmpty() ? other : resume.earliest(other);
  }

  /** Sends what the rate limit allows. Call it after the forwarding batch, which decides what. */
  void flush(long now, HelloScheduler hellos, AssertMachine asserts) {
    if (helloOwed) {
      helloOwed = false;
      hellos.ensureSentToAll(now);
    }
    PimConfig config = owners.config();
    if (config.hostAsserts() || config.passive()) {
      queue.clear();
    }
    if (queue.isEmpty() || resume.isPending(now)) {
      return;
    }
    boolean packed = config.packedAsserts() && !neighbors.any(neighbor -> !neighbor.packsAsserts);
    if (packed && !packings.tryTake(now)) {
      resume.set(packings.nextToken());
      return;
    }
    int room = packed ? HelloBuilder.longestMessage(hellos.source().family(), config) : 0;
    while (!queue.isEmpty() && limit.tokens(now) > 0) {
      long most = Math.min(CHUNK, limit.tokens(now) * Math.max(1, room / SHORTEST_RECORD));
      send(now, hellos, take(most, asserts), room);
    }
    if (!queue.isEmpty()) {
      resume.set(limit.nextToken());
    }
  }

  private List<Assert> take(long most, AssertMachine asserts) {
    List<Assert> records = new ArrayList<>();
    for (Iterator<Subject> each = queue.iterator(); each.hasNext() && records.size() < most; ) {
      Subject subject = each.next();
      each.remove();
      if (subject.metric != null) {
        records.add(Assert.of(subject.flow, subject.metric));
      } else {
        speak(subject.flow, subject.named, asserts, records);
      }
    }
    return records.stream().distinct().toList();
  }

  private void speak(Flow flow, Flow named, AssertMachine asserts, List<Assert> out) {
    int slot = table.slotFor(flow);
    AssertMetric metric = slot == NONE ? AssertMetric.INFINITE : Metrics.ours(table, slot);
    out.add(
        Assert.of(
            metric.isInfinite() ? flow : mayName(slot, named) ? named : table.flow(slot), metric));
    // An RFC 7761 router that has lost the (*,G) to us reads that as the end of our win.
    int group = Metrics.isReal(metric) ? NONE : table.groupOf(flow);
    if (group != NONE && group != slot && asserts.isWinner(table.flow(group))) {
      speak(table.flow(group), table.flow(group), asserts, out);
    }
  }

  /** A (*,G)'s metric does not speak for a source that we, or a peer, forward by its own state. */
  private boolean mayName(int slot, Flow named) {
    int own = table.slotFor(named);
    return own == slot
        || (own != NONE && !table.forwards(own) && !owners.isPeer(table.forwarder(own)));
  }

  /** {@code room} is the length to pack messages to, or 0 not to pack. */
  private void send(long now, HelloScheduler hellos, List<Assert> records, int room) {
    Address self = hellos.source();
    List<byte[]> messages =
        room > 0
            ? PimCodec.encodePacked(records, self, room)
            : records.stream().map(record -> PimCodec.encode(record, self)).toList();
    for (byte[] message : messages) {
      limit.take(now);
      // RFC 7761 section 4.3.1: a router drops the Asserts of one whose Hello it has not had.
      hellos.ensureSentToAll(now);
      reporter.sent.asserts += reporter.sendPim(now, self, message, "Assert") ? 1 : 0;
    }
    // RFC 7761 section 4.6: a router that has not had our Hello discards our Assert.
    boolean heeded = !neighbors.all().isEmpty() || hellos.mayBeKnownToStranger(now);
    if (heeded && records.stream().anyMatch(record -> Metrics.isReal(record.metric()))) {
      settling.assertedAsOwner(now);
    }
  }
}
