package io.pimdr.linux;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The interfaces and their addresses, as rtnetlink(7) messages describe them. */
final class LinkTable {
  static final int HEADER = 16;

  private static final int NLMSG_ERROR = 2;
  private static final int NLMSG_DONE = 3;
  private static final int RTM_NEWLINK = 16;
  private static final int RTM_DELLINK = 17;
  private static final int RTM_NEWADDR = 20;
  private static final int RTM_DELADDR = 21;
  private static final int IFLA_IFNAME = 3;
  private static final int IFLA_MTU = 4;
  private static final int IFA_ADDRESS = 1;
  private static final int IFA_LOCAL = 2;
  private static final int IFA_CACHEINFO = 6;
  private static final int RT_SCOPE_LINK = 253;
  private static final int NLM_F_MULTI = 2;
  private static final int IFF_UP_AND_RUNNING = 0x41;
  private static final int IFA_F_TENTATIVE = 0x40;

  private final Map<Integer, Link> links = new TreeMap<>();
  private final Map<String, Link> byName = new HashMap<>();
  private final Set<String> changed = new LinkedHashSet<>();

  /** When each address was made, by the kernel's clock, in hundredths of a second. */
  private final Map<Made, Integer> created = new HashMap<>();

  private record Made(int index, Address address) {}

  Optional<Link> find(String name) {
    return Optional.ofNullable(byName.get(name));
  }

  /** Returns the names of the interfaces that have changed since the last call. */
  Set<String> takeChanged() {
    Set<String> names = new LinkedHashSet<>(changed);
    changed.clear();
    return names;
  }

  Collection<Link> links() {
    return links.values();
  }

  /** Takes one datagram of messages, and returns whether it ends a dump. */
  boolean apply(ByteBuffer datagram) {
    boolean done = false;
    for (int at = 0; at + HEADER <= datagram.limit(); at += align(datagram.getInt(at))) {
      ByteBuffer body =
          datagram.slice(at + HEADER, datagram.getInt(at) - HEADER).order(datagram.order());
      int type = datagram.getShort(at + 4);
      switch (type) {
        case RTM_NEWLINK, RTM_DELLINK -> link(body, type == RTM_NEWLINK);
        case RTM_NEWADDR, RTM_DELADDR ->
            address(body, type == RTM_NEWADDR, (datagram.getShort(at + 6) & NLM_F_MULTI) != 0);
        case NLMSG_DONE, NLMSG_ERROR -> done = true;
        default -> {}
      }
    }
    return done;
  }

  /** Reads a struct ifinfomsg and its attributes. */
  private void link(ByteBuffer body, boolean present) {
    if (body.get(0) != 0) {
      return; // About its place in a bridge, and not the interface itself.
    }
    int index = body.getInt(4);
    ByteBuffer name = attribute(body, 16, IFLA_IFNAME);
    ByteBuffer mtu = attribute(body, 16, IFLA_MTU);
    if (!present) {
      forget(index);
      created.keySet().removeIf(made -> made.index == index);
    } else if (name != null && mtu != null) {
      Link old = links.get(index);
      put(
          new Link(
              UTF_8.decode(name.limit(name.limit() - 1)).toString(),
              index,
              (body.getInt(8) & IFF_UP_AND_RUNNING) == IFF_UP_AND_RUNNING,
              mtu.getInt(0),
              old == null ? List.of() : old.addresses()));
    }
  }

  /** Reads a struct ifaddrmsg and its attributes. */
  private void address(ByteBuffer body, boolean present, boolean dumped) {
    Link link = links.get(body.getInt(4));
    // Where there are both, IFA_ADDRESS is the far end of a point-to-point link.
    ByteBuffer local = attribute(body, 8, IFA_LOCAL);
    ByteBuffer value = local != null ? local : attribute(body, 8, IFA_ADDRESS);
    if (link == null || value == null || (value.limit() != 4 && value.limit() != 16)) {
      return;
    }
    byte[] bytes = new byte[value.limit()];
    value.get(0, bytes);
    Link.Assigned assigned =
        new Link.Assigned(
            Address.read(bytes.length == 4 ? AddressFamily.IPV4 : AddressFamily.IPV6, bytes, 0),
            body.get(1) & 0xff,
            (body.get(2) & IFA_F_TENTATIVE) != 0,
            (body.get(3) & 0xff) >= RT_SCOPE_LINK);
    Made made = new Made(link.index(), assigned.address());
    ByteBuffer times = attribute(body, 8, IFA_CACHEINFO);
    created.compute(made, (key, old) -> present && times != null ? times.getInt(8) : null);
    Predicate<Link.Assigned> same =
        old ->
            old.address().equals(assigned.address())
                && old.prefixLength() == assigned.prefixLength();
    List<Link.Assigned> addresses = new ArrayList<>(link.addresses());
    if (!present) {
      addresses.removeIf(same);
    } else if (addresses.stream().anyMatch(same)) {
      addresses.replaceAll(old -> same.test(old) ? assigned : old);
    } else if (dumped && bytes.length == 16) {
      addresses.add(0, assigned); // Made in the same hundredth, the one listed later is older.
    } else {
      addresses.add(assigned);
    }
    // A dump is not in order of age: IPv4 lists the narrowest scope first, and IPv6 the newest.
    addresses.sort(Comparator.comparingLong(each -> createdAt(link, each)));
    put(new Link(link.name(), link.index(), link.up(), link.mtu(), addresses));
  }

  private long createdAt(Link link, Link.Assigned assigned) {
    return Integer.toUnsignedLong(
        created.getOrDefault(new Made(link.index(), assigned.address()), 0));
  }

  private void put(Link link) {
    forget(link.index());
    links.put(link.index(), link);
    byName.put(link.name(), link);
    changed.add(link.name());
  }

  private void forget(int index) {
    Link old = links.remove(index);
    if (old != null) {
      byName.remove(old.name(), old);
      changed.add(old.name());
    }
  }

  private static @Nullable ByteBuffer attribute(ByteBuffer body, int first, int type) {
    for (int at = first; at + 4 <= body.limit(); at += align(body.getChar(at))) {
      if (body.getChar(at + 2) == type) {
        return body.slice(at + 4, body.getChar(at) - 4).order(body.order());
      }
    }
    return null;
  }

  private static int align(int length) {
    return (length + 3) & ~3;
  }
}
