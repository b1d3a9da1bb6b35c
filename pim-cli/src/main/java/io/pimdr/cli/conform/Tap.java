package io.pimdr.cli.conform;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Whole Ethernet frames, to and from an interface. */
interface Tap extends AutoCloseable {
  /**
   * A frame on the LAN.
   *
   * @param at when it came or went, by {@link #now()}
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  record Seen(Duration at, byte[] bytes) {}

  Duration now();

  void send(byte[] frame);

  /** Returns the next frame, or null if none has come by the deadline. */
  @Nullable Seen receive(Duration deadline);

  @Override
  void close();
}
