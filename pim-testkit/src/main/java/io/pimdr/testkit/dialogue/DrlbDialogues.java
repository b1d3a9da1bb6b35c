package io.pimdr.testkit.dialogue;

import static io.pimdr.testkit.cases.Violation.require;
import static io.pimdr.testkit.dialogue.Dialogue.specification;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption.DrlbCapability;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.codec.HelloOption.InterfaceId;
import java.util.List;

/** The list of a DR that balances load. What it forwards does not show without sources. */
final class DrlbDialogues {
  private static final String RFC = "RFC 8775 section ";

  static final List<Dialogue> ALL =
      List.of(
          specification(
              RFC + "5.3.1", "its Hellos have the DRLB-Cap option", DrlbDialogues::capable),
          specification(
              RFC + "5.4",
              "as DR it lists the neighbours with its priority and algorithm, and no others",
              DrlbDialogues::lists),
          specification(
              RFC + "5.3.2",
              "a candidate with a router ID is listed by it",
              DrlbDialogues::routerId),
          specification(
                  RFC + "5.4",
                  "a candidate that goes leaves the list at once",
                  DrlbDialogues::leaves)
              .times(2),
          specification(RFC + "5.3.2", "only the DR sends a list", DrlbDialogues::onlyDr));

  private DrlbDialogues() {}

  private static void capable(Tester t) {
    Hello hello = t.expectHello("Hello", t.nextHello(), any -> true);
    require(hello.drlbCapability().isPresent(), "it sent %s", hello);
  }

  private static int algorithm(Tester t) {
    return t.bench
        .latestHello()
        .drlbCapability()
        .orElseThrow(() -> new Tester.Inconclusive("its Hellos have no DRLB-Cap option"))
        .algorithm();
  }

  /** Returns an equal that leaves the router DR: by being sticky too, or by a lower address. */
  private static Peer candidate(Tester t) {
    Peer peer;
    if (t.bench.latestHello().drAddress().isPresent()) {
      StickyDialogues.settle(t);
      peer = t.peer().naming(t.router);
    } else {
      peer =
          t.peer(
              address -> !t.isAbove(address), "it needs more spare addresses below the router's");
    }
    return peer.priority(t.priority()).with(new DrlbCapability(algorithm(t)));
  }

  private static List<Address> listed(Hello hello) {
    return hello.drlbList().map(DrlbList::candidates).orElse(List.of());
  }

  private static Hello expectListed(Tester t, Address candidate) {
    return t.expectHello(
        "Hello that lists " + candidate, t.nextHello(), hello -> listed(hello).contains(candidate));
  }

  private static void lists(Tester t) {
    Tester.assume(t.priority() > 0, "its priority is 0");
    List<Peer> others =
        t.shrinkable(
            List.of(
                candidate(t).priority(t.priority() - 1),
                candidate(t).with(new DrlbCapability(algorithm(t) ^ 1)),
                candidate(t).without(DrlbCapability.TYPE)));
    others.forEach(Peer::hello);
    List<Address> listed = listed(expectListed(t, candidate(t).hello().address));
    others.forEach(other -> require(!listed.contains(other.address), "it lists %s", other.address));
  }

  private static void routerId(Tester t) {
    long id = 0xcb00_7100L + t.dice.between(1, 254);
    Peer peer = candidate(t).with(new InterfaceId(id, 1)).hello();
    boolean ipv4 = peer.address.family() == AddressFamily.IPV4;
    expectListed(t, ipv4 ? Address.ipv4((int) id) : Address.ipv6(0, id));
  }

  private static void leaves(Tester t) {
    Peer peer = candidate(t).hello();
    expectListed(t, peer.address);
    if (t.dice.oneIn(2)) {
      peer.goodbye();
    } else {
      peer.without(DrlbCapability.TYPE).hello();
    }
    t.expectHello(
        "Hello that leaves out " + peer.address,
        t.moment(),
        hello -> !listed(hello).contains(peer.address));
  }

  private static void onlyDr(Tester t) {
    expectListed(t, candidate(t).hello().address);
    t.betterPeer().hello();
    t.expectHello("Hello with no list", t.nextHello(), hello -> hello.drlbList().isEmpty());
  }
}
