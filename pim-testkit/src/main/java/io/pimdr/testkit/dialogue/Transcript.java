package io.pimdr.testkit.dialogue;

import io.pimdr.testkit.Action;
import io.pimdr.testkit.Scenario.Step;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** What was done in one case: in words, and as steps that the simulator can play again. */
public final class Transcript {
  final Duration start;

  private final Bench bench;
  private final List<String> lines = new ArrayList<>();
  private final List<Step> steps = new ArrayList<>();

  Transcript(Bench bench) {
    this.bench = bench;
    start = bench.now();
  }

  void say(String text) {
    double seconds = bench.now().minus(start).toMillis() / 1000.0;
    lines.add(String.format(Locale.ROOT, "%7.3f s  %s", seconds, text));
  }

  void add(Action action) {
    steps.add(new Step(bench.now(), action));
  }

  List<String> lines() {
    return List.copyOf(lines);
  }

  public List<Step> steps() {
    return List.copyOf(steps);
  }
}
