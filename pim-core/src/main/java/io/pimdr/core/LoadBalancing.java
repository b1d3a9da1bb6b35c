package io.pimdr.core;

import io.pimdr.codec.Address;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.codec.HelloOption.InterfaceId;
import io.pimdr.drlb.CandidateList;
import io.pimdr.drlb.DrlbConfig;
import io.pimdr.drlb.DrlbRouter;
import io.pimdr.drlb.GdrAssignment;
import io.pimdr.election.ElectionEngine;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Makes our candidate list while we are DR, and accepts the DR's (RFC 8775 sections 5.4, 5.6). */
final class LoadBalancing {
  private final NeighborTable neighbors;
  private final Reporter reporter;
  private @Nullable DrlbList ownList;
  private int trimmed;

  LoadBalancing(NeighborTable neighbors, Reporter reporter) {
    this.neighbors = neighbors;
    this.reporter = reporter;
  }

  /** The list for our Hello, as of the last {@link #plan}. */
  @Nullable DrlbList ownList() {
    return ownList;
  }

  Ownership plan(
      long now,
      PimConfig config,
      InterfaceAddresses addresses,
      ElectionEngine election,
      boolean draining) {
    Address self = addresses.primary();
    Address dr = election.roles().dr().orElse(null);
    DrlbConfig drlb = config.drlb().orElse(null);
    // Only the DR's list counts. If the DR is no neighbour, we are the DR.
    Neighbor other = dr == null ? null : neighbors.get(dr);
    ownList = null;
    if (drlb == null || dr == null) {
      return new Ownership(self, self, dr, other == null ? null : other.candidates, null);
    }
    DrlbRouter own =
        new DrlbRouter(
            self,
            OptionalLong.of(election.advertisedPriority()),
            OptionalInt.of(drlb.algorithm().id()),
            config.interfaceId().map(InterfaceId::routerId).orElse(0L));

    if (other == null) {
      ownList = build(now, drlb, own, draining, HelloBuilder.roomForCandidates(config, addresses));
    }
    DrlbList list = other == null ? ownList : other.candidates;
    OptionalInt algorithm = (other == null ? own : other.drlb).algorithm();
    GdrAssignment assignment =
        list == null ? null : GdrAssignment.accept(drlb, algorithm, list).orElse(null);
    return new Ownership(self, own.candidateAddress(), dr, list, assignment);
  }

  private @Nullable DrlbList build(
      long now, DrlbConfig drlb, DrlbRouter own, boolean draining, int room) {
    // F1 and F7: neither a waiting router nor a draining one is a candidate.
    List<DrlbRouter> able = new ArrayList<>();
    if (!draining) {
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
}
