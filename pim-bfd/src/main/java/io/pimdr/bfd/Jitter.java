package io.pimdr.bfd;

import java.util.random.RandomGenerator;

/**
 * When a periodic packet goes (RFC 5880 section 6.8.7): after 75% to 100% of the interval, or to
 * 90% if none may be lost. On a grid, the time moves to the nearest of the two to four grid points
 * in that range, so that many sessions share a wake-up.
 */
final class Jitter {
  static final Jitter FREE = new Jitter(false, 0);

  // A share of an interval is in these parts.
  private static final int PARTS = 1024;
  private static final int LEAST = PARTS * 3 / 4;

  private final boolean hasGrid;
  private final long origin;

  private Jitter(boolean hasGrid, long origin) {
    this.hasGrid = hasGrid;
    this.origin = origin;
  }

  /** A random origin keeps routers whose clocks agree from sending together. */
  static Jitter onGrid(long origin) {
    return new Jitter(true, origin);
  }

  static int drawShare(RandomGenerator random, int multiplier) {
    return random.nextInt(LEAST, limit(multiplier));
  }

  long periodEnd(long start, long interval, int share, int multiplier) {
    long wait = interval * share / PARTS;
    if (hasGrid) {
      // A power of two, so that the grids of all intervals nest, and survive the clock's wrap.
      long step = Long.highestOneBit(interval / 8);
      wait += step / 2 - ((start + wait + step / 2 - origin) & (step - 1));
      wait += wait * PARTS < interval * LEAST ? step : 0;
      wait -= wait * PARTS >= interval * limit(multiplier) ? step : 0;
    }
    return start + wait;
  }

  private static int limit(int multiplier) {
    return multiplier == 1 ? PARTS * 9 / 10 : PARTS;
  }
}
