package io.pimdr.cli.run;

import io.pimdr.codec.AddressFamily;
import io.pimdr.core.PimConfig;

/** An interface's configuration once it has been held against the machine, and has a family. */
record Plan(InterfaceConfig config, AddressChoice choice, PimConfig pim) {
  /** What makes an interface the same one across a reload or a restart. */
  record Key(String lan, AddressFamily family) {
    @Override
    public String toString() {
      return lan + " " + family;
    }
  }

  Key key() {
    return new Key(config.lan(), choice.family());
  }
}
