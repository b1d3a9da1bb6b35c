package io.pimdr.core;

import io.pimdr.codec.Address;
import io.pimdr.codec.internal.Check;

/**
 * A range of addresses, such as a subnet or the groups set aside for SSM.
 *
 * @param address any address in the range
 * @param length how many leading bits all share
 */
public record Prefix(Address address, int length) {
  /** Checks the length. */
  public Prefix {
    Check.range("prefix length", length, 0, 8 * address.family().addressLength());
  }

  /** {@return whether the address is in the range} One of the other family is not. */
  public boolean contains(Address other) {
    return other.family() == address.family() && address.sharesPrefix(other, length);
  }

  @Override
  public String toString() {
    return address + "/" + length;
  }
}
