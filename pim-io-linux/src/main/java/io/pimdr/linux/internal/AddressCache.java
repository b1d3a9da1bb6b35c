package io.pimdr.linux.internal;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Remembers recent addresses, so that a neighbour's next packet allocates nothing. */
public final class AddressCache {
  private static final int SLOTS = 4096;

  private final AddressFamily family;
  private final @Nullable Address[] slots = new Address[SLOTS];
  private final byte[] wanted;
  private final byte[] found;

  public AddressCache(AddressFamily family) {
    this.family = family;
    wanted = new byte[family.addressLength()];
    found = new byte[family.addressLength()];
  }

  public Address read(ByteBuffer from, int at) {
    from.get(at, wanted);
    int slot = ((Arrays.hashCode(wanted) * 0x9e37_79b9) >>> 16) & (SLOTS - 1);
    Address address = slots[slot];
    if (address != null) {
      address.write(found, 0);
      if (Arrays.equals(wanted, found)) {
        return address;
      }
    }
    address = Address.read(family, wanted, 0);
    slots[slot] = address;
    return address;
  }
}
