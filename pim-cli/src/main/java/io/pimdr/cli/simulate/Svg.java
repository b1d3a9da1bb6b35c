package io.pimdr.cli.simulate;

import com.google.common.xml.XmlEscapers;
import com.google.errorprone.annotations.FormatMethod;
import java.util.Locale;

/** Collects SVG elements. All text is escaped. */
final class Svg {
  static final String INK = "#1f2933";
  static final String FAINT = "#616e7c";

  /** How a piece of text looks. */
  record Font(int size, String colour, boolean bold) {
    /** A generous guess, since the viewer chooses the typeface. */
    double width(String text) {
      return text.codePoints().mapToDouble(c -> c >= 0x2e80 ? 1.7 : 1).sum()
          * size
          * (bold ? 0.66 : 0.6);
    }

    String fit(String text, double room) {
      int[] all = text.codePoints().limit(300).toArray();
      String fitted = text;
      for (int length = all.length - 1; length > 0 && width(fitted) > room; length--) {
        fitted = new String(all, 0, length) + "\u2026";
      }
      return fitted;
    }
  }

  private final StringBuilder body = new StringBuilder();

  /** Draws a box, whose tip shows when the pointer rests on it. */
  void box(double x, double y, double width, double height, String fill, String tip) {
    add(
        "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"%s\"%s",
        x,
        y,
        width,
        height,
        fill,
        tip.isEmpty() ? "/>" : "><title>" + escape(tip) + "</title></rect>");
  }

  void upright(double x, double top, double bottom, String colour, boolean dashed) {
    add(
        "<path d=\"M%.1f %.1fV%.1f\" stroke=\"%s\"%s/>",
        x, top, bottom, colour, dashed ? " stroke-dasharray=\"3 3\"" : "");
  }

  /** Writes text that starts at {@code x}. */
  void text(double x, double baseline, Font font, String text) {
    text(x, baseline, font, text, "start");
  }

  void text(double x, double baseline, Font font, String text, String anchor) {
    add(
        "<text x=\"%.1f\" y=\"%.1f\" font-size=\"%d\" fill=\"%s\" text-anchor=\"%s\"%s>%s</text>",
        x,
        baseline,
        font.size(),
        font.colour(),
        anchor,
        font.bold() ? " font-weight=\"bold\"" : "",
        escape(text));
  }

  String finish(int width, int height, String title) {
    return String.format(
        Locale.ROOT,
        """
        <svg xmlns="http://www.w3.org/2000/svg" width="%1$d" height="%2$d" viewBox="0 0 %1$d %2$d" \
        font-family="Helvetica, Arial, sans-serif" role="img">
        <title>%3$s</title>
        <rect width="%1$d" height="%2$d" fill="#fff"/>
        %4$s</svg>
        """,
        width,
        height,
        escape(title),
        body);
  }

  @FormatMethod
  private void add(String format, Object... values) {
    body.append(String.format(Locale.ROOT, format, values)).append('\n');
  }

  private static String escape(String text) {
    return XmlEscapers.xmlContentEscaper().escape(Words.printable(text));
  }
}
