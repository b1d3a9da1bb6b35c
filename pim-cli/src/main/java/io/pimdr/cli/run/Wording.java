package io.pimdr.cli.run;

import io.pimdr.core.PimConfig;
import io.pimdr.core.PimEvent;
import io.pimdr.core.Problem;
import io.pimdr.election.ElectionMode;
import io.pimdr.election.Roles;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;

/** Adds to one interface's events what the library cannot know, or leaves them out of the log. */
final class Wording {
  private static final long REMINDER = Duration.ofHours(1).toNanos();

  private record Said(String detail, long time) {}

  private final Map<Problem, Said> said = new EnumMap<>(Problem.class);

  Optional<Object> of(PimEvent event, PimConfig config, long now) {
    if (event instanceof PimEvent.RolesChanged change
        && change.roles().equals(Roles.NONE)
        && !config.election().sticky()) {
      Roles none = new Roles(ElectionMode.STANDARD, Optional.empty(), Optional.empty());
      return Optional.of(new PimEvent.RolesChanged(none, change.reason()));
    }
    if (event instanceof PimEvent.Notice notice) {
      return switch (notice.problem()) {
        case CANNOT_DELIVER, STANDBY_NOT_READY -> noTree(notice, now);
        case MISSING_CALL -> Optional.empty(); // Our planes make each call, once there is traffic.
        default -> Optional.of(event);
      };
    }
    return Optional.of(event);
  }

  /** We know a tree only by its packets, and most LANs have a group that nobody sends to. */
  private Optional<Object> noTree(PimEvent.Notice notice, long now) {
    Said last = said.get(notice.problem());
    if (last != null && last.detail.equals(notice.detail()) && now - last.time < REMINDER) {
      return Optional.empty();
    }
    said.put(notice.problem(), new Said(notice.detail(), now));
    return Optional.of(notice + "; a silent source looks the same");
  }
}
