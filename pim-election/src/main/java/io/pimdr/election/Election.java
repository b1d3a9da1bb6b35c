package io.pimdr.election;

import com.google.common.collect.Iterables;
import io.pimdr.codec.internal.Check;
import java.util.Collection;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The election as a function of the routers' latest Hellos. It has no memory: a DR is sticky
 * because its own Hello claims the role.
 */
public final class Election {
  private final Collection<Advertisement> routers;
  private final boolean anyLegacy;
  private final boolean usePriority;
  private final boolean anySettledWilling;

  Election(Collection<Advertisement> routers) {
    this.routers = routers;
    boolean legacy = false;
    boolean allHavePriority = true;
    boolean settledWilling = false;
    for (Advertisement router : routers) {
      legacy |= router.isLegacy();
      allHavePriority &= router.hasPriority();
      settledWilling |= router.isSettled() && router.isWilling();
    }
    this.anyLegacy = legacy;
    this.usePriority = allHavePriority;
    this.anySettledWilling = settledWilling;
  }

  /**
   * {@return the DR and BDR among these routers} The order does not matter, and the cost is linear.
   *
   * @param routers one for each router on the LAN, the caller included unless it only listens; all
   *     of one family
   */
  public static Roles elect(Collection<Advertisement> routers) {
    Advertisement any = Iterables.getFirst(routers, null);
    if (any != null) {
      routers.forEach(router -> Check.family("router", router.address(), any.address().family()));
    }
    return new Election(routers).roles();
  }

  Roles roles() {
    if (anyLegacy) {
      return standardRoles();
    }
    // E2. The draft's pseudocode omits the router itself and can never elect a first BDR.
    Advertisement dr = bestClaimant();
    return stickyRoles(dr != null ? dr : best(this::isCandidate));
  }

  /** E6: RFC 7761's DR, and the runner-up as BDR. */
  Roles standardRoles() {
    Advertisement dr = bestOfAll();
    return rolesOf(ElectionMode.STANDARD, dr, best(other -> isBackupFor(dr, other)));
  }

  Roles stickyRoles(@Nullable Advertisement dr) {
    return rolesOf(
        ElectionMode.STICKY, dr, best(other -> other.isSettled() && isBackupFor(dr, other)));
  }

  @Nullable Advertisement bestOfAll() {
    return best(router -> true);
  }

  boolean isStandard() {
    return anyLegacy;
  }

  boolean hasSettledWilling() {
    return anySettledWilling;
  }

  boolean hasClaimant() {
    return bestClaimant() != null;
  }

  @Nullable Advertisement bestClaimant() {
    return best(router -> router.claimsDr() && isCandidate(router));
  }

  /** E3: if priority 0 could hold on to the role, a sticky DR could never be drained. */
  private boolean isCandidate(Advertisement router) {
    return router.isSettled() && (router.isWilling() || !anySettledWilling);
  }

  private static boolean isBackupFor(@Nullable Advertisement dr, Advertisement other) {
    return dr != null && other.isWilling() && !other.address().equals(dr.address());
  }

  @Nullable Advertisement best(Predicate<Advertisement> eligible) {
    Advertisement best = null;
    for (Advertisement router : routers) {
      if ((best == null || router.isBetterThan(best, usePriority)) && eligible.test(router)) {
        best = router;
      }
    }
    return best;
  }

  private static Roles rolesOf(
      ElectionMode mode, @Nullable Advertisement dr, @Nullable Advertisement bdr) {
    return new Roles(
        mode,
        Optional.ofNullable(dr).map(Advertisement::address),
        Optional.ofNullable(bdr).map(Advertisement::address));
  }
}
