package io.pimdr.lab;

import io.pimdr.cli.Main;
import java.time.Duration;
import java.util.SplittableRandom;

/**
 * {@code pim run} beside a thread that keeps its collector busy, as a router's other work would.
 */
public final class BusyRouter {
  static final int MEGABYTES_A_SECOND = 20;
  static final int LIVE_MEGABYTES = 8;

  private static final int OBJECT_SIZE = 512;
  private static final int BURSTS_A_SECOND = 50;

  private BusyRouter() {}

  /** Takes the arguments of {@code pim}. */
  public static void main(String[] args) {
    Thread litterer = new Thread(BusyRouter::litter, "garbage");
    litterer.setDaemon(true);
    litterer.start();
    Main.main(args);
  }

  /** Each object replaces a random live one, so some die young and some grow old first. */
  private static void litter() {
    byte[][] live = new byte[(LIVE_MEGABYTES << 20) / OBJECT_SIZE][];
    SplittableRandom random = new SplittableRandom();
    for (long due = System.nanoTime(); ; due += 1_000_000_000 / BURSTS_A_SECOND) {
      Wait.sleep(Duration.ofNanos(due - System.nanoTime()));
      for (int i = 0; i < (MEGABYTES_A_SECOND << 20) / OBJECT_SIZE / BURSTS_A_SECOND; i++) {
        live[random.nextInt(live.length)] = new byte[OBJECT_SIZE];
      }
    }
  }
}
