package io.pimdr.bfd;

import io.pimdr.codec.BfdState;
import java.time.Duration;

/**
 * A session at one moment. Of an offloaded session only the state is known.
 *
 * @param session which session
 * @param state our state
 * @param remoteState the state in the peer's last packet; Down if the peer is not heard
 * @param negotiatedInterval the time between our periodic packets, before jitter, or for a tail
 *     between its head's; zero if there are none
 * @param detectionTime how long a silence of the peer we allow; zero if the peer is not heard
 */
public record BfdSessionStatus(
    BfdSession session,
    BfdState state,
    BfdState remoteState,
    Duration negotiatedInterval,
    Duration detectionTime) {}
