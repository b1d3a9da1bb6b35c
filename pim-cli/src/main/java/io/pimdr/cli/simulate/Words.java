package io.pimdr.cli.simulate;

import io.pimdr.testkit.Outage;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.util.Locale;

/** Figures and outages in words, for the timeline and the picture alike. */
final class Words {
  private Words() {}

  /** Three significant digits. */
  static String duration(Duration duration) {
    long nanos = duration.toNanos();
    int scale = nanos == 0 || nanos >= 999_500_000 ? 9 : nanos >= 999_500 ? 6 : 3;
    BigDecimal value = BigDecimal.valueOf(nanos, scale);
    value = value.round(new MathContext(Math.max(3, value.precision() - scale)));
    return value.stripTrailingZeros().toPlainString()
        + (scale == 9 ? " s" : scale == 6 ? " ms" : " us");
  }

  static String count(long count, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 ? "" : "s");
  }

  static String outage(Outage outage) {
    String what =
        Run.isColdStart(outage)
            ? "cold start"
            : outage.kind() == Outage.Kind.GAP ? "gap" : "overlap";
    boolean even = outage.longest().multipliedBy(outage.flows()).equals(outage.total());
    return "%s of %s%s on %s%s"
        .formatted(
            what,
            even ? "" : "up to ",
            duration(outage.longest()),
            count(outage.flows(), "flow"),
            outage.ongoing() ? ", not over at the end" : "");
  }

  /** Leaves nothing that a terminal would obey or XML would refuse. */
  static String printable(String text) {
    return text.replaceAll("\\s*\\R\\s*", " ")
        .replaceAll("[\\p{Cc}\\p{Cs}\\x{fffe}\\x{ffff}]", "?");
  }
}
