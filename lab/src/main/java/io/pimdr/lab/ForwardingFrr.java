package io.pimdr.lab;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.PimCodec;
import io.pimdr.linux.internal.ControlSender;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * FRR 10 as a last-hop router in a guest, for IPv4. What it believes is read from its log, since
 * vtysh would stall the guest for longer than BFD allows.
 */
final class ForwardingFrr implements Contender {
  /** In FRR's upstream subnet, which leaves out the source, or FRR would be its first hop too. */
  private static final Address UPSTREAM_ROUTER = Address.parse("198.51.100.14");

  private final Network network;
  private final Host host;
  private final Guest guest;
  private final Path packages = Guest.unpack("frr");
  private final Child mgmtd;
  private final Child zebra;
  private final Child bfdd;
  private final Child pimd;

  ForwardingFrr(Network network, Host host, int priority, @Nullable Duration bfdInterval) {
    this.network = network;
    this.host = host;
    guest = network.boot(host);
    guest.run("install", "-d", "-o", "frr", "-g", "frr", "/run/frr", "/var/lib/frr");
    network.ip(
        host,
        "address flush dev " + Network.UPSTREAM,
        "address add " + network.upstreamAddress(host) + "/28 dev " + Network.UPSTREAM);
    addRoute(200);
    mgmtd = start("mgmtd"); // Without it, zebra spins.
    zebra = start("zebra");
    bfdd =
        start(
            "bfdd",
            "-f",
            config(bfdInterval == null ? "" : "debug bfd peer\n" + Frr.bfdProfile(bfdInterval)));
    pimd =
        start(
            "pimd",
            "-f",
            config(
                """
            debug pim events
            router pim
             rp %s 239.0.0.0/8
            interface %s
             ip pim
            interface %s
             ip pim
             ip pim hello %d %d
             ip pim drpriority %d
             ip igmp
             ip igmp query-max-response-time %d
            %s
            """
                    .formatted(
                        network.upstreamAddress(Host.SOURCE),
                        Network.UPSTREAM,
                        Network.LAN,
                        LastHop.HELLO_PERIOD.toSeconds(),
                        LastHop.HOLDTIME.toSeconds(),
                        priority,
                        Querier.RESPONSE_TIME.toMillis() / 100,
                        bfdInterval == null ? "" : " ip pim bfd profile lab")));
    meetUpstreamRouter();
  }

  /** Adds a route to the source and the RP. zebra reads a distance from a metric's top byte. */
  void addRoute(long distance) {
    network.ip(
        host,
        "route add %s via %s metric %d"
            .formatted(network.upstreamAddress(Host.SOURCE), UPSTREAM_ROUTER, distance << 24));
  }

  @Override
  public Host host() {
    return host;
  }

  @Override
  public boolean namesDr(Host dr) {
    return pimd.last("DR was .* on interface " + Network.LAN)
        .contains(" now is " + network.address(dr) + " ");
  }

  @Override
  public boolean bfdIsUp(Host peer) {
    return bfdd.last("state-change: .*peer:\\Q" + network.address(peer) + " ").contains("-> up");
  }

  /** It prepares nothing as a backup. */
  @Override
  public boolean isReady() {
    return true;
  }

  boolean lostByBfd(Host neighbor) {
    return pimd.last("NEIGHBOR (UP|DOWN): neighbor \\Q" + network.address(neighbor) + " ")
        .contains("BFD");
  }

  /** zebra goes last, so that pimd can say goodbye. */
  @Override
  public void stop() {
    pimd.terminate();
    bfdd.terminate();
    pimd.exitStatus();
    zebra.terminate();
    mgmtd.terminate();
  }

  @Override
  public void crash() {
    List.of(pimd, bfdd, zebra, mgmtd).forEach(Child::kill);
  }

  @Override
  public boolean isRunning() {
    return List.of(pimd, bfdd, zebra, mgmtd).stream().anyMatch(Child::isAlive);
  }

  /** FRR joins only through a PIM neighbour, so the lab says Hello for one. The core floods. */
  private void meetUpstreamRouter() {
    AddressFamily family = network.family();
    byte[] hello =
        PimCodec.encode(Hello.of(family, List.of(new Holdtime(Holdtime.FOREVER))), UPSTREAM_ROUTER);
    try (ControlSender sender =
        network.open(Host.SOURCE, Network.UPSTREAM, index -> new ControlSender(family, index))) {
      Wait.until(
          "FRR has a neighbour upstream",
          () ->
              sender.sendPim(UPSTREAM_ROUTER, hello, hello.length)
                  && pimd.said("NEIGHBOR UP: neighbor " + UPSTREAM_ROUTER));
    }
  }

  private String config(String text) {
    return network.sandbox().writeNew("frr.conf", "log timestamp precision 3\n" + text).toString();
  }

  /** Through its own loader, since it needs a newer C library than the host may have. */
  private Child start(String daemon, String... options) {
    Path libraries = packages.resolve("usr/lib/x86_64-linux-gnu");
    List<String> command = new ArrayList<>();
    command.add(libraries.resolve("ld-linux-x86-64.so.2").toString());
    command.addAll(List.of("--library-path", libraries + ":" + libraries.resolve("frr")));
    command.add(packages.resolve("usr/lib/frr/" + daemon).toString());
    command.addAll(List.of("-P", "0", "--log", "stdout"));
    command.addAll(List.of(options));
    Child child = guest.start(host + "-" + daemon, command);
    Wait.until(daemon + " starts", () -> child.said(" starting: "));
    return child;
  }
}
