package io.pimdr.testkit.dialogue;

import static io.pimdr.testkit.dialogue.Dialogue.ruling;
import static io.pimdr.testkit.dialogue.Dialogue.specification;

import io.pimdr.codec.Address;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.AddressList;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.HelloOption.Opaque;
import io.pimdr.testkit.cases.OptionFigures;
import io.pimdr.testkit.cases.PimHeader;
import io.pimdr.testkit.conformance.Omission;
import io.pimdr.testkit.conformance.Profile;
import io.pimdr.testkit.dialogue.Bench.Command;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;

/** Whom a router takes for a neighbour, and for how long. */
public final class NeighborDialogues {
  private static final String HEADER = "RFC 7761 section 4.9";
  private static final String OPTIONS = "RFC 7761 section 4.9.2";

  public static final Dialogue HOLDTIME =
      asking(
          "RFC 7761 section 4.3.2",
          "a neighbour lasts as long as its holdtime says",
          NeighborDialogues::holdtime);
  public static final Dialogue BAD_CHECKSUM =
      asking(HEADER, "a Hello with a bad checksum is dropped", NeighborDialogues::badChecksum)
          .times(2);
  public static final Dialogue UNKNOWN_OPTIONS =
      asking(OPTIONS, "unknown options are skipped", NeighborDialogues::unknownOptions).times(2);

  private NeighborDialogues() {}

  private static Dialogue asking(String source, String statement, Consumer<Tester> plot) {
    return specification(source, statement, plot).needing(Command.NEIGHBORS);
  }

  static List<Dialogue> all(Profile profile) {
    List<Dialogue> all = new ArrayList<>();
    all.add(asking(OPTIONS, "a goodbye deletes a neighbour at once", NeighborDialogues::goodbye));
    all.add(HOLDTIME);
    // Not 0xffff, which a router may be set to refuse.
    all.add(
        asking(
            OPTIONS,
            "a holdtime is unsigned",
            t -> stays(t, t.peer().holdtime(0x8000), Duration.ofSeconds(0x8000))));
    all.add(
        asking(
            "RFC 7761 section 4.3.2",
            "a Hello with no Holdtime option gets the default",
            t ->
                stays(
                    t,
                    t.peer().without(Holdtime.TYPE),
                    t.bench.helloPeriod().multipliedBy(7).dividedBy(2))));
    all.add(UNKNOWN_OPTIONS);
    if (!profile.omits(Omission.ADDRESS_LISTS)) {
      all.add(
          asking(
              "RFC 7761 section 4.3.4",
              "an Address List is accepted, even with the sender in it",
              NeighborDialogues::addressList));
    }
    all.add(asking(HEADER, "the Reserved field is ignored", NeighborDialogues::reserved));
    all.add(BAD_CHECKSUM);
    all.add(
        asking(HEADER, "an unknown version or type is dropped", NeighborDialogues::unknownHeader));
    all.add(
        ruling("W3", "malformed packets cost no other neighbour", NeighborDialogues::malformed)
            .needing(Command.NEIGHBORS));
    return all;
  }

  private static void goodbye(Tester t) {
    Peer stays = t.peer().hello();
    Peer goes = t.peer().hello();
    t.expectNeighbors(stays, goes);
    goes.goodbye();
    t.expectNeighbors(stays);
  }

  /** The latest holdtime counts, whether it is longer than the last or shorter. */
  private static void holdtime(Tester t) {
    int seconds =
        t.bench.isVirtual()
            ? t.dice.pick(List.of(3, 105, t.dice.between(2, 1000), 40_000))
            : t.measurableSeconds() + 1;
    List<Peer> peers = t.shrinkable(List.of(t.peer().holdtime(2), t.peer()));
    peers.forEach(Peer::hello);
    t.pass(Duration.ofSeconds(1));
    Duration end = t.now().plusSeconds(seconds);
    peers.forEach(peer -> peer.holdtime(seconds).hello());
    t.expectLastUntil(end, peers);
  }

  /** Only the start of the holdtime is waited for. */
  private static void stays(Tester t, Peer peer, Duration holdtime) {
    Duration end = t.now().plus(holdtime);
    peer.hello();
    t.pass(t.moment());
    t.expectStill(end, List.of(peer));
  }

  private static void unknownOptions(Tester t) {
    Peer peer = t.peer();
    List<HelloOption> unknown = new ArrayList<>();
    for (int length : List.of(0, 1 + 2 * t.dice.below(3), 4)) {
      unknown.add(new Opaque(t.dice.between(65200, 65535), t.dice.bytes(length)));
    }
    List<HelloOption> options = new ArrayList<>(t.shrinkable(unknown));
    int before = options.size();
    options.addAll(peer.options());
    t.expectNeighbors(peer.hello(options));
    // What follows them is read too.
    options.set(before, new Holdtime(0));
    peer.hello(options);
    t.expectNeighbors();
  }

  private static void addressList(Tester t) {
    Peer peer = t.peer();
    Address secondary = t.peer().address;
    t.expectNeighbors(peer.with(new AddressList(List.of(secondary, peer.address))).hello());
  }

  private static void reserved(Tester t) {
    Peer peer = t.peer();
    int bits = t.dice.between(1, 255);
    byte[] hello = peer.message(PimHeader.HELLO, bits, Peer.body(peer.options()));
    t.expectNeighbors(peer.send("a Hello with Reserved " + bits, hello));
  }

  /** The good Hello that follows shows when the bad one has been read. */
  private static void badChecksum(Tester t) {
    Peer peer = t.peer();
    byte[] hello = peer.message(PimHeader.HELLO, 0, Peer.body(peer.options()));
    hello[hello.length - 1] ^= (byte) t.dice.between(1, 255);
    peer.send("a Hello with a bad checksum", hello);
    t.expectNeighbors(t.peer().hello());
  }

  private static void unknownHeader(Tester t) {
    Peer peer = t.peer();
    for (int first : t.shrinkable(List.of(0x30, 0x10, 0x2e))) {
      peer.send(
          "a Hello's options as version %s, type %s".formatted(first >> 4, first & 15),
          peer.message(first, 0, Peer.body(peer.options())));
    }
    t.expectNeighbors(t.peer().hello());
  }

  /** RFC 7761 does not say what becomes of their sender. */
  private static void malformed(Tester t) {
    Peer before = t.peer().hello();
    Peer sender = t.peer().unjudged().hello();
    byte[] body = Peer.body(sender.options());
    Function<byte[], byte[]> hello = options -> sender.message(PimHeader.HELLO, 0, options);
    Map<String, byte[]> packets = new LinkedHashMap<>();
    packets.put("half a header", Arrays.copyOf(hello.apply(body), 2));
    packets.put("a Hello with no options", hello.apply(new byte[0]));
    packets.put("a Hello that ends in an option's header", hello.apply(Arrays.copyOf(body, 8)));
    packets.put("a Hello that ends in an option's value", hello.apply(Arrays.copyOf(body, 12)));
    packets.put("a Holdtime of one byte", hello.apply(OptionFigures.tlv(1, new byte[] {105})));
    packets.put("a DR Priority of no bytes", hello.apply(OptionFigures.tlv(19, new byte[0])));
    packets.put("half an Address List", hello.apply(OptionFigures.tlv(24, new byte[] {1, 0, 10})));
    packets.put("half an Assert", sender.message(PimHeader.ASSERT, 0, new byte[] {1, 0, 0, 32}));
    t.shrinkable(List.copyOf(packets.entrySet()))
        .forEach(p -> sender.send(p.getKey(), p.getValue()));
    sender.goodbye();
    t.expectNeighbors(before, t.peer().hello());
  }
}
