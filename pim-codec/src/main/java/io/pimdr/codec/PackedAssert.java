package io.pimdr.codec;

import java.util.List;

/**
 * A PackedAssert message of either format (RFC 9466 sections 4.3 and 4.4). To send one, see {@link
 * PimCodec#encodePacked}.
 *
 * @param asserts the ordinary Asserts that it stands for, in order
 */
public record PackedAssert(List<Assert> asserts) implements PimMessage {
  /** Copies the list. */
  public PackedAssert {
    asserts = List.copyOf(asserts);
  }
}
