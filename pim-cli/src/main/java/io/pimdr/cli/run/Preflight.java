package io.pimdr.cli.run;

import com.google.common.collect.HashMultimap;
import com.google.common.collect.SetMultimap;
import io.pimdr.cli.BadInputException;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.linux.Link;
import io.pimdr.linux.LinkMonitor;
import io.pimdr.linux.LinuxException;
import io.pimdr.linux.MulticastRouting;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Holds a configuration against the machine, and says what to do about anything missing. */
final class Preflight {
  private static final int NAMES_SHOWN = 20;

  private Preflight() {}

  static void checkPlatform() {
    String system = System.getProperty("os.name") + " on " + System.getProperty("os.arch");
    if (!Set.of("Linux on amd64", "Linux on aarch64").contains(system)) {
      throw new BadInputException(
          "run needs Linux on amd64 or aarch64, and this is " + system + "; try simulate");
    }
  }

  /**
   * Returns a plan for each interface.
   *
   * @param running those that have been checked before, and whose links may since have gone
   */
  static List<Plan> check(RunConfig config, LinkMonitor links, Set<Plan.Key> running) {
    return check(config, links::find, links.names(), running);
  }

  static List<Plan> check(
      RunConfig config,
      Function<String, Optional<Link>> links,
      List<String> names,
      Set<Plan.Key> running) {
    Map<Plan.Key, Plan> plans = new LinkedHashMap<>();
    for (InterfaceConfig each : config.interfaces()) {
      AddressChoice choice =
          choices(each)
              .filter(known -> running.contains(new Plan.Key(each.lan(), known.family())))
              .min(Comparator.comparing(known -> isNamed(config, each.lan(), known.family())))
              .orElseGet(() -> checkLinks(each, config.listed(), links, names));
      Plan plan = new Plan(each, choice, each.pim(choice.family()));
      Plan first = plans.put(plan.key(), plan);
      if (first != null) {
        throw each.keys()
            .own()
            .node()
            .error(
                "%s is already given on line %d; keep one, or give each its family"
                    .formatted(plan.key(), first.config().keys().own().node().line()));
      }
    }
    checkKernelLimit(plans.values());
    return List.copyOf(plans.values());
  }

  /** A running interface keeps its plane. */
  static void checkChange(InterfaceConfig running, InterfaceConfig next) {
    boolean sameUpstream = running.upstream().equals(next.upstream());
    if (!sameUpstream || running.forwarding() != next.forwarding()) {
      String key = sameUpstream ? "forwarding" : "upstream";
      throw next.error(
          key,
          "'%s' of %s cannot change while it runs; ".formatted(key, next.lan())
              + "stop and start the router, or reload once without that interface");
    }
  }

  private static boolean isNamed(RunConfig config, String lan, AddressFamily family) {
    return config.interfaces().stream()
        .anyMatch(each -> each.lan().equals(lan) && each.family().equals(Optional.of(family)));
  }

  /** With nothing in the file to show the family, IPv4 is preferred. */
  private static Stream<AddressChoice> choices(InterfaceConfig config) {
    return config
        .family()
        .map(Stream::of)
        .orElse(Stream.of(AddressFamily.values()))
        .map(family -> new AddressChoice(family, config.settings().addresses()));
  }

  /** In a list, a link that is down may have no address yet: it must not keep the others down. */
  private static AddressChoice checkLinks(
      InterfaceConfig config,
      boolean listed,
      Function<String, Optional<Link>> links,
      List<String> names) {
    Link lan =
        links
            .apply(config.lan())
            .orElseThrow(() -> missing(config, "interface", config.lan(), names));
    Optional<String> upstream = config.upstream();
    if (upstream.isPresent() && links.apply(upstream.get()).isEmpty()) {
      throw missing(config, "upstream", upstream.get(), names);
    }
    boolean canWait = listed && !lan.up() && config.family().isPresent();
    return choices(config)
        .filter(choice -> canWait || choice.isPossibleOn(lan))
        .findFirst()
        .orElseThrow(() -> noAddress(config, lan));
  }

  private static void checkKernelLimit(Collection<Plan> plans) {
    SetMultimap<AddressFamily, String> used = HashMultimap.create();
    for (Plan plan : plans) {
      InterfaceConfig config = plan.config();
      if (config.forwarding() == InterfaceConfig.Forwarding.KERNEL
          && config.upstream().isPresent()) {
        Set<String> names = used.get(plan.key().family());
        names.addAll(List.of(config.lan(), config.upstream().get()));
        if (names.size() > MulticastRouting.KERNEL_INTERFACES) {
          throw config.error(
              "interface",
              plan.key()
                  + " is one too many: the kernel's multicast routing takes "
                  + MulticastRouting.KERNEL_INTERFACES
                  + " interfaces in each family, upstream ones included; use forwarding: relay"
                  + " for the rest, or another network namespace");
        }
      }
    }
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

  private static BadInputException missing(
      InterfaceConfig config, String key, String name, List<String> names) {
    String some = names.stream().limit(NAMES_SHOWN).collect(Collectors.joining(", "));
    return config.error(
        key,
        "there is no interface %s; this network namespace has %s%s"
            .formatted(name, some, names.size() > NAMES_SHOWN ? " and more" : ""));
  }

  private static BadInputException noAddress(InterfaceConfig config, Link lan) {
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
