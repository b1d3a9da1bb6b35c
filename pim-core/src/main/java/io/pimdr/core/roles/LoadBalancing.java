package io.pimdr.core.roles;

import io.pimdr.codec.Address;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.codec.HelloOption.InterfaceId;
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.core.PimConfig;
import io.pimdr.core.Problem;
import io.pimdr.core.hello.HelloBuilder;
import io.pimdr.core.hello.Neighbor;
import io.pimdr.core.hello.NeighborTable;
import io.pimdr.core.report.Reporter;
import io.pimdr.drlb.CandidateList;
import io.pimdr.drlb.DrlbConfig;
import io.pimdr.drlb.DrlbRouter;
import io.pimdr.drlb.GdrAssignment;
import io.pimdr.election.ElectionEngine;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Makes our candidate list while we are DR, and accepts the DR's (RFC 8775 sections 5.4, 5.6). */
public final class LoadBalancing {
  private final NeighborTable neighbors;
  private final Reporter reporter;
  private @Nullable DrlbList ownList;
  private int trimmed;

  public LoadBalancing(NeighborTable neighbors, Reporter reporter) {
    this.neighbors = neighbors;
    this.reporter = reporter;
  }

  /** The list for our Hello, as of the last {@link #plan}. */
  public @Nullable DrlbList ownList() {
    return ownList;
  }

  /** {@code unwilling} says that we are draining, or have no uplink. */
  public Ownership plan(
      long now,
      PimConfig config,
      InterfaceAddresses addresses,
      ElectionEngine election,
      boolean unwilling) {
    Address self = addresses.primary();
    Address dr =
        (config.serveWhileWaiting()
                ? election.actingDr(neighbors::servesWhileWaiting)
                : election.roles().dr())
            .orElse(null);
    DrlbConfig drlb = config.drlb().orElse(null);
    // Only the DR's list counts. If the DR is no neighbour, we are the DR.
    Neighbor other = dr == null ? null : neighbors.get(dr);
    ownList = null;
    if (drlb == null || dr == null) {
      return new Ownership(
          self, dr, election.isWaiting(), other == null ? null : other.candidates, null, List.of());
    }
    DrlbRouter own =
        new DrlbRouter(
            self,
            OptionalLong.of(unwilling ? bestOtherPriority() : election.advertisedPriority()),
            OptionalInt.of(drlb.algorithm().id()),
            config.interfaceId().map(InterfaceId::routerId).orElse(0L));
    if (other == null && !election.isWaiting()) {
      ownList = build(now, drlb, own, unwilling, HelloBuilder.roomForCandidates(config, addresses));
    }
    DrlbList list = other == null ? ownList : other.candidates;
    OptionalInt algorithm = (other == null ? own : other.drlb).algorithm();
    GdrAssignment assignment =
        list == null ? null : GdrAssignment.accept(drlb, algorithm, list).orElse(null);
    return new Ownership(
        self,
        dr,
        election.isWaiting(),
        list,
        assignment,
        assignment == null ? List.of() : gdrs(assignment.list(), own));
  }

  /**
   * Beside a router that sends no priority, we stay DR at priority 0. Our list must then name the
   * routers that would have shared the flows, or they would all come to us.
   */
  private long bestOtherPriority() {
    return neighbors.all().stream()
        .filter(neighbor -> neighbor.drlb.algorithm().isPresent())
        .mapToLong(neighbor -> neighbor.drlb.priority().orElse(0))
        .max()
        .orElse(0);
  }

  private @Nullable DrlbList build(
      long now, DrlbConfig drlb, DrlbRouter own, boolean unwilling, int room) {
    // F1: neither a waiting router nor a draining one is a candidate.
    List<DrlbRouter> able = new ArrayList<>();
    if (!unwilling) {
      able.add(own);
    }
    for (Neighbor neighbor : neighbors.all()) {
      DrlbRouter router = neighbor.drlb;
      if (neighbor.handsOff) {
        // With no priority it is not eligible, yet it would act on a router ID that it shares.
        able.add(
            new DrlbRouter(
                router.address(), OptionalLong.empty(), router.algorithm(), router.routerId()));
      } else if (!neighbor.advertisement.isWaiting()) {
        able.add(router);
      }
    }
    CandidateList list = CandidateList.build(drlb, own, able, room);
    if (list.trimmed() > 0 && list.trimmed() != trimmed) {
      reporter.notice(now, Problem.CANDIDATES_TRIMMED, list.trimmed() + " left out");
    }
    trimmed = list.trimmed();
    return list.option().orElse(null);
  }

  /** Maps the entries of a list, which may be router IDs, to primary addresses. */
  private List<Address> gdrs(DrlbList list, DrlbRouter own) {
    Map<Address, Address> primaries = new HashMap<>();
    primaries.put(own.candidateAddress(), own.address());
    for (Neighbor neighbor : neighbors.all()) {
      if (neighbor.drlb.routerId() != 0) {
        primaries.putIfAbsent(neighbor.drlb.candidateAddress(), neighbor.address);
      }
    }
    return list.candidates().stream().map(entry -> primaries.getOrDefault(entry, entry)).toList();
  }
}
