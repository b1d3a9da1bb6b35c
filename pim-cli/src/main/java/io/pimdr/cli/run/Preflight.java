package io.pimdr.cli.run;

import io.pimdr.cli.BadInputException;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.linux.Link;
import io.pimdr.linux.LinkMonitor;
import io.pimdr.linux.LinuxException;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Holds a configuration against the machine, and says what to do about anything missing. */
final class Preflight {
  private Preflight() {}

  static void checkPlatform() {
    String system = System.getProperty("os.name") + " on " + System.getProperty("os.arch");
    if (!Set.of("Linux on amd64", "Linux on aarch64").contains(system)) {
      throw new BadInputException(
          "run needs Linux on amd64 or aarch64, and this is " + system + "; try simulate");
    }
  }

  static AddressChoice check(RunConfig config, LinkMonitor links) {
    Link lan = find(config, "interface", config.lan(), links);
    config.upstream().ifPresent(name -> find(config, "upstream", name, links));
    return chooseAddress(config, lan);
  }

  /** With nothing in the file to show the family, IPv4 is preferred. */
  static AddressChoice chooseAddress(RunConfig config, Link lan) {
    Optional<InterfaceAddresses> configured = config.settings().addresses();
    return config
        .family()
        .map(Stream::of)
        .orElse(Stream.of(AddressFamily.values()))
        .map(family -> new AddressChoice(family, configured))
        .filter(choice -> choice.isPossibleOn(lan))
        .findFirst()
        .orElseThrow(() -> noAddress(config, lan));
  }

  static BadInputException explain(LinuxException failure) {
    String advice = "";
    if (failure.isDenied()) {
      advice = "; raw sockets need CAP_NET_RAW, so run it with sudo or grant that capability";
    } else if (failure.isInUse()) {
      advice = "; stop the other BFD speaker on this interface, or take bfd out of the file";
    }
    return new BadInputException(failure.getMessage() + advice, failure);
  }

  private static Link find(RunConfig config, String key, String name, LinkMonitor links) {
    return links
        .find(name)
        .orElseThrow(
            () ->
                config.error(
                    key,
                    "there is no interface %s; this network namespace has %s"
                        .formatted(name, String.join(", ", links.names()))));
  }

  private static BadInputException noAddress(RunConfig config, Link lan) {
    boolean ipv6 = config.family().equals(Optional.of(AddressFamily.IPV6));
    Optional<Address> named = config.settings().addresses().map(InterfaceAddresses::primary);
    String missing =
        named
            .map(address -> "does not have the address " + address)
            .orElse(
                ipv6
                    ? "has no IPv6 link-local address"
                    : config.family().isPresent() ? "has no IPv4 address" : "has no address");
    String example = named.map(Address::toString).orElse(ipv6 ? "fe80::1" : "192.0.2.1");
    return config.error(
        named.isPresent() ? "address" : "interface",
        "%1$s %2$s; %3$sadd one, as in: ip address add %4$s/%5$d dev %1$s"
            .formatted(
                lan.name(),
                missing,
                lan.up() ? "" : "it is down, so bring it up and ",
                example,
                ipv6 ? 64 : 24));
  }
}
