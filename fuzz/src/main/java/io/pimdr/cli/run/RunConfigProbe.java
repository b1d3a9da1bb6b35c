package io.pimdr.cli.run;

import io.pimdr.cli.scenario.YamlNode;
import io.pimdr.codec.AddressFamily;
import io.pimdr.core.PimConfig;

/** Lets a fuzz target into this package, to read the settings of {@code run} and open nothing. */
public final class RunConfigProbe {
  private RunConfigProbe() {}

  /** {@return the library's settings for the first interface} It checks them all. */
  public static PimConfig read(YamlNode document) {
    return RunConfig.of(document).interfaces().stream()
        .map(config -> config.pim(config.family().orElse(AddressFamily.IPV4)))
        .toList()
        .get(0);
  }
}
