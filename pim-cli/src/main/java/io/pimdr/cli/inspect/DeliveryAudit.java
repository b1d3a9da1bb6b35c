package io.pimdr.cli.inspect;

import io.pimdr.cli.inspect.Findings.Kind;
import io.pimdr.codec.Address;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Looks for flows that their owner does not deliver, in the reports of routers with option 65102.
 *
 * <p>Every handover has an "I do not deliver" or an "I deliver in the owner's place". They are a
 * fault only if no "I deliver" follows in the time that a join takes.
 */
final class DeliveryAudit {
  private static final int MAX_FLOWS = 100_000;
  private static final long PATIENCE_NANOS = 5_000_000_000L;

  private record Key(LanId lan, Flow flow) {}

  private static final class Doubt {
    final Moment since;
    @Nullable Address unable;
    @Nullable Address standIn;

    Doubt(Moment since) {
      this.since = since;
    }
  }

  private final Findings findings;

  /** The oldest first. */
  private final Map<Key, Doubt> doubts = new LinkedHashMap<>();

  DeliveryAudit(Findings findings) {
    this.findings = findings;
  }

  void report(Router sender, Flow flow, AssertMetric metric, Moment at) {
    Key key = new Key(sender.lan.id, flow);
    if (!metric.isInfinite() && !metric.isReleasing()) {
      doubts.remove(key);
    } else if (doubts.size() < MAX_FLOWS || doubts.containsKey(key)) {
      Doubt doubt = doubts.computeIfAbsent(key, unused -> new Doubt(at));
      if (metric.isReleasing()) {
        doubt.standIn = sender.address;
      } else if (sender.lan.mayOwnFlows(sender)) {
        doubt.unable = sender.address;
      }
    }
  }

  void advance(Moment now) {
    for (Iterator<Map.Entry<Key, Doubt>> all = doubts.entrySet().iterator(); all.hasNext(); ) {
      Map.Entry<Key, Doubt> oldest = all.next();
      if (now.nanos() - oldest.getValue().since.nanos() <= PATIENCE_NANOS) {
        return;
      }
      judge(oldest.getKey(), oldest.getValue());
      all.remove();
    }
  }

  private void judge(Key key, Doubt doubt) {
    String text;
    if (doubt.unable != null && !doubt.unable.equals(doubt.standIn)) {
      text =
          (doubt.unable + " says that it cannot deliver, and ")
              + (doubt.standIn == null ? "nobody" : doubt.standIn)
              + " delivers in its place";
    } else if (doubt.standIn != null) {
      text = doubt.standIn + " delivers in the place of an owner that has not said that it does";
    } else {
      return;
    }
    findings.add(Kind.DELIVERY, key.lan, doubt.since, text, key.flow);
  }
}
