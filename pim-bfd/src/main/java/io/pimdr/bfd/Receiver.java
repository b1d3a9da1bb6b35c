package io.pimdr.bfd;

import io.pimdr.codec.DiscardReason;
import org.jspecify.annotations.Nullable;

/** A session to which packets are demultiplexed. */
sealed interface Receiver permits Tail, PointToPoint {
  Remote remote();

  long detectionTime();

  /** Acts on a packet that has passed the checks. Returns why it is discarded even so, or null. */
  @Nullable DiscardReason receive(long now, byte[] bytes, int offset);
}
