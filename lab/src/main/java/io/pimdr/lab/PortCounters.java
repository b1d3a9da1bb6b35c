package io.pimdr.lab;

import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What each router puts on the LAN, as the switch counts it and whatever the router believes. */
final class PortCounters {
  private static final List<Host> ROUTERS = List.of(Host.A, Host.B, Host.C, Host.PEER, Host.PEER2);

  private final Sandbox sandbox;

  PortCounters(Network network) {
    sandbox = network.sandbox();
    StringBuilder rules = new StringBuilder("table bridge lab {\n chain in {\n");
    rules.append("  type filter hook prerouting priority 0\n");
    for (Host host : ROUTERS) {
      // An Assert begins with version 2 and type 5.
      rules.append(
          """
            iifname "lan-%1$s" udp dport %2$d counter comment "%1$s data"
            iifname "lan-%1$s" meta l4proto pim @th,0,8 0x25 counter comment "%1$s asserts"
          """
              .formatted(host, Traffic.PORT));
    }
    nft("-f", sandbox.write("counters.nft", rules + " }\n}\n").toString());
  }

  /** Returns the routers that forward anything over the next moment. */
  Set<Host> forwarders() {
    String before = read();
    Wait.sleep(Duration.ofMillis(200));
    String after = read();
    Set<Host> forwarders = EnumSet.noneOf(Host.class);
    ROUTERS.stream()
        .filter(host -> count(after, host + " data") > count(before, host + " data"))
        .forEach(forwarders::add);
    return forwarders;
  }

  long forwarded(Host host) {
    return count(read(), host + " data");
  }

  long asserts(Host host) {
    return count(read(), host + " asserts");
  }

  private String read() {
    return nft("list", "ruleset");
  }

  private String nft(String verb, String object) {
    return sandbox.run(
        "ip", "netns", "exec", sandbox.namespace(Network.SWITCH), "nft", verb, object);
  }

  private static long count(String listing, String name) {
    Matcher rule = Pattern.compile("packets (\\d+) .*\"" + name + "\"").matcher(listing);
    if (!rule.find()) {
      throw new LabFailure("nft lists no counter of " + name);
    }
    return Long.parseLong(rule.group(1));
  }
}
