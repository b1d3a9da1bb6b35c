package io.pimdr.cli.inspect;

import java.util.Locale;

/**
 * A place in the capture.
 *
 * @param nanos since the first frame
 * @param frame the frame's number, or 0 for a timer that ran out between frames
 */
record Moment(long nanos, long frame) {
  String seconds() {
    return String.format(Locale.ROOT, "%d.%03d s", nanos / 1_000_000_000, nanos / 1_000_000 % 1000);
  }

  @Override
  public String toString() {
    return frame == 0 ? seconds() : seconds() + " (frame " + frame + ")";
  }
}
