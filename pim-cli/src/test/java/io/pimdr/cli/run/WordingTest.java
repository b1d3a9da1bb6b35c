package io.pimdr.cli.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimEvent;
import io.pimdr.election.Reason;
import io.pimdr.election.Roles;
import io.pimdr.testkit.RouterSettings;
import org.junit.jupiter.api.Test;

class WordingTest {
  @Test
  void aStoppedInterfaceNamesItsOwnMode() {
    Reason stopped = new Reason(Address.parse("192.0.2.1"), Reason.Cause.STOPPED);
    PimEvent event = new PimEvent.RolesChanged(Roles.NONE, stopped);
    assertThat(Wording.of(event, config(false))).get().asString().contains("(standard)");
    assertThat(Wording.of(event, config(true))).get().asString().contains("(sticky)");
  }

  private static PimConfig config(boolean sticky) {
    return RouterSettings.EMPTY.sticky(sticky).toConfig(AddressFamily.IPV4);
  }
}
