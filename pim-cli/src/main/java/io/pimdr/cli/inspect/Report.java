package io.pimdr.cli.inspect;

import com.google.common.base.Strings;
import io.pimdr.cli.capture.Content;
import io.pimdr.cli.capture.Content.Skipped;
import io.pimdr.cli.capture.Frame;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The report for people: a timeline printed as it happens, then a summary. */
final class Report {
  private static final DateTimeFormatter UTC =
      DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss.SSS 'UTC'", Locale.ROOT)
          .withZone(ZoneOffset.UTC);

  private static final int MAX_LINKS_NAMED = 8;

  /** What we keep of a frame, whose bytes do not outlast the reading of the next. */
  private record Sighting(long number, long time, @Nullable Message message) {}

  private final Consumer<String> out;
  private final CaptureClock clock = new CaptureClock();
  private final Findings findings = new Findings();
  private final Observer observer;
  private final Map<Message.Type, Long> messages = new EnumMap<>(Message.Type.class);
  private final Map<Skipped, Long> skipped = new EnumMap<>(Skipped.class);
  private long otherPim;
  private Moment now = new Moment(0, 0);
  private @Nullable Sighting held;
  private boolean timelineBegun;

  Report(Consumer<String> out, Joins joins) {
    this.out = out;
    this.observer = new Observer(this::event, findings, joins);
  }

  void frame(Frame frame, Content content, @Nullable Message message) {
    if (message != null) {
      messages.merge(message.type(), 1L, Long::sum);
    } else if (content instanceof Skipped reason) {
      skipped.merge(reason, 1L, Long::sum);
    } else {
      otherPim++;
    }
    release(frame.time());
    // A leap that takes us halfway to the end of a holdtime waits for the next frame to bear it
    // out. Others do not, so that a live timeline is not late.
    if (clock.leapTo(frame.time()) > (observer.nextExpiry() - now.nanos()) / 2) {
      held = new Sighting(frame.number(), frame.time(), message);
    } else {
      observe(frame.number(), frame.time(), message);
    }
  }

  private void release(long nextTime) {
    if (held != null) {
      observe(held.number, clock.unlessStray(held.time, nextTime), held.message);
      held = null;
    }
  }

  private void observe(long number, long time, @Nullable Message message) {
    now = new Moment(clock.advance(time), number);
    observer.advance(now);
    if (message != null) {
      observer.message(message, now);
    }
  }

  private void event(Moment at, LanId lan, String text) {
    if (!timelineBegun) {
      timelineBegun = true;
      out.accept("Timeline" + clock.start().map(t -> ", from " + UTC.format(t)).orElse(""));
    }
    out.accept(
        Strings.padStart(at.seconds(), 12, ' ')
            + Strings.padEnd(at.frame() == 0 ? "" : "  frame " + at.frame(), 13, ' ')
            + ("  " + lan + "  " + text));
  }

  void end() {
    release(Frame.NO_TIME);
    observer.end();
    if (observer.lans().isEmpty()) {
      out.accept("No usable PIM Hello, so no DR can be named and no election checked.");
    }
    observer.lans().forEach(this::summarise);
    List<String> faults = findings.lines();
    if (!faults.isEmpty() || !observer.lans().isEmpty()) {
      out.accept("");
      out.accept(faults.isEmpty() ? "Nothing looks wrong." : "What looks wrong");
      faults.forEach(fault -> out.accept("  " + fault));
    }
    out.accept("");
    counts();
    cautions();
  }

  private void summarise(Lan lan) {
    out.accept("");
    out.accept(lan.id + " at the end: " + Words.roles(lan));
    if (lan.roles().dr().isPresent()) {
      out.accept("  It has been the DR since " + lan.drSince() + ".");
    }
    for (Router router : lan.routers()) {
      out.accept(
          ("  " + router.address + ": " + Words.standing(router))
              + ("; " + Words.count(router.hellos, "Hello") + ", the last at " + router.lastHeard));
      if (!router.tally.isEmpty()) {
        out.accept("    " + router.tally + (router.registers ? "; has the Register duty" : ""));
      }
    }
    lan.departed().forEach((address, how) -> out.accept("  " + address + ": " + how));
  }

  private void counts() {
    List<String> read = new ArrayList<>();
    for (Message.Type type : Message.Type.values()) {
      read.add(Words.count(messages.getOrDefault(type, 0L), type.noun));
    }
    read.add(Words.count(otherPim, "other PIM message"));
    out.accept(
        Words.count(now.frame(), "frame")
            + " in "
            + now.seconds()
            + ": "
            + String.join(", ", read));
    if (!skipped.isEmpty()) {
      out.accept(
          skipped.entrySet().stream()
              .map(entry -> entry.getKey().description() + " " + entry.getValue())
              .collect(Collectors.joining(", ", "Frames skipped: ", "")));
    }
  }

  private void cautions() {
    List<String> links = observer.lans().stream().map(lan -> lan.id.link()).distinct().toList();
    if (links.size() > 1) {
      out.accept(
          (links.size() + " links are kept apart: ")
              + String.join(", ", links.subList(0, Math.min(links.size(), MAX_LINKS_NAMED)))
              + (links.size() > MAX_LINKS_NAMED ? ", ..." : ".")
              + " If some are one LAN, name them with --join.");
    }
    if (observer.copies() > 0) {
      out.accept(Words.count(observer.copies(), "Hello") + " ignored as seen a moment before.");
    }
    if (clock.leaps() > 0) {
      out.accept(
          ("Timestamps leap ahead " + Words.count(clock.leaps(), "time"))
              + " beyond belief; times here leave each leap out.");
    }
    if (observer.refused() > 0) {
      out.accept(
          Words.count(observer.refused(), "Hello")
              + " ignored past the limits on LANs and routers, so the roles may be wrong.");
    }
    if (clock.stepsBack() > 0) {
      out.accept(
          ("Timestamps step back " + Words.count(clock.stepsBack(), "time"))
              + "; times here run on through each step. reordercap sorts a capture.");
    }
  }
}
