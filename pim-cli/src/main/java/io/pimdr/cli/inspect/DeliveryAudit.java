package io.pimdr.cli.inspect;

import io.pimdr.cli.inspect.Findings.Kind;
import io.pimdr.codec.Address;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import org.jspecify.annotations.Nullable;

/**
 * Looks for flows that their owner does not deliver, in the reports of routers with option 65102.
 *
 * <p>A router says "I do not deliver" or "I deliver in the owner's place" in every handover, and
 * when receivers leave. It is a fault only if it goes on saying so for longer than a join takes.
 */
final class DeliveryAudit {
  private static final long PATIENCE_NANOS = 5_000_000_000L;
  private static final int LASTING_REPORTS = 3;

  /** Reports this close together are one exchange, or one report that was captured twice. */
  private static final long ROUND_NANOS = 100_000_000;

  /** Routers repeat a lasting report at least every 30 s, so this allows for the loss of one. */
  private static final long PAUSE_NANOS = 65_000_000_000L;

  private static final class Doubt {
    final Moment since;
    long lastRound;
    int rounds = 1;
    @Nullable Address unable;
    @Nullable Address standIn;
    boolean reported;

    Doubt(Moment since) {
      this.since = since;
      this.lastRound = since.nanos();
    }
  }

  private final Findings findings;
  private final FlowHistories<Doubt> doubts = new FlowHistories<>();

  DeliveryAudit(Findings findings) {
    this.findings = findings;
  }

  void report(Router sender, Flow flow, AssertMetric metric, Moment at) {
    Lan lan = sender.lan;
    if (!metric.isInfinite() && !metric.isReleasing()) {
      doubts.forget(lan.id, flow);
      return;
    }
    // Any other router's "I do not" is only a question; and a plain router's silence says nothing.
    if (metric.isInfinite() ? !lan.mayOwnFlows(sender) : !lan.ownersReport()) {
      return;
    }
    Doubt doubt = doubts.get(lan.id, flow);
    if (doubt == null
        || at.nanos() - doubt.lastRound > PAUSE_NANOS
        || lan.drSince().frame() > doubt.since.frame()) {
      doubt = new Doubt(at);
      doubts.put(lan.id, flow, doubt);
    } else if (at.nanos() - doubt.lastRound > ROUND_NANOS) {
      doubt.lastRound = at.nanos();
      doubt.rounds++;
    }
    if (metric.isReleasing()) {
      doubt.standIn = sender.address;
    } else if (doubt.unable == null) {
      doubt.unable = sender.address;
    }
    if (!doubt.reported
        && doubt.rounds >= LASTING_REPORTS
        && at.nanos() - doubt.since.nanos() > PATIENCE_NANOS) {
      doubt.reported = true;
      findings.add(Kind.DELIVERY, lan.id, doubt.since, describe(doubt), flow);
    }
  }

  private static String describe(Doubt doubt) {
    if (doubt.unable == null || doubt.unable.equals(doubt.standIn)) {
      return doubt.standIn + " delivers in the place of an owner that has not said that it does";
    }
    return (doubt.unable + " says that it cannot deliver, and ")
        + (doubt.standIn == null ? "no router says that it" : doubt.standIn)
        + " delivers in its place";
  }
}
