package io.pimdr.lab;

import java.time.Duration;

/** The LAN's IGMPv3 or MLDv2 querier: a Linux bridge, at a lower address than any FRR. */
final class Querier {
  static final Duration RESPONSE_TIME = Duration.ofSeconds(1);

  private Querier() {}

  /**
   * Call it once the routers agree. A starting FRR is DR for a moment, and if a report comes then,
   * it forwards that ASM group for good.
   */
  static void start(Network network, Duration interval) {
    network.add(Host.QUERIER);
    // It hears nothing, so that no router's query changes the terms of a comparison.
    network.ip(Network.SWITCH, "link set lan-QUERIER type bridge_slave mcast_flood off");
    String timers =
        "mcast_query_interval %1$d mcast_startup_query_interval %1$d mcast_query_response_interval %2$d"
            .formatted(interval.toMillis() / 10, RESPONSE_TIME.toMillis() / 10);
    network.ip(
        Host.QUERIER,
        "address flush dev " + Network.LAN,
        "link add switch type bridge mcast_igmp_version 3 mcast_mld_version 2 " + timers,
        "link set switch addrgenmode none",
        "link set " + Network.LAN + " master switch",
        "address add " + network.prefixed(network.address(Host.QUERIER)) + " dev switch",
        "link set switch up",
        "link set switch type bridge mcast_query_use_ifaddr 1 mcast_querier 1");
  }
}
