package io.pimdr.cli.capture;

import java.nio.ByteBuffer;

/**
 * One numbered record of a capture.
 *
 * @param number from 1, as Wireshark counts
 * @param time nanoseconds since 1970, never negative; {@link #NO_TIME} if the record has none
 * @param interfaceId which of a pcapng section's interfaces took it
 * @param linkType its LINKTYPE number, or {@link #NOT_A_PACKET}
 * @param data the captured bytes, from index 0; valid only until the next frame is read
 */
public record Frame(long number, long time, int interfaceId, int linkType, ByteBuffer data) {
  /** The time of a record without a timestamp. */
  public static final long NO_TIME = -1;

  /** The link type of a record that takes a number but holds no packet, such as a log entry. */
  public static final int NOT_A_PACKET = -1;
}
