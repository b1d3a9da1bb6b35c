package io.pimdr.lab;

import static io.pimdr.lab.Host.A;
import static io.pimdr.lab.Host.B;
import static io.pimdr.lab.Host.PEER;

import io.pimdr.codec.Address;
import io.pimdr.codec.Assert;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.DiscardReason;
import io.pimdr.codec.Flow;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.PimCodec;
import io.pimdr.linux.internal.ControlSender;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** Our routers beside other implementations, each side asked what it believes. */
final class PeerCases {
  static final String POINT_TO_POINT = ", mode: point-to-point";

  private static final String KEY = "lab-secret";
  private static final int CHANNELS = 100;

  private final Network network;
  private final Checks checks;
  private final Duration bfdInterval;

  PeerCases(Network network, Checks checks, Duration bfdInterval) {
    this.network = network;
    this.checks = checks;
    this.bfdInterval = bfdInterval;
  }

  void frrElection() {
    Router a = Router.on(network, A).priority(10).start();
    Router b = Router.on(network, B).priority(20).start();
    checks.eventually("A and B agree on a DR", () -> a.names(B, A) || a.names(A, B));
    b.process().terminate();
    checks.eventually("B leaves, so A is DR", () -> !b.process().isAlive() && a.namesDr(A));
    Router better = Router.on(network, B).priority(20).start();
    checks.eventually(
        "B returns with a better priority, and A stays DR",
        () -> a.names(A, B) && better.names(A, B) && a.isSticky());

    Frr frr = new Frr(network, null, List.of());
    Address peer = network.address(PEER);
    checks.eventually(
        "FRR joins, and is adjacent to both",
        () ->
            frr.hasNeighbor(A)
                && frr.hasNeighbor(B)
                && a.hasNeighbor(peer)
                && better.hasNeighbor(peer));
    Predicate<Host> allName = dr -> frr.namesDr(dr) && a.namesDr(dr) && better.namesDr(dr);
    checks.eventually(
        "we fall back to RFC 7761, and all three name B",
        () -> allName.test(B) && !a.isSticky() && !better.isSticky());
    frr.configureInterface("ip pim drpriority 4000000000");
    checks.eventually("FRR at priority 4000000000: all name FRR", () -> allName.test(PEER));
    frr.configureInterface("ip pim drpriority 19");
    checks.eventually("FRR at 19: all name B", () -> allName.test(B));
    frr.configureInterface("ip pim drpriority 20");
    checks.eventually("FRR at 20, with the higher address: all name FRR", () -> allName.test(PEER));
    frr.configureInterface("ip pim drpriority 1");
    checks.eventually("FRR at 1: all name B", () -> allName.test(B));

    frr.configureInterface("no ip pim");
    checks.eventually("FRR says goodbye, and we hear it", () -> a.lost(PEER, "said goodbye"));
    checks.eventually(
        "we are sticky again, with the same DR",
        () -> a.isSticky() && better.isSticky() && a.names(B, A) && better.names(B, A));
    a.process().kill();
    Router best = Router.on(network, A).priority(100).start();
    checks.eventually(
        "A returns with the best priority, and B stays DR",
        () -> best.names(B, A) && better.names(B, A));
  }

  /** Our holdtime is 105 s here, so only a goodbye can end the adjacency in time. */
  void frrGoodbye() {
    Frr frr = new Frr(network, null, List.of());
    Router a = Router.on(network, A).priority(10).with("hello-period", "30s").start();
    checks.eventually("both name A", () -> frr.namesDr(A) && a.namesDr(A) && !a.isSticky());
    a.process().terminate();
    checks.check("A drains to FRR, and exits 0", a.process().exitStatus() == 0);
    checks.eventually(
        "FRR hears our goodbye, and is DR", () -> !frr.hasNeighbor(A) && frr.namesDr(PEER));
  }

  /** FRR keeps an entry for each flow that it hears an Assert for, with no timer. */
  void frrState() {
    Frr frr = new Frr(network, null, List.of());
    Router a = Router.on(network, A).priority(20).learning().start();
    Router b = Router.on(network, B).priority(10).learning().start();
    checks.eventually(
        "all three name A",
        () -> frr.namesDr(A) && frr.hasNeighbor(B) && a.names(A, B) && b.names(A, B));
    network.add(Host.RECEIVER);
    String receiver = network.sandbox().namespace(Host.RECEIVER.name());
    String room = "echo " + CHANNELS + " >/proc/sys/net/ipv4/igmp_max_memberships";
    network.sandbox().run("ip", "netns", "exec", receiver, "sh", "-c", room);
    Router back;
    try (Traffic traffic = new Traffic(network, CHANNELS, Duration.ofMillis(20))) {
      Predicate<Router> serves = router -> router.forwarding() >= CHANNELS && traffic.isClean();
      checks.eventually("100 channels come, and A forwards them", () -> serves.test(a));
      a.process().terminate();
      checks.check("A drains, and exits 0", a.process().exitStatus() == 0);
      checks.eventually("B forwards them", () -> serves.test(b));
      back = Router.on(network, A).priority(20).learning().start();
      checks.eventually(
          "A returns, and takes them back", () -> serves.test(back) && b.forwarding() == 0);
    }
    checks.eventually("the channels go", () -> back.forwarding() == 0);
    Set<String> left = frr.groups();
    checks.check("FRR has entries for " + left.size() + " of them", left.isEmpty());

    Flow flow = network.flow(0);
    Address from = network.address(B);
    byte[] assertion = PimCodec.encode(Assert.of(flow, new AssertMetric(false, 1, 1)), from);
    try (ControlSender sender =
        network.open(B, Network.LAN, index -> new ControlSender(network.family(), index))) {
      checks.eventually(
          "an Assert from the lab does give it one",
          () ->
              sender.sendPim(from, assertion, assertion.length)
                  && frr.groups().contains(flow.group().toString()));
    }
  }

  void birdKeyed() {
    bird("keyed sha1", "keyed-sha1");
  }

  void birdMeticulous() {
    bird("meticulous keyed sha1", "meticulous-keyed-sha1");
  }

  private void bird(String theirs, String ours) {
    Router right = authenticated(A, ours, KEY);
    Router wrong = authenticated(B, ours, "not-" + KEY);
    String socket = startBird(theirs);
    Predicate<Host> birdIsUp =
        host ->
            network
                .sandbox()
                .run("birdc", "-s", socket, "show bfd sessions")
                .lines()
                .anyMatch(
                    row -> row.startsWith(network.address(host) + " ") && row.contains(" Up "));

    // BIRD has no PIM, and our sessions are with PIM neighbours, so the lab says Hello for it.
    Address bird = network.address(PEER);
    byte[] hello =
        PimCodec.encode(Hello.of(network.family(), List.of(new Holdtime(Holdtime.FOREVER))), bird);
    try (ControlSender sender =
        network.open(PEER, Network.LAN, index -> new ControlSender(network.family(), index))) {
      checks.eventually(
          "BIRD is a neighbour of A and B",
          () ->
              sender.sendPim(bird, hello, hello.length)
                  && right.hasNeighbor(bird)
                  && wrong.hasNeighbor(bird));
    }
    checks.eventually(
        "A has the key: " + theirs + " is Up on both sides",
        () -> right.bfdIsUp(PEER) && birdIsUp.test(A));
    // The notice is throttled, so it may name A and not the peer.
    checks.eventually(
        "B has a wrong key: it discards packets",
        () -> wrong.process().said(DiscardReason.BFD_AUTH_DIGEST.description()));
    Wait.sleep(Duration.ofSeconds(3));
    checks.check(
        "B's session is Up on neither side, and A's still is",
        !wrong.bfdIsUp(PEER) && !birdIsUp.test(B) && right.bfdIsUp(PEER) && birdIsUp.test(A));
  }

  private Router authenticated(Host host, String type, String key) {
    String authentication = ", authentication: {type: %s, keys: {7: %s}}".formatted(type, key);
    return Router.on(network, host).bfd(bfdInterval, POINT_TO_POINT + authentication).start();
  }

  private String startBird(String authentication) {
    network.add(PEER);
    Sandbox sandbox = network.sandbox();
    String config =
        """
        router id 192.0.2.9;
        log stderr all;
        protocol device {}
        protocol bfd {
          interface "%1$s" {
            interval %2$d ms;
            multiplier 3;
            authentication %3$s;
            password "%4$s" { id 7; };
          };
          neighbor %5$s dev "%1$s";
          neighbor %6$s dev "%1$s";
        }
        """
            .formatted(
                Network.LAN,
                bfdInterval.toMillis(),
                authentication,
                KEY,
                network.address(A),
                network.address(B));
    String file = sandbox.write("bird.conf", config).toString();
    Path socket = sandbox.file("bird.ctl");
    Child bird =
        sandbox.start(
            "bird", PEER.name(), List.of("bird", "-f", "-c", file, "-s", socket.toString()));
    Wait.until("BIRD starts", () -> bird.said("Started"));
    return socket.toString();
  }
}
