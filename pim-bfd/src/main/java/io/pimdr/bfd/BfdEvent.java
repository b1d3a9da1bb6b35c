package io.pimdr.bfd;

import io.pimdr.codec.BfdState;
import java.util.Locale;

/**
 * A session of any type, our own head included, has changed state. Sessions start Down, with no
 * event.
 *
 * @param session which session
 * @param state its new state
 * @param cause why
 * @param peerFailed whether the peer must be taken for dead (ruling B3): the session was Up, and
 *     timed out or was told Down
 */
public record BfdEvent(BfdSession session, BfdState state, Cause cause, boolean peerFailed) {
  /** Why a session changed state. Later releases may add causes. */
  public enum Cause {
    /** A packet from the peer took the session to Init or Up. */
    PEER_HEARD("BFD peer heard"),
    /** Our head has sent Down for long enough, and is Up. */
    HEAD_STARTED("BFD head finished starting"),
    /** The peer fell silent. */
    DETECTION_TIME_EXPIRED("BFD detection time expired"),
    /** The peer said Down. */
    REMOTE_DOWN("BFD peer signalled Down"),
    /** The peer said AdminDown, which is no failure. */
    REMOTE_ADMIN_DOWN("BFD peer signalled AdminDown"),
    /** The peer said Down because we had fallen silent, which is not its failure (ruling B5). */
    LOCAL_STALL("BFD peer signalled Down after our own stall"),
    /**
     * Three seconds after {@link #LOCAL_STALL} the session is still not Up: a failure after all.
     */
    NOT_RECOVERED("BFD session did not recover from our own stall"),
    /** The host reported the state of an offloaded session. */
    REPORTED("BFD state reported by the host"),
    /** We closed the session, or restarted it for a change of settings. */
    CLOSED("BFD session closed"),
    /** We opened the session again while it was sending AdminDown. */
    REOPENED("BFD session reopened");

    private final String description;

    Cause(String description) {
      this.description = description;
    }

    /** {@return the cause in words, for a log} */
    public String description() {
      return description;
    }
  }

  /** {@return one line for a log} */
  @Override
  public String toString() {
    String which =
        switch (session.type()) {
          case MULTIPOINT_HEAD -> "BFD head";
          case MULTIPOINT_TAIL -> "BFD tail of " + session.peer();
          case POINT_TO_POINT -> "BFD session with " + session.peer();
        };
    String now = state.name().toLowerCase(Locale.ROOT).replace('_', '-');
    return which + " is " + now + ": " + cause.description();
  }
}
