package io.pimdr.cli.simulate;

import static java.util.Objects.requireNonNull;

import io.pimdr.core.PimEvent;
import io.pimdr.election.Reason;
import io.pimdr.election.Roles;
import io.pimdr.testkit.Action;
import io.pimdr.testkit.LogEntry;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A run as stretches of time: each router's role and forwarding, and the marks between them. */
final class Lanes {
  /**
   * From {@code start} to {@code end} in nanoseconds, with labels from the fullest to the briefest.
   */
  record Span(long start, long end, Paint paint, List<String> labels) {}

  /** An action, or an expectation that failed. */
  record Mark(long at, String text, boolean failed) {}

  /** Spans that do not overlap, each lasting until the next is set. */
  final class Track {
    final List<Span> spans = new ArrayList<>();

    private void set(long at, Paint paint, String... labels) {
      Span last = spans.isEmpty() ? null : spans.get(spans.size() - 1);
      if (last == null
          || last.end() != end
          || last.paint() != paint
          || !last.labels().equals(List.of(labels))) {
        clear(at);
        spans.add(new Span(at, end, paint, List.of(labels)));
      }
    }

    private void clear(long at) {
      if (!spans.isEmpty() && spans.get(spans.size() - 1).end() > at) {
        Span last = spans.remove(spans.size() - 1);
        if (last.start() < at) {
          spans.add(new Span(last.start(), at, last.paint(), last.labels()));
        }
      }
    }
  }

  /** One router's tracks. */
  record Lane(Track role, Track plane, List<Span> pauses) {}

  final Map<String, Lane> routers = new LinkedHashMap<>();
  final List<Mark> marks = new ArrayList<>();
  final long end;
  private final Names names;

  Lanes(Run run) {
    end = run.result().end().toNanos();
    names = new Names(run.scenario());
    for (String router : run.scenario().routers().keySet()) {
      routers.put(router, new Lane(new Track(), new Track(), new ArrayList<>()));
      setRole(router, 0, Paint.DOWN);
    }
    for (LogEntry entry : run.log()) {
      long at = entry.at().toNanos();
      if (entry instanceof LogEntry.Applied applied) {
        add(at, applied);
      } else if (entry instanceof LogEntry.Forwarded plane) {
        add(at, plane);
      } else if (entry instanceof LogEntry.Reported reported
          && reported.event() instanceof PimEvent.RolesChanged change) {
        setRole(reported.router(), at, role(reported.router(), change));
      }
    }
  }

  /** Every time at which something starts or ends. */
  Stream<Long> times() {
    Stream<Span> spans =
        routers.values().stream()
            .flatMap(lane -> Stream.of(lane.role().spans, lane.plane().spans, lane.pauses()))
            .flatMap(List::stream);
    return Stream.concat(
        spans.flatMap(span -> Stream.of(span.start(), span.end())), marks.stream().map(Mark::at));
  }

  private Paint role(String router, PimEvent.RolesChanged change) {
    Roles roles = change.roles();
    if (roles.dr().isEmpty()) {
      return change.reason().cause() == Reason.Cause.STOPPED ? Paint.DOWN : Paint.WAITING;
    } else if (names.is(router, roles.dr())) {
      return Paint.DR;
    }
    return names.is(router, roles.bdr()) && !names.isLegacy(router) ? Paint.BDR : Paint.OTHER;
  }

  private void add(long at, LogEntry.Applied applied) {
    Action action = applied.action();
    names.follow(action);
    applied
        .failures()
        .forEach(failure -> marks.add(new Mark(at, "FAILED " + failure.expected(), true)));
    if (!(action instanceof Action.Expect)) {
      marks.add(
          new Mark(
              at,
              action.toYaml().replaceFirst("^heal: true$", "heal").replaceFirst(": ", " "),
              false));
    }
    if (action instanceof Action.Pause pause) {
      long until = Math.min(end, at + pause.duration().toNanos());
      lane(pause.router())
          .pauses()
          .add(new Span(at, until, Paint.PAUSED, List.of(Paint.PAUSED.word)));
    } else if (action instanceof Action.WarmRestart restart) {
      long until = Math.min(end, at + restart.duration().toNanos());
      lane(restart.router())
          .pauses()
          .add(new Span(at, until, Paint.PAUSED, List.of("restarting", "away")));
    } else if (action instanceof Action.Control control) {
      for (String router : control.routers()) {
        switch (control.verb()) {
          case START, RESTART -> setRole(router, at, Paint.WAITING);
          case STOP, CRASH -> setRole(router, at, Paint.DOWN);
          case DRAIN, RESUME -> {}
        }
      }
    }
  }

  private void add(long at, LogEntry.Forwarded plane) {
    Track track = lane(plane.router()).plane();
    if (plane.forwarding() > 0) {
      String flows = Words.count(plane.forwarding(), "flow");
      track.set(
          at, Paint.FORWARDING, "forwards " + flows, flows, Integer.toString(plane.forwarding()));
    } else if (plane.standby() > 0) {
      track.set(at, Paint.STANDBY, Paint.STANDBY.word);
    } else {
      track.clear(at);
    }
  }

  private void setRole(String router, long at, Paint paint) {
    lane(router).role().set(at, paint, paint.word);
  }

  private Lane lane(String router) {
    return requireNonNull(routers.get(router));
  }
}
