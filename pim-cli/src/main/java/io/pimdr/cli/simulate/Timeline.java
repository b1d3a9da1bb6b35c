package io.pimdr.cli.simulate;

import io.pimdr.codec.Address;
import io.pimdr.core.PimEvent;
import io.pimdr.testkit.Action;
import io.pimdr.testkit.Failure;
import io.pimdr.testkit.LogEntry;
import io.pimdr.testkit.Outage;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** Prints a run: what was done, how the routers answered and why, and what the receivers saw. */
final class Timeline {
  private static final String RECEIVERS = "receivers";

  private final Run run;
  private final boolean verbose;
  private final Function<Action, String> place;
  private final Names names;
  private final String format;
  private final List<String> lines = new ArrayList<>();
  private int expectations;

  /** {@code place} gives what to print before a failed expectation, such as its file and line. */
  Timeline(Run run, boolean verbose, Function<Action, String> place) {
    this.run = run;
    this.verbose = verbose;
    this.place = place;
    names = new Names(run.scenario());
    int width = run.scenario().routers().keySet().stream().mapToInt(String::length).max().orElse(0);
    format = "%5d.%06ds  %-" + Math.max(width, RECEIVERS.length()) + "s  %s";
  }

  void print(PrintWriter out, String title) {
    lines.add(title);
    ArrayDeque<Outage> outages = new ArrayDeque<>(run.result().outages());
    for (LogEntry entry : run.log()) {
      while (!outages.isEmpty() && outages.element().start().compareTo(entry.at()) < 0) {
        add(outages.remove());
      }
      add(entry);
    }
    outages.forEach(this::add);
    summarise();
    lines.forEach(line -> out.print(Words.printable(line) + "\n"));
    out.flush();
  }

  private void add(Outage outage) {
    add(outage.start(), RECEIVERS, Words.outage(outage));
  }

  private void add(LogEntry entry) {
    if (entry instanceof LogEntry.Applied applied) {
      add(applied);
    } else if (entry instanceof LogEntry.Forwarded plane) {
      String standby =
          plane.standby() == 0
              ? ""
              : ", holds " + Words.count(plane.standby(), "flow") + " on standby";
      String flows = plane.forwarding() == 0 ? "nothing" : Words.count(plane.forwarding(), "flow");
      add(entry.at(), plane.router(), "forwards " + flows + standby);
    } else if (entry instanceof LogEntry.Reported reported
        && (verbose || !isDetail(reported.event()))) {
      add(entry.at(), reported.router(), names.replaceIn(describe(reported)));
    }
  }

  private String describe(LogEntry.Reported reported) {
    if (reported.event() instanceof PimEvent.RolesChanged change
        && names.isLegacy(reported.router())) {
      return "DR %s (legacy): %s"
          .formatted(change.roles().dr().map(Address::toString).orElse("none"), change.reason());
    }
    return reported.event().toString();
  }

  private static boolean isDetail(PimEvent event) {
    return event instanceof PimEvent.NeighborUp
        || event instanceof PimEvent.NeighborChanged
        || event instanceof PimEvent.BfdChanged;
  }

  private void add(LogEntry.Applied applied) {
    Action action = applied.action();
    names.follow(action);
    if (!(action instanceof Action.Expect expect)) {
      add(applied.at(), "*", action.toYaml());
      return;
    }
    expectations += expect.expectations().size();
    if (applied.failures().isEmpty()) {
      add(applied.at(), "ok", action.toYaml());
    }
    for (Failure failure : applied.failures()) {
      add(
          applied.at(),
          "FAILED",
          place.apply(action) + "expected " + failure.expected() + ", found " + failure.found());
    }
  }

  private void add(Duration at, String who, String what) {
    lines.add(
        String.format(Locale.ROOT, format, at.toSeconds(), at.toNanosPart() / 1000, who, what));
  }

  private void summarise() {
    if (!run.scenario().flows().isEmpty()) {
      boolean served =
          run.result().outages().stream()
              .noneMatch(outage -> Run.isColdStart(outage) && outage.ongoing());
      lines.add(
          served
              ? "After the cold start, receivers saw %s and %s."
                  .formatted(
                      saw(Outage.Kind.GAP, "gap", "lost"),
                      saw(Outage.Kind.OVERLAP, "overlap", "duplicated"))
              : "Receivers never had all their flows.");
    }
    int failed = run.result().failures().size();
    if (expectations > 0) {
      String all = Words.count(expectations, "expectation");
      lines.add(
          failed == 0
              ? "PASSED: " + all + " held"
              : "FAILED: " + failed + " of " + all + " did not hold");
    }
  }

  private String saw(Outage.Kind kind, String noun, String fate) {
    int count = run.outages(kind).size();
    return count == 0
        ? "no " + noun
        : "%s (longest %s; %s %s)"
            .formatted(
                Words.count(count, noun),
                Words.duration(run.longest(kind)),
                Words.count(run.packets(kind), "packet"),
                fate);
  }
}
