package io.pimdr.cli.simulate;

import java.util.List;
import java.util.stream.Stream;

/** Draws runs, in rows. Those in one row share a time axis, so that they can be compared. */
final class Picture {
  record Row(String title, List<Column> columns) {}

  record Column(String title, Run run) {}

  private static final int WIDTH = 1300;
  private static final int MARGIN = 20;
  private static final int GUTTER = 36;
  private static final Svg.Font TITLE = new Svg.Font(17, Svg.INK, true);
  private static final Svg.Font KEY = new Svg.Font(12, Svg.FAINT, false);
  private static final List<Paint> LEGEND =
      List.of(Paint.DR, Paint.BDR, Paint.FORWARDING, Paint.STANDBY, Paint.GAP, Paint.OVERLAP);

  private Picture() {}

  static String draw(List<Row> rows) {
    Svg svg = new Svg();
    double y = 0;
    for (Row row : rows) {
      svg.text(MARGIN, y + 30, TITLE, TITLE.fit(row.title(), WIDTH - 2 * MARGIN));
      y = draw(svg, row, y + 40) + 6;
      svg.box(MARGIN, y, WIDTH - 2 * MARGIN, 1, Paint.OTHER.fill, "");
    }
    double x = MARGIN;
    for (Paint paint : LEGEND) {
      svg.box(x, y + 14, 14, 14, paint.fill, "");
      svg.text(x + 19, y + 25, KEY, paint.word);
      x += 34 + KEY.width(paint.word);
    }
    svg.text(
        WIDTH - MARGIN, y + 25, KEY, "Time is not to scale: short intervals are stretched.", "end");
    return svg.finish(WIDTH, (int) y + 42, "Roles of PIM routers, and what receivers saw");
  }

  private static double draw(Svg svg, Row row, double top) {
    List<Lanes> lanes = row.columns().stream().map(column -> new Lanes(column.run())).toList();
    Stream<Long> outages =
        row.columns().stream()
            .flatMap(column -> column.run().result().outages().stream())
            .flatMap(outage -> Stream.of(outage.start().toNanos(), outage.end().toNanos()));
    TimeAxis axis =
        new TimeAxis(
            row.columns().get(0).run().from().toNanos(),
            lanes.stream().mapToLong(each -> each.end).max().orElseThrow(),
            Stream.concat(outages, lanes.stream().flatMap(Lanes::times)));
    double width = (WIDTH - 2 * MARGIN + GUTTER) / (double) lanes.size();
    double bottom = top;
    for (int i = 0; i < lanes.size(); i++) {
      Panel panel =
          new Panel(
              svg, row.columns().get(i), lanes.get(i), axis, MARGIN + i * width, width - GUTTER);
      bottom = Math.max(bottom, panel.draw(top));
    }
    return bottom;
  }
}
