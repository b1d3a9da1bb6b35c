package io.pimdr.drlb;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import org.jspecify.annotations.Nullable;

/** A hash algorithm bound to one list. It is a pure function, called for every flow. */
@FunctionalInterface
public interface FlowHash {
  /** The answer for a flow that cannot be hashed, and so stays with the DR. */
  int NONE = -1;

  /**
   * {@return the position of the flow's GDR in the list, or {@link #NONE}}
   *
   * <p>A flow with a source and no RP is SSM, and hashed by source and group. Any other is ASM: it
   * is hashed by group if the RP mask is zero, else by RP, and gives {@code NONE} while the RP is
   * unknown.
   *
   * @param flow a flow of the list's family
   * @param rp the RP of an ASM group, or null
   */
  int ordinal(Flow flow, @Nullable Address rp);
}
