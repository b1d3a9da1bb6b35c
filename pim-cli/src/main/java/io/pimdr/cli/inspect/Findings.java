package io.pimdr.cli.inspect;

import io.pimdr.codec.Flow;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What looks wrong, each thing once. Every kind has its own limit, so none crowds out another. */
final class Findings {
  static final int MAX_PER_KIND = 200;

  /** In the order of the report: the gravest first. */
  enum Kind {
    DELIVERY,
    TWO_CLAIMANTS,
    SUBNETS,
    ASSERT_CONTEST,
    DISAGREEMENT,
    BFD_MODES,
    FALLBACK,
    LOAD_BALANCING,
    LOST_ROUTER,
    RESTART,
    NO_PRIORITY,
    BAD_CHECKSUM,
    BAD_PACKET
  }

  private record Finding(LanId lan, String text) {}

  private static final class Tally {
    final Moment first;
    final @Nullable Flow firstFlow;
    Moment last;
    long times = 1;

    Tally(Moment at, @Nullable Flow flow) {
      firstFlow = flow;
      first = at;
      last = at;
    }

    @Override
    public String toString() {
      if (firstFlow != null) {
        return times == 1
            ? "from " + first + ", for " + firstFlow
            : times + " times from " + first + ", first for " + firstFlow;
      }
      return times == 1 ? "at " + first : times + " times, from " + first + " to " + last;
    }
  }

  private final Map<Kind, Map<Finding, Tally>> byKind = new EnumMap<>(Kind.class);
  private long unlisted;

  void add(Kind kind, LanId lan, Moment at, String text) {
    add(kind, lan, at, text, null);
  }

  /** Flows are counted, not listed, as one fault can touch them all. */
  void add(Kind kind, LanId lan, Moment at, String text, @Nullable Flow flow) {
    Map<Finding, Tally> table = byKind.computeIfAbsent(kind, k -> new LinkedHashMap<>());
    Finding finding = new Finding(lan, text);
    Tally tally = table.get(finding);
    if (tally == null && table.size() == MAX_PER_KIND) {
      unlisted++;
    } else if (tally == null) {
      table.put(finding, new Tally(at, flow));
    } else if (flow != null || at.frame() == 0 || at.frame() > tally.last.frame()) {
      tally.times++;
      tally.last = at;
    }
  }

  List<String> lines() {
    List<String> lines = new ArrayList<>();
    for (Map<Finding, Tally> table : byKind.values()) {
      table.forEach(
          (finding, tally) -> lines.add(finding.lan + ": " + finding.text + "; " + tally));
    }
    if (unlisted > 0) {
      lines.add(unlisted + " more, past the limit of " + MAX_PER_KIND + " of one kind");
    }
    return lines;
  }
}
