package io.pimdr.linux;

import io.pimdr.codec.Address;
import java.util.List;

/**
 * A network interface at one moment.
 *
 * @param name such as eth0
 * @param index the kernel's number for it, which changes if it is deleted and made again
 * @param up whether it is enabled and has a carrier
 * @param mtu its largest IP packet
 * @param addresses of both families, oldest first
 */
public record Link(String name, int index, boolean up, int mtu, List<Assigned> addresses) {
  /**
   * An address of an interface.
   *
   * @param address the address
   * @param prefixLength of its subnet
   * @param tentative whether it has yet to pass duplicate address detection
   * @param linkScope whether the kernel holds it to be valid on this link alone
   */
  public record Assigned(Address address, int prefixLength, boolean tentative, boolean linkScope) {}

  /** Copies the list. */
  public Link {
    addresses = List.copyOf(addresses);
  }

  /** {@return whether a host with this address would be on this link} */
  public boolean isOnLink(Address host) {
    for (int i = 0; i < addresses.size(); i++) {
      Assigned ours = addresses.get(i);
      if (ours.address.family() == host.family()
          && ours.address.sharesPrefix(host, ours.prefixLength)) {
        return true;
      }
    }
    return false;
  }
}
