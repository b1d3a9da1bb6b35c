package io.pimdr.cli.run;

import io.pimdr.core.PimConfig;
import io.pimdr.core.PimEvent;
import io.pimdr.core.Problem;
import io.pimdr.election.ElectionMode;
import io.pimdr.election.Roles;
import java.util.Optional;

/** Adds to an interface's events what the library cannot know, or leaves them out of the log. */
final class Wording {
  private Wording() {}

  static Optional<Object> of(PimEvent event, PimConfig config) {
    if (event instanceof PimEvent.RolesChanged change
        && change.roles().equals(Roles.NONE)
        && !config.election().sticky()) {
      Roles none = new Roles(ElectionMode.STANDARD, Optional.empty(), Optional.empty());
      return Optional.of(new PimEvent.RolesChanged(none, change.reason()));
    }
    // Only an interface with no upstream has no counters, and it has said that it carries nothing.
    return event instanceof PimEvent.Notice notice && notice.problem() == Problem.MISSING_CALL
        ? Optional.empty()
        : Optional.of(event);
  }
}
