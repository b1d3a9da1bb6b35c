package io.pimdr.core.interleaving;

import java.util.List;

/** What the LAN needs of exactly one router. */
enum Duty {
  /** To forward the source that has an (S,G). */
  SOURCE,
  /** To forward the other sources of its group. */
  GROUP,
  /** To send Registers. */
  REGISTER;

  static final List<Duty> ALL = List.of(values());
}
