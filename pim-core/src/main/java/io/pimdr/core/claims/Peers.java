package io.pimdr.core.claims;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.ClaimsPacket.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The neighbours that make claims. The neighbour limit holds for them. */
final class Peers {
  private final List<Peer> all = new ArrayList<>(0);

  List<Peer> all() {
    return all;
  }

  Set<Address> addresses() {
    return all.stream().map(peer -> peer.address).collect(Collectors.toSet());
  }

  boolean isEmpty() {
    return all.isEmpty();
  }

  @Nullable Peer get(@Nullable Address router) {
    for (int i = 0; i < all.size(); i++) {
      if (all.get(i).address.equals(router)) {
        return all.get(i);
      }
    }
    return null;
  }

  void owe(int slot) {
    all.forEach(peer -> peer.owe(slot));
  }

  void owe(Flow flow, Kind kind) {
    all.forEach(peer -> peer.owe(flow, kind));
  }

  void owePacket() {
    all.forEach(peer -> peer.packetDue = true);
  }
}
