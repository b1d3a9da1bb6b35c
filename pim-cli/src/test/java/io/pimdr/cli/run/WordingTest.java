package io.pimdr.cli.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimEvent;
import io.pimdr.core.Problem;
import io.pimdr.election.Reason;
import io.pimdr.election.Roles;
import io.pimdr.testkit.RouterSettings;
import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class WordingTest {
  private final Wording wording = new Wording();

  @Test
  void aStoppedInterfaceNamesItsOwnMode() {
    Reason stopped = new Reason(Address.parse("192.0.2.1"), Reason.Cause.STOPPED);
    PimEvent event = new PimEvent.RolesChanged(Roles.NONE, stopped);
    assertThat(wording.of(event, config(false), 0)).get().asString().contains("(standard)");
    assertThat(wording.of(event, config(true), 0)).get().asString().contains("(sticky)");
  }

  @Test
  void theSameMissingTreesAreLoggedOnceAnHour() {
    assertThat(notice("1 flow", 0)).isPresent();
    assertThat(notice("1 flow", 1)).isEmpty();
    assertThat(notice("2 flows", 2)).isPresent();
    assertThat(notice("2 flows", 62)).isPresent();
  }

  private Optional<Object> notice(String detail, int minutes) {
    return wording.of(
        new PimEvent.Notice(Problem.CANNOT_DELIVER, detail, Optional.empty(), 0),
        config(true),
        Duration.ofMinutes(minutes).toNanos());
  }

  private static PimConfig config(boolean sticky) {
    return RouterSettings.EMPTY.sticky(sticky).toConfig(AddressFamily.IPV4);
  }
}
