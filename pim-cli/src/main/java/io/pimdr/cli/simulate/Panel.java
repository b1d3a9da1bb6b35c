package io.pimdr.cli.simulate;

import com.google.common.collect.Iterables;
import io.pimdr.testkit.Outage;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Draws one run: its actions, a lane for each router, one for the receivers, and the times. */
final class Panel {
  private static final int ROLE_HEIGHT = 22;
  private static final int PLANE_HEIGHT = 15;
  private static final int LANE_GAP = 8;
  private static final int LINE = 15;
  private static final int MOST_LINES = 5;
  private static final Svg.Font NAME = new Svg.Font(13, Svg.INK, true);
  private static final Svg.Font ACTION = new Svg.Font(12, Svg.INK, false);
  private static final Svg.Font TICK = new Svg.Font(11, Svg.FAINT, false);
  private static final Svg.Font BAD = new Svg.Font(12, "#b91c1c", true);
  private static final Svg.Font POOR = new Svg.Font(12, "#b45309", true);

  private record Label(double x, Svg.Font font, String text) {}

  private record Placed(Label label, double left, int line) {}

  private final Svg svg;
  private final Picture.Column column;
  private final Lanes lanes;
  private final TimeAxis axis;
  private final double edge;
  private final double left;
  private final double right;

  Panel(Svg svg, Picture.Column column, Lanes lanes, TimeAxis axis, double x, double width) {
    this.svg = svg;
    this.column = column;
    this.lanes = lanes;
    this.axis = axis;
    double names = lanes.routers.keySet().stream().mapToDouble(NAME::width).max().orElse(0);
    edge = x;
    left = x + Math.min(Math.max(names + 8, 82), 180);
    right = x + width;
  }

  /** Returns the bottom. */
  double draw(double top) {
    double y = top;
    if (!column.title().isEmpty()) {
      svg.box(edge, y, right - edge, 20, "#f0f3f6", "");
      svg.text((edge + right) / 2, y + 15, NAME, column.title(), "middle");
      y += 24;
    }
    List<Placed> actions = place(actions(), MOST_LINES);
    y += LINE * Math.max(1, lines(actions)) + 6;
    double lanesTop = y;
    boolean hasFlows = !column.run().scenario().flows().isEmpty();
    int pitch = ROLE_HEIGHT + (hasFlows ? PLANE_HEIGHT + 1 : 0) + LANE_GAP;
    for (Label mark : actions()) {
      svg.upright(mark.x(), y - 4, y + pitch * lanes.routers.size(), mark.font().colour(), true);
    }
    for (Map.Entry<String, Lanes.Lane> router : lanes.routers.entrySet()) {
      drawLane(router.getKey(), router.getValue(), y);
      y += pitch;
    }
    List<Placed> outages = place(outageLabels(), MOST_LINES);
    if (hasFlows) {
      drawReceivers(y);
      y += ROLE_HEIGHT;
    }

    drawLabels(actions, lanesTop - 4, lanesTop - 8, -LINE);
    drawTicks(y);
    y += 22;
    drawLabels(outages, y, y + 14, LINE);
    return y + LINE * lines(outages) + 6;
  }

  /** Flies each label like a flag, from a pole at its time. Poles pass behind other labels. */
  private void drawLabels(List<Placed> labels, double foot, double firstBaseline, int pitch) {
    for (Placed placed : labels) {
      double tip = firstBaseline + pitch * placed.line() + (pitch < 0 ? -10 : 2);
      svg.upright(placed.label().x(), foot, tip, placed.label().font().colour(), false);
    }
    for (Placed placed : labels) {
      Label label = placed.label();
      double baseline = firstBaseline + pitch * placed.line();
      svg.box(placed.left(), baseline - 11, end(placed) - placed.left(), LINE - 1, "#fff", "");
      boolean leftward = end(placed) <= label.x();
      svg.text(
          leftward ? end(placed) : placed.left(),
          baseline,
          label.font(),
          label.text(),
          leftward ? "end" : "start");
    }
  }

  private List<Label> actions() {
    return lanes.marks.stream()
        .filter(mark -> mark.at() >= axis.from())
        .map(
            mark ->
                new Label(x(mark.at()), mark.failed() ? BAD : ACTION, BAD.fit(mark.text(), 300)))
        .toList();
  }

  private void drawLane(String name, Lanes.Lane lane, double y) {
    svg.text(left - 8, y + 16, NAME, NAME.fit(name, left - edge - 7), "end");
    lane.role().spans.forEach(span -> drawSpan(span, y, ROLE_HEIGHT, 0));
    lane.pauses().forEach(span -> drawSpan(span, y + 11, 11, 3));
    lane.plane().spans.forEach(span -> drawSpan(span, y + ROLE_HEIGHT + 1, PLANE_HEIGHT, 0));
  }

  private void drawReceivers(double y) {
    svg.text(left - 8, y + 16, NAME, "Receivers", "end");
    List<String> clean =
        outages().isEmpty() ? List.of("nothing lost, nothing duplicated") : List.of();
    long served =
        column.run().result().outages().stream()
            .filter(Run::isColdStart)
            .mapToLong(cold -> cold.end().toNanos())
            .max()
            .orElse(0);
    drawSpan(
        new Lanes.Span(0, served, Paint.COLD_START, List.of(Paint.COLD_START.word)),
        y,
        ROLE_HEIGHT,
        0);
    drawSpan(new Lanes.Span(served, lanes.end, Paint.SERVED, clean), y, ROLE_HEIGHT, 0);
    // Gaps matter more, so they are drawn over the overlaps of other flows.
    List<Outage> gaps = column.run().outages(Outage.Kind.GAP);
    for (Outage outage : Iterables.concat(column.run().outages(Outage.Kind.OVERLAP), gaps)) {
      Paint paint = outage.kind() == Outage.Kind.GAP ? Paint.GAP : Paint.OVERLAP;
      boolean covered =
          gaps.stream()
              .anyMatch(
                  gap ->
                      outage.kind() != gap.kind()
                          && gap.start().compareTo(outage.end()) < 0
                          && outage.start().compareTo(gap.end()) < 0);
      List<String> labels = covered ? List.of() : List.of(Words.duration(outage.longest()));
      drawSpan(
          new Lanes.Span(outage.start().toNanos(), outage.end().toNanos(), paint, labels),
          y,
          ROLE_HEIGHT,
          4);
    }
  }

  /** The longest first, so that they keep their labels when there is not room for all. */
  private List<Outage> outages() {
    return column.run().outages().stream()
        .sorted(Comparator.comparing(Outage::longest).reversed())
        .toList();
  }

  private List<Label> outageLabels() {
    return outages().stream()
        .map(
            outage ->
                new Label(
                    x(outage.start().toNanos()),
                    outage.kind() == Outage.Kind.GAP ? BAD : POOR,
                    Words.outage(outage)))
        .toList();
  }

  private void drawSpan(Lanes.Span span, double y, int height, int narrowest) {
    if (span.end() <= Math.max(axis.from(), span.start())) {
      return;
    }
    double from = x(span.start());
    double width = Math.max(narrowest, x(span.end()) - from);
    Paint paint = span.paint();
    String what = span.labels().isEmpty() ? paint.word : span.labels().get(0);
    svg.box(
        from,
        y,
        width,
        height,
        paint.fill,
        what + ", from " + seconds(span.start(), 6) + " to " + seconds(span.end(), 6));
    if (paint == Paint.FORWARDING && width > 4) {
      svg.upright(from, y, y + height, "#fff", false);
    }
    boolean bold =
        paint == Paint.DR || paint == Paint.BDR || paint == Paint.GAP || paint == Paint.OVERLAP;
    Svg.Font font = new Svg.Font(height >= ROLE_HEIGHT ? 12 : 10, paint.ink, bold);
    span.labels().stream()
        .filter(label -> font.width(label) <= width)
        .findFirst()
        .ifPresent(
            label ->
                svg.text(
                    from + width / 2,
                    y + height / 2.0 + 0.36 * font.size(),
                    font,
                    label,
                    "middle"));
  }

  /** Labels the times of actions first, then of outages, then of whatever else has room. */
  private void drawTicks(double y) {
    svg.box(left, y, right - left, 1, Svg.FAINT, "");
    List<Label> ticks =
        Stream.of(
                lanes.marks.stream().map(Lanes.Mark::at),
                Stream.of(axis.from(), lanes.end),
                outages().stream()
                    .flatMap(outage -> Stream.of(outage.start().toNanos(), outage.end().toNanos())),
                lanes.times())
            .flatMap(Function.identity())
            .filter(time -> time >= axis.from())
            .distinct()
            .map(time -> new Label(x(time), TICK, seconds(time, 3)))
            .toList();
    List<Placed> placed = new ArrayList<>();
    for (Label tick : ticks) {
      double width = TICK.width(tick.text());
      Placed candidate = new Placed(tick, Math.min(tick.x() - width / 2, right - width + 12), 0);
      if (placed.stream()
          .noneMatch(
              other -> collide(candidate, other) || other.label().text().equals(tick.text()))) {
        placed.add(candidate);
        svg.upright(tick.x(), y, y + 5, Svg.FAINT, false);
        svg.text(candidate.left() + width / 2, y + 17, TICK, tick.text(), "middle");
      }
    }
  }

  /** Puts each label on the first line with room. One that finds none is left out. */
  private List<Placed> place(List<Label> labels, int lines) {
    List<Placed> placed = new ArrayList<>();
    for (Label label : labels) {
      double width = label.font().width(label.text());
      double start =
          label.x() + 4 + width <= right + 12
              ? label.x() + 4
              : Math.max(edge, label.x() - width - 4);
      IntStream.range(0, lines)
          .mapToObj(line -> new Placed(label, start, line))
          .filter(candidate -> placed.stream().noneMatch(other -> collide(candidate, other)))
          .findFirst()
          .ifPresent(placed::add);
    }
    return placed;
  }

  private static boolean collide(Placed a, Placed b) {
    return a.line() == b.line() && a.left() < end(b) + 4 && b.left() < end(a) + 4;
  }

  private static double end(Placed placed) {
    return placed.left() + placed.label().font().width(placed.label().text());
  }

  private static int lines(List<Placed> placed) {
    return placed.stream().mapToInt(each -> each.line() + 1).max().orElse(0);
  }

  private double x(long time) {
    return left + (right - left) * axis.share(time);
  }

  private static String seconds(long nanos, int decimals) {
    return BigDecimal.valueOf(nanos, 9)
            .setScale(decimals, RoundingMode.HALF_UP)
            .stripTrailingZeros()
            .toPlainString()
        + " s";
  }
}
