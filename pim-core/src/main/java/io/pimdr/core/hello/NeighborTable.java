package io.pimdr.core.hello;

import io.pimdr.codec.Address;
import io.pimdr.codec.HelloOption.LanPruneDelay;
import io.pimdr.codec.internal.ClaimsOption;
import io.pimdr.core.PimSnapshot;
import io.pimdr.core.Problem;
import io.pimdr.core.report.Reporter;
import io.pimdr.election.ElectionEngine;
import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The neighbours' Hellos and secondary addresses (RFC 7761 sections 4.3.3 and 4.3.4). The election
 * engine decides who is in it, and holds it to the neighbour limit.
 */
public final class NeighborTable {
  static final int MAX_SECONDARIES = 256;

  private final Reporter reporter;
  private final Map<Address, Neighbor> byPrimary = new LinkedHashMap<>();
  private final Map<Address, Neighbor> bySecondary = new HashMap<>();
  private int claiming;
  private int claimingDr;
  private boolean weClaim;

  public NeighborTable(Reporter reporter) {
    this.reporter = reporter;
  }

  public @Nullable Neighbor get(@Nullable Address primary) {
    return byPrimary.get(primary);
  }

  public Collection<Neighbor> all() {
    return byPrimary.values();
  }

  void put(long now, Neighbor neighbor) {
    forget(byPrimary.put(neighbor.address, neighbor));
    claiming += neighbor.claims == null ? 0 : 1;
    claimingDr += neighbor.advertisement.claimsDr() ? 1 : 0;
    List<Address> secondaries = neighbor.hello.secondaryAddresses();
    if (secondaries.size() > MAX_SECONDARIES) {
      reporter.notice(now, Problem.ADDRESS_LIMIT, neighbor.address);
      secondaries = secondaries.subList(0, MAX_SECONDARIES);
    }
    for (Address secondary : secondaries) {
      Neighbor rival =
          secondary.equals(neighbor.address) ? null : bySecondary.put(secondary, neighbor);
      if (rival != null && rival != neighbor) {
        // The most recent mapping stands, so the rival's next Hello takes the address back.
        rival.markStale();
        reporter.notice(now, Problem.ADDRESS_CONFLICT, secondary);
      }
    }
  }

  void remove(Address primary) {
    forget(byPrimary.remove(primary));
  }

  private void forget(@Nullable Neighbor neighbor) {
    if (neighbor != null) {
      claiming -= neighbor.claims == null ? 0 : 1;
      claimingDr -= neighbor.advertisement.claimsDr() ? 1 : 0;
      neighbor.hello.secondaryAddresses().forEach(address -> bySecondary.remove(address, neighbor));
    }
  }

  public Optional<Address> primaryAddressOf(Address address) {
    Neighbor owner = byPrimary.getOrDefault(address, bySecondary.get(address));
    return owner == null ? Optional.empty() : Optional.of(owner.address);
  }

  /** Says whether our own Hello has the claims option, and returns whether that is news. */
  boolean setWeClaim(boolean weClaim) {
    boolean changed = weClaim != this.weClaim;
    this.weClaim = weClaim;
    return changed;
  }

  /** Whether this is a neighbour with which we exchange claims. */
  public boolean isPeer(@Nullable Address primary) {
    return weClaim && claimsOf(primary) != null;
  }

  public boolean anyPeer() {
    return weClaim && claiming > 0;
  }

  public boolean anyClaimsDr() {
    return claimingDr > 0;
  }

  public boolean servesWhileWaiting(Address primary) {
    ClaimsOption claims = claimsOf(primary);
    return claims != null && claims.servesWhileWaiting() && !claims.uplinkDown();
  }

  public boolean lacksUplink(@Nullable Address primary) {
    ClaimsOption claims = claimsOf(primary);
    return claims != null && claims.uplinkDown();
  }

  private @Nullable ClaimsOption claimsOf(@Nullable Address primary) {
    Neighbor neighbor = byPrimary.get(primary);
    return neighbor == null ? null : neighbor.claims;
  }

  public boolean any(Predicate<Neighbor> test) {
    return all().stream().anyMatch(test);
  }

  public LanPruneDelay effectiveLanPruneDelay(LanPruneDelay own) {
    LanPruneDelay effective = own;
    for (Neighbor neighbor : all()) {
      LanPruneDelay theirs = neighbor.hello.lanPruneDelay().orElse(null);
      if (theirs == null) {
        return LanPruneDelay.DEFAULT;
      }
      effective =
          new LanPruneDelay(
              effective.trackingSupport() && theirs.trackingSupport(),
              Math.max(effective.propagationDelayMillis(), theirs.propagationDelayMillis()),
              Math.max(effective.overrideIntervalMillis(), theirs.overrideIntervalMillis()));
    }
    return effective;
  }

  public List<PimSnapshot.Neighbor> snapshot(long now, ElectionEngine election) {
    return all().stream()
        .sorted(Comparator.comparing(neighbor -> neighbor.address))
        .map(
            neighbor ->
                new PimSnapshot.Neighbor(
                    neighbor.address,
                    neighbor.hello,
                    Duration.ofNanos(now - neighbor.upSince),
                    election.expiration(now, neighbor.address)))
        .toList();
  }
}
