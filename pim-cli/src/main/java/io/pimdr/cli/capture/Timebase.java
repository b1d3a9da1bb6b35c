package io.pimdr.cli.capture;

import com.google.common.math.LongMath;
import java.math.BigInteger;

/**
 * How a pcapng interface counts time.
 *
 * @param resolution if_tsresol: a tick is 10^-n seconds, or 2^-n if the top bit is set
 * @param offsetSeconds if_tsoffset
 */
record Timebase(int resolution, long offsetSeconds) {
  static final Timebase MICROSECONDS = new Timebase(6, 0);

  private static final long SECOND = 1_000_000_000;

  /** Converts unsigned ticks to nanoseconds since 1970, held within what a long can say. */
  long toNanos(long ticks) {
    long offset = LongMath.saturatedMultiply(offsetSeconds, SECOND);
    return Math.max(0, LongMath.saturatedAdd(scale(ticks), offset));
  }

  private long scale(long ticks) {
    if (resolution <= 9 && ticks >= 0) {
      return LongMath.saturatedMultiply(ticks, LongMath.pow(10, 9 - resolution));
    }
    BigInteger base = resolution < 0x80 ? BigInteger.TEN : BigInteger.TWO;
    return new BigInteger(Long.toUnsignedString(ticks))
        .multiply(BigInteger.valueOf(SECOND))
        .divide(base.pow(resolution & 0x7f))
        .min(BigInteger.valueOf(Long.MAX_VALUE))
        .longValue();
  }
}
