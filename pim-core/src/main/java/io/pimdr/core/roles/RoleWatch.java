package io.pimdr.core.roles;

import io.pimdr.codec.Address;
import io.pimdr.codec.internal.Timer;
import io.pimdr.core.DrainStatus;
import io.pimdr.core.PimEvent;
import io.pimdr.core.Problem;
import io.pimdr.core.hello.Neighbor;
import io.pimdr.core.hello.NeighborTable;
import io.pimdr.core.report.Reporter;
import io.pimdr.election.Roles;
import java.util.Optional;
import java.util.function.Predicate;

/** Follows a drain, and says when it or the election is stuck, and why (P5). */
public final class RoleWatch {
  /** Outlasts a join, and the answer to a Hello of a router that takes its time. */
  private static final long GRACE = 10 * Timer.SECOND;

  private final NeighborTable neighbors;
  private final Reporter reporter;
  private DrainStatus drainStatus = DrainStatus.IN_SERVICE;

  /** Put into words only when a notice is due. */
  private final Object whyNotDrained =
      new Object() {
        @Override
        public String toString() {
          return describeDrain();
        }
      };

  public RoleWatch(NeighborTable neighbors, Reporter reporter) {
    this.neighbors = neighbors;
    this.reporter = reporter;
  }

  public DrainStatus drainStatus() {
    return drainStatus;
  }

  public void updateDrain(long now, boolean draining, Ownership ownership, boolean forwarding) {
    DrainStatus status;
    if (!draining) {
      status = DrainStatus.IN_SERVICE;
    } else if (ownership.isDr()) {
      status = DrainStatus.NO_SUCCESSOR;
    } else {
      status = forwarding || ownership.isListed() ? DrainStatus.DRAINING : DrainStatus.DRAINED;
    }
    if (status != drainStatus) {
      drainStatus = status;
      reporter.event(new PimEvent.DrainChanged(status));
      boolean blocked = draining && status != DrainStatus.DRAINED;
      reporter.lasting(now, Problem.DRAIN_BLOCKED, blocked ? whyNotDrained : null, GRACE);
    }
  }

  private String describeDrain() {
    if (drainStatus == DrainStatus.DRAINING) {
      return "no other router is known to deliver some of our flows, and a stop would cut them";
    }
    return first(neighbor -> neighbor.advertisement.priority().isEmpty())
        .map(
            router ->
                router + " sends no DR priority, so addresses decide, and ours is the highest")
        .or(
            () ->
                first(neighbor -> neighbors.lacksUplink(neighbor.address))
                    .map(router -> "the uplink of " + router + " is down"))
        .orElse("no other router has a priority above 0");
  }

  /** A router that hears our Hellos gives way to our claim, and soon names the DR that we do. */
  public void updateRoles(long now, Roles roles, Address self) {
    String rival = null;
    if (roles.isDr(self) && neighbors.anyClaimsDr()) {
      rival =
          first(neighbor -> neighbor.advertisement.claimsDr())
              .map(router -> router + ", though we are the better; it may not hear our Hellos")
              .orElse(null);
    }
    reporter.lasting(now, Problem.RIVAL_CLAIM, rival, GRACE);
  }

  public void stop(long now) {
    reporter.lasting(now, Problem.RIVAL_CLAIM, null, GRACE);
  }

  private Optional<Address> first(Predicate<Neighbor> test) {
    return neighbors.all().stream().filter(test).map(neighbor -> neighbor.address).findFirst();
  }
}
