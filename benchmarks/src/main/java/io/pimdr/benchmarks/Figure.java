package io.pimdr.benchmarks;

import static com.google.common.base.Preconditions.checkState;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/**
 * A row of the report.
 *
 * @param name the JSON key, or words for a row that only the table has
 * @param value what was measured
 * @param limit the target: at most this
 * @param detail the measurements behind the value
 */
record Figure(String name, double value, double limit, String detail) {
  static final double NO_LIMIT = Double.POSITIVE_INFINITY;

  static Figure of(String name, double value, double limit, String detail, Object... arguments) {
    checkState(Double.isFinite(value), "%s is %s", name, value);
    return new Figure(name, value, limit, String.format(Locale.ROOT, detail, arguments));
  }

  static String table(List<Figure> figures) {
    String row = "%-36s %9s %8s  %-6s  %s";
    List<String> lines = new ArrayList<>();
    lines.add(row.formatted("figure", "measured", "at most", "target", "from"));
    for (Figure f : figures) {
      boolean free = f.limit == NO_LIMIT;
      String limit = free ? "" : BigDecimal.valueOf(f.limit).stripTrailingZeros().toPlainString();
      String target = f.value <= f.limit ? "met" : "MISSED";
      lines.add(row.formatted(f.name, f.printed(), limit, free ? "" : target, f.detail));
    }
    return String.join("\n", lines);
  }

  static String json(List<Figure> figures) {
    return figures.stream()
        .map(figure -> "\"" + figure.name + "\": " + figure.printed())
        .collect(Collectors.joining(", ", "{", "}"));
  }

  /** Rounds up, so that a miss never looks like a hit. */
  private String printed() {
    return BigDecimal.valueOf(value).setScale(3, RoundingMode.CEILING).toPlainString();
  }
}
