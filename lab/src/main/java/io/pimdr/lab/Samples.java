package io.pimdr.lab;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;

/** Measurements of one quantity, in the order taken. */
final class Samples {
  private final List<Double> values = new ArrayList<>();

  void add(double value) {
    values.add(value);
  }

  void addMillis(Duration time) {
    add(time.toNanos() / 1e6);
  }

  double median() {
    List<Double> sorted = values.stream().sorted().toList();
    return (sorted.get((sorted.size() - 1) / 2) + sorted.get(sorted.size() / 2)) / 2;
  }

  /** Returns the median and the range, in whole numbers. */
  String brief() {
    return String.format(
        Locale.ROOT,
        "%.0f (%.0f-%.0f)",
        median(),
        Collections.min(values),
        Collections.max(values));
  }

  @Override
  public String toString() {
    return values.isEmpty()
        ? "none"
        : String.format(
            Locale.ROOT,
            "median %.3f, least %.3f, most %.3f, first %.3f, of %d",
            median(),
            Collections.min(values),
            Collections.max(values),
            values.get(0),
            values.size());
  }
}
