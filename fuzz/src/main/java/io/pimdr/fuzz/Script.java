package io.pimdr.fuzz;

import com.google.common.primitives.Bytes;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * An input read as packets for an engine: a byte of settings, then steps. A mark starts each step,
 * rather than a length, so that a mutation that resizes one packet spoils no other.
 */
final class Script {
  private static final byte[] MARK = "STEP".getBytes(StandardCharsets.US_ASCII);

  /** Two bytes, of flags and of time, and a packet. */
  static final class Step {
    final int flags;
    final byte[] packet;
    private final int pause;

    Step(int flags, int pause, byte[] packet) {
      this.flags = flags;
      this.pause = pause;
      this.packet = packet;
    }

    boolean has(int flag) {
      return (flags & flag) != 0;
    }

    /** Returns the nanoseconds before this step: 1 ms for 80, 1 s for 160, an hour for 255. */
    long pause() {
      return (long) (1000 * Math.pow(2, pause / 8.0));
    }
  }

  final int settings;
  final List<Step> steps = new ArrayList<>();

  Script(byte[] input) {
    settings = input.length == 0 ? 0 : input[0] & 0xff;
    int start = 1;
    for (int at = start; at <= input.length; at++) {
      int after = at + MARK.length;
      if (at == input.length
          || (after <= input.length && Arrays.equals(input, at, after, MARK, 0, MARK.length))) {
        if (at - start >= 2) {
          byte[] packet = Arrays.copyOfRange(input, start + 2, at);
          steps.add(new Step(input[start] & 0xff, input[start + 1] & 0xff, packet));
        }
        start = after;
      }
    }
  }

  boolean has(int setting) {
    return (settings & setting) != 0;
  }

  static byte[] write(int settings, Step... steps) {
    byte[] input = {(byte) settings};
    for (Step step : steps) {
      input =
          Bytes.concat(input, MARK, new byte[] {(byte) step.flags, (byte) step.pause}, step.packet);
    }
    return input;
  }

  /** Returns the packet with a byte of rubbish on each side, which a decoder must not read. */
  static byte[] padded(byte[] packet) {
    return Bytes.concat(new byte[] {-1}, packet, new byte[] {-1});
  }
}
