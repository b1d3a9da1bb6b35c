package io.pimdr.testkit.dialogue;

import static io.pimdr.testkit.dialogue.Dialogue.specification;

import io.pimdr.codec.HelloOption.DrPriority;
import io.pimdr.testkit.cases.ModuloFormula;
import io.pimdr.testkit.cases.Voter;
import io.pimdr.testkit.dialogue.Bench.Command;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** RFC 7761's election. The neighbours lack option 37, so a sticky router must hold it too. */
public final class ElectionDialogues {
  private static final String ELECTION = "RFC 7761 section 4.3.2";

  public static final Dialogue NO_PRIORITY =
      asking(
          ELECTION,
          "beside a router with no priority, the highest address is DR",
          ElectionDialogues::noPriority);

  static final List<Dialogue> ALL =
      List.of(
          asking(ELECTION, "the highest priority is DR, unsigned", ElectionDialogues::unsigned),
          asking(
              ELECTION, "of equal priorities, the highest address is DR", ElectionDialogues::tie),
          NO_PRIORITY,
          asking(ELECTION, "it elects again when the DR times out", ElectionDialogues::timeout),
          asking(
              "RFC 7761 section 4.3.1",
              "a new generation ID replaces what was known of a neighbour",
              ElectionDialogues::restart),
          asking(
                  ELECTION,
                  "it elects the right DR as random neighbours come, change and go",
                  ElectionDialogues::random)
              .times(20));

  private ElectionDialogues() {}

  private static Dialogue asking(String source, String statement, Consumer<Tester> plot) {
    return specification(source, statement, plot).needing(Command.DR);
  }

  private static void expectElected(Tester t, Collection<Peer> peers) {
    OptionalLong own = t.bench.latestHello().drPriority();
    List<Voter> lan = new ArrayList<>();
    lan.add(new Voter(t.router, own.isPresent() ? own.getAsLong() : null, null, null));
    peers.forEach(peer -> lan.add(peer.voter()));
    t.expectDr(Collections.max(lan, Voter.rank(lan)).address());
  }

  private static void unsigned(Tester t) {
    List<Peer> peers = List.of(t.peer(false), t.peer(true));
    peers.get(0).priority(1L << 31);
    peers.get(1).priority((1L << 31) - 1);
    expectElected(t, t.shrinkable(peers).stream().map(Peer::hello).toList());
  }

  private static void tie(Tester t) {
    List<Peer> peers = new ArrayList<>();
    long priority = t.priority();
    for (Peer peer : t.shrinkable(List.of(t.peer(false), t.peer(true), t.peer(true)))) {
      peers.add(peer.priority(priority).hello());
      expectElected(t, peers);
    }
  }

  /** The best priority has the lower address, and the worst the higher. */
  private static void noPriority(Tester t) {
    List<Peer> peers = new ArrayList<>(List.of(t.peer(), t.peer()));
    peers.sort(Comparator.comparing(peer -> ModuloFormula.number(peer.address)));
    peers.get(0).priority(Peer.MAX_PRIORITY).hello();
    peers.get(1).without(DrPriority.TYPE).hello();
    expectElected(t, peers);
    peers.get(0).without(DrPriority.TYPE).hello();
    peers.get(1).priority(0).hello();
    expectElected(t, peers);
  }

  private static void timeout(Tester t) {
    Peer stays = t.peer().hello();
    Peer dr = t.betterPeer().hello();
    t.expectDr(dr.address);
    dr.holdtime(2).hello();
    t.pass(Duration.ofSeconds(2));
    expectElected(t, List.of(stays));
  }

  private static void restart(Tester t) {
    Peer peer = t.betterPeer().hello();
    t.expectDr(peer.address);
    expectElected(t, List.of(peer.restarted().priority(0).hello()));
  }

  private static void random(Tester t) {
    record Life(Peer peer, long later, boolean leaves) {}
    long own = t.priority();
    Supplier<Long> priority = () -> t.dice.oneIn(3) ? own : t.dice.unsigned(32);
    int most = Math.min(5, t.bench.spareAddresses().size());
    List<Life> lives =
        t.dice.several(
            2,
            most,
            () -> new Life(t.peer().priority(priority.get()), priority.get(), t.dice.oneIn(2)));
    if (t.dice.oneIn(4)) {
      t.dice.pick(lives).peer.without(DrPriority.TYPE);
    }
    lives = t.shrinkable(lives);
    List<Peer> present = new ArrayList<>();
    lives.forEach(life -> present.add(life.peer.hello()));
    expectElected(t, present);
    for (Life life : lives) {
      // One stays, or a sticky router would go back to its own rules.
      if (life.leaves && present.size() > 1) {
        life.peer.goodbye();
        present.remove(life.peer);
      } else if (life.peer.voter().priority() != null) {
        life.peer.priority(life.later).hello();
      }
    }
    expectElected(t, present);
  }
}
