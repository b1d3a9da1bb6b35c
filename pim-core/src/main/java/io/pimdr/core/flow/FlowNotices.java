package io.pimdr.core.flow;

import static io.pimdr.core.flow.Delivery.PREPARING;
import static io.pimdr.core.flow.Fact.JOINED;
import static io.pimdr.core.flow.Fact.READY;
import static io.pimdr.core.flow.Fact.RECEIVERS;

import io.pimdr.codec.Flow;
import io.pimdr.core.FlowState;
import io.pimdr.core.Problem;
import io.pimdr.core.report.Reporter;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Puts into notices what is wrong with flows, with what to mend (P5). */
public final class FlowNotices {
  private static final List<Problem> KINDS =
      List.of(Problem.CANNOT_DELIVER, Problem.COVERING, Problem.STANDBY_NOT_READY);

  /** The flows that have one problem, and the first of them. */
  private record Tally(int flows, int first) {}

  private final FlowTable table;
  private final Owners owners;
  private final Reporter reporter;
  private final Map<Problem, Tally> tallies = new EnumMap<>(Problem.class);
  private boolean sawTreeReady;
  private boolean sawTraffic;
  private boolean sawDataArrived;
  private int unconfirmed;

  public FlowNotices(FlowTable table, Owners owners, Reporter reporter) {
    this.table = table;
    this.owners = owners;
    this.reporter = reporter;
  }

  void sawTreeReady() {
    sawTreeReady = true;
  }

  /** Takes any sign that packets flow, without which a tree may only be waiting for its source. */
  public void sawTraffic() {
    sawTraffic = true;
  }

  public void sawDataArrived() {
    sawTraffic = true;
    sawDataArrived = true;
  }

  public boolean hasSeenDataArrived() {
    return sawDataArrived;
  }

  public int unconfirmed() {
    return unconfirmed;
  }

  public void drainBegan() {
    unconfirmed = 0;
  }

  void refused(long now, Flow flow) {
    reporter.notice(now, Problem.FLOW_LIMIT, flow);
  }

  void lostTree(long now, Flow flow) {
    reporter.notice(now, Problem.CANNOT_DELIVER, flow + " has lost its upstream tree");
  }

  public void gaveUp(long now, int slot) {
    unconfirmed++;
    reporter.notice(
        now,
        Problem.UNCONFIRMED,
        table.flow(slot)
            + "; check that "
            + owners.of(slot)
            + " forwards it, or that it is silent");
  }

  /** Counts a flow that has not come to rest in good time. */
  void count(int slot) {
    if (table.covers(slot)) {
      tally(Problem.COVERING, slot);
    } else if (table.forwards(slot)
        || table.state(slot) == PREPARING
        || table.isTakenFromUs(slot)) {
      tally(Problem.CANNOT_DELIVER, slot);
    } else if (table.isWanted(slot)
        && !table.is(slot, READY)
        && table.installed(slot) != FlowState.IDLE) {
      tally(Problem.STANDBY_NOT_READY, slot);
    }
  }

  private void tally(Problem problem, int slot) {
    tallies.merge(problem, new Tally(1, slot), (a, b) -> new Tally(a.flows + 1, a.first));
  }

  /** Reports what has been counted, and ends the problems that have not. */
  void publish(long now) {
    for (Problem problem : KINDS) {
      Tally tally = tallies.get(problem);
      reporter.lasting(now, problem, tally == null ? null : describe(problem, tally), 0);
    }
    reporter.lasting(now, Problem.MISSING_CALL, missingCall(), 0);
    tallies.clear();
  }

  private String describe(Problem problem, Tally tally) {
    int slot = tally.first;
    String flows =
        table.flow(slot) + (tally.flows > 1 ? " and " + (tally.flows - 1) + " more" : "");
    if (table.isTakenFromUs(slot)) {
      return flows
          + "; "
          + table.forwarder(slot)
          + " saw none of our packets on the LAN, so check "
          + (table.is(slot, READY) ? "our forwarding plane, and the switch" : "our upstream path");
    }
    if (problem != Problem.COVERING) {
      return flows
          + (table.is(slot, READY)
              ? "; the forwarding plane refuses it"
              : table.is(slot, Fact.COUNTED)
                  ? "; no packet comes down its tree, so check the path from its source or RP"
                  : "; no upstream tree has come, so if it sends, check the route to its source or RP");
    }
    if (!table.is(slot, RECEIVERS) && table.is(slot, JOINED)) {
      return flows + "; downstream routers still join it through us, so move their routes";
    }
    return flows
        + "; "
        + owners.of(slot)
        + (owners.isSilent(slot) || table.isRescued(slot) || table.is(slot, Fact.OFFERED)
            ? " has not been seen to forward it"
            : " does not deliver it")
        + ", so check its uplink, its forwarding plane and its IGMP or MLD";
  }

  private @Nullable String missingCall() {
    Tally covering = tallies.get(Problem.COVERING);
    if (!sawTreeReady && sawTraffic && tallies.size() > (covering == null ? 0 : 1)) {
      return "treeReady, so no flow can be handed over or stood in for";
    }
    return !sawDataArrived && covering != null && owners.isSilent(covering.first)
        ? "dataArrived, so if " + owners.of(covering.first) + " forwards too, we cannot know"
        : null;
  }
}
