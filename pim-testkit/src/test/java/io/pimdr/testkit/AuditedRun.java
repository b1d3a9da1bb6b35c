package io.pimdr.testkit;

import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * A run of a scenario on this library, with the audit's totals. Times are in nanoseconds, summed
 * over flows, and zero if the scenario asks for no audit.
 *
 * @param mendable how long flows were dark while one of ours could have delivered them
 * @param judged the part of that which was held to a bound
 */
public record AuditedRun(List<Failure> failures, long mendable, long judged) {
  /** Plays the whole timeline. */
  public static AuditedRun of(Scenario scenario, Consumer<Packet> tap) {
    VirtualLan lan = new VirtualLan(scenario, Map.of(), true);
    List<Failure> failures = scenario.playOn(lan, tap).failures();
    Audit audit = lan.world.audit;
    long end = lan.world.agenda.now();
    return audit == null
        ? new AuditedRun(failures, 0, 0)
        : new AuditedRun(failures, audit.mendable.total(end), audit.needlessGaps.total(end));
  }
}
