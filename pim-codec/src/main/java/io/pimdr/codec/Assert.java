package io.pimdr.codec;

import static java.util.Objects.requireNonNull;

import io.pimdr.codec.internal.Check;
import java.util.Optional;

/**
 * An Assert message (RFC 7761 section 4.9.6), as it is on the wire.
 *
 * @param group the group
 * @param groupMaskLength the full length of the address in any Assert that names a flow
 * @param source the source, or the zero address
 * @param metric the sender's metric
 */
public record Assert(Address group, int groupMaskLength, Address source, AssertMetric metric)
    implements PimMessage {
  /** Checks the ranges. */
  public Assert {
    requireNonNull(group, "group");
    requireNonNull(source, "source");
    requireNonNull(metric, "metric");
    Check.range("groupMaskLength", groupMaskLength, 0, 255);
  }

  /** {@return the Assert for a flow} */
  public static Assert of(Flow flow, AssertMetric metric) {
    return new Assert(flow.group(), 8 * flow.family().addressLength(), flow.source(), metric);
  }

  /** {@return the flow named, or empty if the fields do not name one} */
  public Optional<Flow> flow() {
    if (!group.isMulticast() || groupMaskLength != 8 * group.family().addressLength()) {
      return Optional.empty();
    }
    if (source.isZero()) {
      return Optional.of(Flow.anySource(group));
    }
    return source.family() == group.family() && !source.isMulticast()
        ? Optional.of(Flow.of(source, group))
        : Optional.empty();
  }
}
