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

  private final Consumer<String> out;
  private final CaptureClock clock = new CaptureClock();
  private final Findings findings = new Findings();
  private final Observer observer = new Observer(this::event, findings);
  private final Map<Message.Type, Long> messages = new EnumMap<>(Message.Type.class);
  private final Map<Skipped, Long> skipped = new EnumMap<>(Skipped.class);
  private long otherPim;
  private Moment now = new Moment(0, 0);
  private boolean timelineBegun;

  Report(Consumer<String> out) {
    this.out = out;
  }

  void frame(Frame frame, Content content, @Nullable Message message) {
    now = clock.advance(frame);
    observer.advance(now);
    if (message != null) {
      messages.merge(message.type(), 1L, Long::sum);
      observer.message(message, frame.interfaceId(), now);
    } else if (content instanceof Skipped reason) {
      skipped.merge(reason, 1L, Long::sum);
    } else {
      otherPim++;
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
    observer.end();
    if (observer.lans().isEmpty()) {
      out.accept("No usable PIM Hello, so no DR can be named.");
    }
    observer.lans().forEach(this::summarise);
    List<String> faults = findings.lines();
    out.accept("");
    out.accept(faults.isEmpty() ? "Nothing looks wrong." : "What looks wrong");
    faults.forEach(fault -> out.accept("  " + fault));
    out.accept("");
    counts();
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
