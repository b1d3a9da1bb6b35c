package io.pimdr.spi;

import io.pimdr.codec.AddressFamily;
import io.pimdr.core.DrainStatus;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimSnapshot;
import java.time.Instant;
import java.util.List;

/**
 * The state of a router, for operators. A host that uses {@link PimDriver}s can make one too.
 *
 * @param created when the router was made, and its counters began
 * @param drainStatus of the router as a whole
 * @param interfaces each in one address family
 * @param dropped what found the router's queues full
 */
public record RouterSnapshot(
    Instant created,
    DrainStatus drainStatus,
    List<RouterSnapshot.Interface> interfaces,
    Dropped dropped) {
  /** Copies the list. */
  public RouterSnapshot {
    interfaces = List.copyOf(interfaces);
  }

  /** {@return lines for an operator to read} Later releases may reword them. */
  public String toText() {
    return ShowText.of(this);
  }

  /**
   * {@return the state as RFC 7951 JSON of ietf-pim-base} What that has no node for follows the
   * module {@code yang/pim-dr.yang}, which is in this jar.
   */
  public String toJson() {
    return ShowJson.of(this);
  }

  /**
   * An interface in one address family.
   *
   * @param name the host's name for it
   * @param family its address family
   * @param config the settings in force
   * @param state its state
   */
  public record Interface(String name, AddressFamily family, PimConfig config, PimSnapshot state) {}

  /**
   * What could not be queued, since the router was made.
   *
   * @param packets PIM and BFD packets
   * @param dataReports calls of {@link RouterInterface#dataArrived}
   */
  public record Dropped(long packets, long dataReports) {}
}
