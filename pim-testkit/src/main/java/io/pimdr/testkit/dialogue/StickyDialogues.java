package io.pimdr.testkit.dialogue;

import static io.pimdr.testkit.cases.Violation.require;
import static io.pimdr.testkit.cases.Violation.requireEqual;
import static io.pimdr.testkit.dialogue.Dialogue.specification;

import com.google.common.collect.Lists;
import io.pimdr.codec.Address;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption.BdrAddress;
import io.pimdr.testkit.cases.Drafts;
import io.pimdr.testkit.cases.Voter;
import io.pimdr.testkit.dialogue.Bench.Command;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** The sticky DR. Options 37 and 38 show whom the router elects, so these need no command. */
final class StickyDialogues {
  private static final String DRAFT = Drafts.STICKY_DRAFT;
  private static final Duration WAIT = Duration.ofSeconds(105);

  static final List<Dialogue> ALL =
      List.of(
          specification(
              DRAFT + "3.2", "a router that is alone names itself DR", StickyDialogues::alone),
          specification(
                  DRAFT + "3",
                  "better neighbours leave it DR, and the best is BDR",
                  StickyDialogues::stays)
              .times(3),
          specification(
              DRAFT + "3", "as BDR it takes over when the DR goes", StickyDialogues::takesOver),
          specification(
              DRAFT + "4.3",
              "a named DR that is no neighbour is ignored",
              StickyDialogues::absentDr),
          specification(
                  DRAFT + "5",
                  "a neighbour without option 37 brings back RFC 7761's election",
                  StickyDialogues::fallsBack)
              .needing(Command.DR),
          specification(DRAFT + "3.2", "its first Hello names no DR", StickyDialogues::waits)
              .needing(Command.RESTART));

  private StickyDialogues() {}

  private static Predicate<Hello> names(Address dr) {
    return hello -> hello.drAddress().equals(Optional.of(dr));
  }

  private static void expectRoles(Tester t, Address dr, Address bdr) {
    t.expectHello(
        "Hello that names DR " + dr + " and BDR " + bdr,
        t.nextHello(),
        names(dr).and(hello -> hello.bdrAddress().equals(Optional.of(bdr))));
  }

  private static void alone(Tester t) {
    require(t.bench.latestHello().drAddress().isPresent(), "its Hellos have no option 37");
    if (!names(t.router).test(t.bench.latestHello())) {
      boolean waiting = names(t.router.family().zero()).test(t.bench.latestHello());
      t.expectHello(
          "Hello that names itself DR",
          t.nextHello().plus(waiting ? WAIT : Duration.ZERO),
          names(t.router));
    }
  }

  /** Waits until the router is DR, with a priority that lets it stay so. */
  static void settle(Tester t) {
    alone(t);
    Tester.assume(t.priority() > 0, "its priority is 0");
  }

  private static void stays(Tester t) {
    settle(t);
    List<Peer> peers = t.shrinkable(t.dice.several(2, 3, t::betterPeer));
    peers.forEach(peer -> peer.naming(t.router).hello());
    List<Voter> voters = Lists.transform(peers, Peer::voter);
    expectRoles(t, t.router, Collections.max(voters, Voter.rank(voters)).address());
  }

  /** Of two that claim the role the better stays, as after a partition. */
  private static void takesOver(Tester t) {
    settle(t);
    Peer dr = t.betterPeer();
    dr.naming(dr.address).with(new BdrAddress(t.router, false)).hello();
    expectRoles(t, dr.address, t.router);
    dr.goodbye();
    t.expectHello("Hello that names itself DR", t.nextHello(), names(t.router));
  }

  private static void absentDr(Tester t) {
    settle(t);
    Peer peer = t.betterPeer().naming(t.peer().address).hello();
    expectRoles(t, t.router, peer.address);
  }

  private static void fallsBack(Tester t) {
    settle(t);
    Peer better = t.betterPeer().naming(t.router).hello();
    t.expectDr(t.router);
    t.peer().hello();
    t.expectDr(better.address);
  }

  private static void waits(Tester t) {
    requireEqual(
        "option 37", Optional.of(t.router.family().zero()), HelloDialogues.restart(t).drAddress());
  }
}
