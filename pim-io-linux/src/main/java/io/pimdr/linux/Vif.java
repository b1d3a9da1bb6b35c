package io.pimdr.linux;

import io.pimdr.codec.Address;
import org.jspecify.annotations.Nullable;

/** An interface's place in a multicast routing table: what the kernel calls a virtual interface. */
final class Vif {
  final String name;
  final int number;
  int users;

  /** The index of the interface that the cache has at this number, or 0. */
  int index;

  @Nullable Link link;
  LinkMonitor.@Nullable Subscription subscription;

  Vif(String name, int number) {
    this.name = name;
    this.number = number;
  }

  boolean isOnLink(Address host) {
    return link != null && link.isOnLink(host);
  }

  int mtu() {
    return link == null ? Integer.MAX_VALUE : link.mtu();
  }

  boolean isUp() {
    return link != null && link.up();
  }
}
