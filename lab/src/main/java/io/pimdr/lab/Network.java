package io.pimdr.lab;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.linux.LinkMonitor;
import io.pimdr.linux.internal.Namespaces;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntFunction;

/**
 * Two bridges in a namespace of their own, and a namespace or a guest for each host. Nothing leads
 * outside.
 *
 * <pre>
 * SOURCE --- core --- up0 [A, B, C] eth0 --- lan --- RECEIVER, PEER
 * </pre>
 */
final class Network {
  static final String SWITCH = "switch";
  static final String LAN = "eth0";
  static final String UPSTREAM = "up0";

  private final Sandbox sandbox;
  private final AddressFamily family;
  private final Set<Host> hosts = EnumSet.noneOf(Host.class);
  private final Map<Host, Guest> guests = new EnumMap<>(Host.class);

  Network(Sandbox sandbox, AddressFamily family) {
    this.sandbox = sandbox;
    this.family = family;
    sandbox.addNamespace(SWITCH);
    ip(
        SWITCH,
        "link add lan up type bridge mcast_snooping 0",
        "link add core up type bridge mcast_snooping 0");
  }

  Sandbox sandbox() {
    return sandbox;
  }

  AddressFamily family() {
    return family;
  }

  Address address(Host host) {
    return lanAddress(host.number());
  }

  Address lanAddress(int number) {
    return Address.parse(pick("192.0.2.", "fe80::") + number);
  }

  Address upstreamAddress(Host host) {
    return Address.parse(pick("198.51.100.", "2001:db8::") + host.number());
  }

  /** Returns an address with its prefix length, as {@code ip address} takes it. */
  String prefixed(Address address) {
    return address + pick("/24", "/64");
  }

  /** Returns the nth flow. Even ones are SSM, and odd ones ASM. */
  Flow flow(int n) {
    return n % 2 == 0
        ? Flow.of(
            upstreamAddress(Host.SOURCE), Address.parse(pick("232.1.1.", "ff3e::8000:") + (n + 1)))
        : Flow.anySource(Address.parse(pick("239.1.1.", "ff1e::") + (n + 1)));
  }

  /** Returns up to 65,280 SSM channels. */
  List<Flow> channels(int count) {
    byte[] group = new byte[family.addressLength()];
    flow(0).group().write(group, 0);
    List<Flow> channels = new ArrayList<>();
    for (int n = 0; n < count; n++) {
      group[group.length - 2] = (byte) (1 + n / 256);
      group[group.length - 1] = (byte) n;
      channels.add(Flow.of(flow(0).source(), Address.read(family, group, 0)));
    }
    return channels;
  }

  /** Makes a host, unless it is there. */
  void add(Host host) {
    if (hosts.add(host)) {
      sandbox.addNamespace(host.name());
      ip(host, "link set lo up");
      if (host != Host.SOURCE) {
        plugIntoLan(host);
      }
      if (host != Host.RECEIVER && host != Host.PEER && host != Host.QUERIER) {
        plug(host, UPSTREAM, "core", upstreamAddress(host));
      } else if (family == AddressFamily.IPV4) {
        ip(host, "route add default dev " + LAN); // For a kernel that checks the reverse path.
      }
    }
  }

  /** Makes a host that is a guest with both links, unless it is there. */
  Guest boot(Host host) {
    if (hosts.add(host)) {
      ip(
          SWITCH,
          "tuntap add lan-" + host + " mode tap",
          "tuntap add core-" + host + " mode tap",
          "link set lan-" + host + " master lan up",
          "link set core-" + host + " master core up",
          // Or two FRRs would be PIM neighbours upstream too.
          "link set core-" + host + " type bridge_slave isolated on");
      guests.put(host, new Guest(sandbox, host, family, List.of("lan-" + host, "core-" + host)));
      ip(host, "link set eth1 name " + UPSTREAM);
      configure(host, LAN, address(host));
      configure(host, UPSTREAM, upstreamAddress(host));
    }
    return Objects.requireNonNull(guests.get(host), () -> host + " is a namespace");
  }

  /** Starts a process in a host of either kind. */
  Child start(String name, Host host, List<String> command) {
    add(host);
    Guest guest = guests.get(host);
    return guest == null ? sandbox.start(name, host.name(), command) : guest.start(name, command);
  }

  void plugIntoLan(Host host) {
    plug(host, LAN, "lan", address(host));
  }

  /** Cuts a host off at the bridge, or lets it back. It keeps its carrier, so it cannot tell. */
  void setCut(Host host, boolean cut) {
    ip(SWITCH, "link set lan-" + host + (cut ? " nomaster" : " master lan"));
  }

  /** The same on the upstream side. */
  void setBlackhole(Host host, boolean cut) {
    ip(SWITCH, "link set core-" + host + (cut ? " nomaster" : " master core"));
  }

  void ip(Host host, String... commands) {
    Guest guest = guests.get(host);
    if (guest == null) {
      ip(host.name(), commands);
    } else {
      guest.run("ip", "-batch", batch(commands));
    }
  }

  void setUplink(Host host, boolean up) {
    ip(host, "link set " + UPSTREAM + (up ? " up" : " down"));
    if (up && family == AddressFamily.IPV6) { // The kernel dropped its address with the link.
      configure(host, UPSTREAM, upstreamAddress(host));
    }
  }

  /** Opens sockets in a host, given the index of one of its interfaces. */
  <T> T open(Host host, String link, IntFunction<T> opener) {
    add(host);
    return Namespaces.call(
        sandbox.namespace(host.name()),
        () -> {
          try (LinkMonitor links = new LinkMonitor()) {
            return opener.apply(links.find(link).orElseThrow().index());
          }
        });
  }

  private void plug(Host host, String link, String bridge, Address address) {
    String port = bridge + "-" + host;
    String inside = sandbox.namespace(host.name());
    ip(
        SWITCH,
        "link add " + port + " type veth peer name " + link + " netns " + inside,
        "link set " + port + " master " + bridge + " up");
    configure(host, link, address);
  }

  private void configure(Host host, String link, Address address) {
    boolean hasIpv6 = family == AddressFamily.IPV6 || !guests.containsKey(host);
    ip(
        host,
        "link set " + link + (hasIpv6 ? " addrgenmode none" : ""),
        "link set " + link + " up",
        "address add " + prefixed(address) + " dev " + link + pick("", " nodad"));
  }

  void ip(String host, String... commands) {
    sandbox.run("ip", "-n", sandbox.namespace(host), "-batch", batch(commands));
  }

  private String batch(String... commands) {
    return sandbox.writeNew("ip.batch", String.join("\n", commands) + "\n").toString();
  }

  private String pick(String ipv4, String ipv6) {
    return family == AddressFamily.IPV4 ? ipv4 : ipv6;
  }
}
