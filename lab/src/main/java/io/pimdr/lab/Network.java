package io.pimdr.lab;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.linux.LinkMonitor;
import io.pimdr.linux.internal.Namespaces;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Set;
import java.util.function.IntFunction;

/**
 * Two bridges in a namespace of their own, and a namespace for each host. Nothing leads outside.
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

  /** Makes a host, unless it is there. */
  void add(Host host) {
    if (hosts.add(host)) {
      sandbox.addNamespace(host.name());
      ip(host, "link set lo up");
      if (host != Host.SOURCE) {
        plugIntoLan(host);
      }
      if (host != Host.RECEIVER && host != Host.PEER) {
        plug(host, UPSTREAM, "core", upstreamAddress(host));
      } else if (family == AddressFamily.IPV4) {
        ip(host, "route add default dev " + LAN); // For a kernel that checks the reverse path.
      }
    }
  }

  void plugIntoLan(Host host) {
    plug(host, LAN, "lan", address(host));
  }

  /** Cuts a host off at the bridge, or lets it back. It keeps its carrier, so it cannot tell. */
  void setCut(Host host, boolean cut) {
    ip(SWITCH, "link set lan-" + host + (cut ? " nomaster" : " master lan"));
  }

  void ip(Host host, String... commands) {
    ip(host.name(), commands);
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
    ip(
        host,
        "link set " + link + " addrgenmode none",
        "link set " + link + " up",
        "address add " + prefixed(address) + " dev " + link + pick("", " nodad"));
  }

  private void ip(String host, String... commands) {
    Path batch = sandbox.write("ip.batch", String.join("\n", commands) + "\n");
    sandbox.run("ip", "-n", sandbox.namespace(host), "-batch", batch.toString());
  }

  private String pick(String ipv4, String ipv6) {
    return family == AddressFamily.IPV4 ? ipv4 : ipv6;
  }
}
