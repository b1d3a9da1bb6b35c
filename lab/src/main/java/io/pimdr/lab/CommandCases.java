package io.pimdr.lab;

import static io.pimdr.lab.Host.A;
import static io.pimdr.lab.Host.B;

import io.pimdr.codec.Address;
import io.pimdr.codec.DiscardReason;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.BfdDiscriminator;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.PimCodec;
import io.pimdr.linux.internal.ControlSender;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;

/** How one {@code pim run} starts, stops and guards itself. */
final class CommandCases {
  private final Network network;
  private final Checks checks;

  CommandCases(Network network, Checks checks) {
    this.network = network;
    this.checks = checks;
  }

  void errors() {
    refused("a missing interface", Router.on(network, A).with("interface", "eth7"), "has lo, eth0");
    refused(
        "a missing address",
        Router.on(network, A).with("address", "'" + network.lanAddress(7) + "'"),
        "ip address add " + network.lanAddress(7));
    refused(
        "no CAP_NET_RAW",
        Router.on(network, A).under("setpriv", "--bounding-set=-net_raw", "--inh-caps=-net_raw"),
        "CAP_NET_RAW");
    network.ip(A, "address flush dev " + Network.LAN);
    refused("no address at all", Router.on(network, A), "ip address add");
  }

  void signals() {
    Router alone = Router.on(network, A).flows(2).start();
    checks.eventually("A is DR, alone", () -> alone.namesDr(A));
    alone.process().terminate();
    checks.check("SIGTERM: it exits 0", alone.process().exitStatus() == 0);
    checks.check("it said that it has no successor", alone.process().said("cannot drain"));

    // B has no upstream, so it never takes the flows, and A's drain would last a minute.
    try (Traffic traffic = new Traffic(network, 2)) {
      Router a =
          Router.on(network, A)
              .priority(9)
              .flows(2)
              .with("hello-period", "30s")
              .with("wait", "1s")
              .start();
      checks.eventually("A starts again, and forwards", () -> a.namesDr(A) && traffic.isClean());
      Router b = Router.on(network, B).with("wait", "7s").start();
      checks.eventually("B, which cannot forward, is BDR", () -> a.names(A, B));
      a.process().terminate();
      checks.eventually("SIGTERM: B is DR", () -> b.namesDr(B));
      checks.check("A goes on forwarding", traffic.isClean() && a.process().isAlive());
      a.process().terminate();
      checks.check("a second SIGTERM: it exits 0", a.process().exitStatus() == 0);
      checks.eventually("it said goodbye", () -> b.lost(A, "said goodbye"));
    }
  }

  /** RFC 5881 section 5: a TTL below 255 means that the packet has crossed a router. */
  void ttl() {
    Router a = Router.on(network, A).bfd(Duration.ofMillis(100), "").start();
    Address head = network.address(Host.PEER);
    Address group = network.family().allPimRouters();
    List<HelloOption> options = List.of(new Holdtime(Holdtime.FOREVER), new BfdDiscriminator(42));
    byte[] hello = PimCodec.encode(Hello.of(network.family(), options), head);
    // A multipoint head's packet: Up, discriminator 42, 3 x 10 s.
    byte[] up = HexFormat.of().parseHex("20c303180000002a00000000009896800000000000000000");
    try (ControlSender sender =
        network.open(Host.PEER, Network.LAN, index -> new ControlSender(network.family(), index))) {
      checks.eventually(
          "the lab poses as a neighbour with a BFD head",
          () -> sender.sendPim(head, hello, hello.length) && a.hasNeighbor(head));
      checks.eventually(
          "its BFD with TTL 254 is discarded",
          () ->
              sender.sendBfd(head, 49152, group, 254, up, up.length)
                  && a.process().said(DiscardReason.BFD_BAD_TTL.description()));
      checks.check("the session is not Up", !a.bfdIsUp(head));
      checks.eventually(
          "with TTL 255 it comes Up",
          () -> sender.sendBfd(head, 49152, group, 255, up, up.length) && a.bfdIsUp(head));
    }
  }

  private void refused(String what, Router.Setup setup, String advice) {
    Child router = setup.launch();
    int status = router.exitStatus();
    List<String> lines = router.lines("^(?!Picked up )");
    lines.forEach(checks::note);
    checks.check(
        what + ": one line that says what to do, and status 2",
        status == 2 && lines.size() == 1 && router.said(advice));
  }
}
