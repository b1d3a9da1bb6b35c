package io.pimdr.core;

import io.pimdr.bfd.BfdEvent;
import io.pimdr.codec.Address;
import io.pimdr.codec.DiscardReason;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.election.Reason;
import io.pimdr.election.Roles;
import java.util.Optional;

/**
 * Something that happened on an interface. Each prints as one line for a log. Later releases may
 * add kinds of event.
 */
public interface PimEvent {
  /**
   * The DR, the BDR or the election mode changed.
   *
   * @param roles as they now are
   * @param reason why
   */
  record RolesChanged(Roles roles, Reason reason) implements PimEvent {
    @Override
    public String toString() {
      return roles + ": " + reason;
    }
  }

  /**
   * A neighbour appeared or restarted.
   *
   * @param reason who, and which
   */
  record NeighborUp(Reason reason) implements PimEvent {
    @Override
    public String toString() {
      return "neighbour " + reason;
    }
  }

  /**
   * A neighbour was deleted.
   *
   * @param reason who, and why
   */
  record NeighborDown(Reason reason) implements PimEvent {
    @Override
    public String toString() {
      return "neighbour " + reason;
    }
  }

  /**
   * A neighbour sent a Hello that differs from its last, such as in its secondary addresses.
   *
   * @param neighbor its primary address
   * @param hello the new Hello
   */
  record NeighborChanged(Address neighbor, Hello hello) implements PimEvent {
    @Override
    public String toString() {
      return "neighbour " + neighbor + " changed its Hello";
    }
  }

  /**
   * The candidate list in force changed.
   *
   * @param list the list, or empty if the DR now owns every flow
   */
  record CandidatesChanged(Optional<DrlbList> list) implements PimEvent {
    @Override
    public String toString() {
      return list.isPresent() ? "GDR candidates " + list.get().candidates() : "no GDR candidates";
    }
  }

  /**
   * A BFD session changed state.
   *
   * @param change which, and why
   */
  record BfdChanged(BfdEvent change) implements PimEvent {
    @Override
    public String toString() {
      return change.toString();
    }
  }

  /**
   * A graceful shutdown moved on. Wait for {@link DrainStatus#DRAINED} before stopping, and queue
   * the stop on your event loop, as no input may come from inside an event.
   *
   * @param status as it now is
   */
  record DrainChanged(DrainStatus status) implements PimEvent {
    @Override
    public String toString() {
      return status.description();
    }
  }

  /**
   * A peer's packet was dropped. Sent at most once in ten seconds for each reason. {@link
   * DiscardReason#BFD_NO_SESSION} and {@link DiscardReason#BFD_ADMIN_DOWN} are routine, and only
   * counted.
   *
   * @param source the sender
   * @param reason why
   * @param suppressed how many were dropped for this reason since the last such event
   */
  record PacketDiscarded(Address source, DiscardReason reason, long suppressed)
      implements PimEvent {
    @Override
    public String toString() {
      return "discarded a packet from " + source + ": " + reason.description() + more(suppressed);
    }
  }

  /**
   * Something is wrong that an operator can mend. Sent at most once in ten seconds for each kind,
   * and again each minute while it lasts.
   *
   * @param problem the kind
   * @param detail what it concerns
   * @param cause what a port threw, if it did
   * @param suppressed how many of this kind there were since the last such event
   */
  record Notice(Problem problem, String detail, Optional<RuntimeException> cause, long suppressed)
      implements PimEvent {
    @Override
    public String toString() {
      String thrown = cause.isPresent() ? " (" + cause.get() + ")" : "";
      return problem.description() + ": " + detail + thrown + more(suppressed);
    }
  }

  private static String more(long suppressed) {
    return suppressed == 0 ? "" : " (and " + suppressed + " more)";
  }
}
