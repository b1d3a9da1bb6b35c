package io.pimdr.testkit.dialogue;

import static io.pimdr.testkit.cases.Violation.require;

import com.google.common.collect.Lists;
import io.pimdr.codec.Address;
import io.pimdr.codec.Hello;
import io.pimdr.testkit.Action;
import io.pimdr.testkit.Expectation;
import io.pimdr.testkit.Packet;
import io.pimdr.testkit.cases.Dice;
import io.pimdr.testkit.cases.ModuloFormula;
import io.pimdr.testkit.cases.Sent;
import io.pimdr.testkit.cases.Violation;
import io.pimdr.testkit.dialogue.Bench.Command;
import io.pimdr.testkit.dialogue.Bench.Heard;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One case of a dialogue: the neighbours that are played, and the passing of time.
 *
 * <p>A command may take longer than what it measures. So an answer counts against the router only
 * if it was asked for after a deadline, or came before one.
 */
public final class Tester {
  /** The name of the router under test, in a transcript. */
  public static final String ROUTER = "X";

  /** For a packet to be acted on. */
  public static final Duration MOMENT = Duration.ofSeconds(1);

  /** The bench cannot show whether the router keeps the rule. */
  public static final class Inconclusive extends RuntimeException {
    Inconclusive(String reason) {
      super(reason, null, false, false);
    }
  }

  private static final Duration TICK = Duration.ofMillis(20);

  /** Before a question, so that a wrong change has had time to show. */
  private static final Duration GRACE = Duration.ofMillis(200);

  final Bench bench;
  final Dice dice;
  public final Transcript log;
  final Address router;

  private final List<Address> unused;
  private final List<Peer> peers = new ArrayList<>();
  private final List<BfdPeer> sessions = new ArrayList<>();
  private final List<Heard> heard = new ArrayList<>();
  private Duration listenedUntil;
  private @Nullable List<Integer> parts;
  private @Nullable CompletableFuture<List<Address>> resumeAfter;

  /** With {@code parts}, it plays only those of a case that has been played before. */
  public Tester(Bench bench, Dice dice, Set<Address> taken, @Nullable List<Integer> parts) {
    this.bench = bench;
    this.dice = dice;
    this.parts = parts;
    bench.listen(Duration.ZERO);
    log = new Transcript(bench);
    listenedUntil = log.start;
    router = bench.router();
    unused = dice.shuffle(bench.spareAddresses());
    unused.removeAll(taken);
  }

  static void assume(boolean holds, String otherwise) {
    if (!holds) {
      throw new Inconclusive(otherwise);
    }
  }

  static String nameOf(Command command) {
    return command.name().toLowerCase(Locale.ROOT);
  }

  /** Returns the parts of a case, which a smaller case has fewer of. Call it once at most. */
  <T> List<T> shrinkable(List<T> all) {
    if (parts == null) {
      parts = IntStream.range(0, all.size()).boxed().toList();
    }
    return parts.stream().filter(part -> part < all.size()).map(all::get).toList();
  }

  List<Integer> parts() {
    return parts == null ? List.of() : parts;
  }

  // Neighbours.

  /** Returns a neighbour of priority 0 that has yet to speak. */
  Peer peer() {
    return peer(any -> true, "there is no spare address left");
  }

  Peer peer(Predicate<Address> wanted, String otherwise) {
    Address address =
        unused.stream().filter(wanted).findFirst().orElseThrow(() -> new Inconclusive(otherwise));
    unused.remove(address);
    Peer peer = new Peer(this, address);
    peers.add(peer);
    return peer;
  }

  /** Returns a neighbour whose address is above the router's, or below, if there is any such. */
  Peer peer(boolean above) {
    Predicate<Address> side = address -> isAbove(address) == above;
    return unused.stream().anyMatch(side) ? peer(side, "") : peer();
  }

  /** Returns a neighbour that RFC 7761 elects before the router. */
  Peer betterPeer() {
    long priority = priority();
    return priority < Peer.MAX_PRIORITY
        ? peer().priority(priority + 1)
        : peer(this::isAbove, "no neighbour can beat its priority and address").priority(priority);
  }

  boolean isAbove(Address address) {
    return ModuloFormula.number(address).compareTo(ModuloFormula.number(router)) > 0;
  }

  long priority() {
    return bench
        .latestHello()
        .drPriority()
        .orElseThrow(() -> new Inconclusive("its Hellos have no DR Priority"));
  }

  BfdPeer play(BfdPeer session) {
    sessions.add(session);
    return session;
  }

  void send(Packet packet) {
    log.add(injection(packet));
    bench.send(packet);
  }

  public static Action injection(Packet packet) {
    String hex = HexFormat.of().formatHex(packet.payload());
    return new Action.Inject(packet.source(), packet.protocol(), hex, packet.ttl());
  }

  // Time.

  Duration now() {
    return bench.now();
  }

  /** Returns how long the router may take to act on a packet or a timer. */
  Duration moment() {
    return Collections.max(List.of(MOMENT, bench.tolerance()));
  }

  /** Returns how long news may take to show in a periodic Hello. */
  Duration nextHello() {
    return bench.helloPeriod().plus(moment()).plus(bench.tolerance());
  }

  /** Returns the shortest time that a command can tell from no time at all. */
  int measurableSeconds() {
    return 2 + (int) bench.tolerance().plus(bench.answerTime().multipliedBy(2)).toSeconds();
  }

  void pass(Duration time) {
    Duration end = now().plus(time);
    while (now().compareTo(end) < 0) {
      step(
          sessions.isEmpty() ? end.minus(now()) : Collections.min(List.of(TICK, end.minus(now()))));
    }
  }

  /** Returns whether a condition comes true in time. */
  boolean await(Duration within, BooleanSupplier condition) {
    Duration end = now().plus(within);
    boolean late = false;
    // One more step after the end reads what came while this process was stalled.
    while (!condition.getAsBoolean()) {
      if (late) {
        return false;
      }
      late = now().compareTo(end) >= 0;
      step(late ? Duration.ZERO : TICK);
    }
    return true;
  }

  private void step(Duration time) {
    for (Heard each : bench.listen(time)) {
      heard.add(each);
      sessions.forEach(session -> session.receive(each));
    }
    listenedUntil = now();
    sessions.forEach(BfdPeer::tick);
  }

  // What the router sends.

  List<Heard> heard(Duration since, Predicate<Packet> kind) {
    return heard.stream()
        .filter(each -> each.at().compareTo(since) >= 0 && kind.test(each.packet()))
        .toList();
  }

  List<Hello> hellos(Duration since) {
    return heard(since, Packet::isHello).stream()
        .map(each -> Sent.decode(each.packet(), Hello.class))
        .toList();
  }

  /** Waits for a new Hello that passes a test. It may have come before our last send returned. */
  Hello expectHello(String what, Duration within, Predicate<Hello> test) {
    return expectHello(what, listenedUntil, within, test);
  }

  Hello expectHello(String what, Duration since, Duration within, Predicate<Hello> test) {
    boolean came = await(within, () -> hellos(since).stream().anyMatch(test));
    require(
        came,
        "no %s came within %s ms; its latest Hello has %s",
        what,
        within.toMillis(),
        bench.latestHello().options());
    log.say("the router sends a " + what);
    return hellos(since).stream().filter(test).findFirst().orElseThrow();
  }

  // What the router says when asked.

  /** Of the neighbours of this case, it must soon have these and no others. */
  void expectNeighbors(Peer... expected) {
    soon(Command.NEIGHBORS, addresses(List.of(expected)));
  }

  void expectDr(Address expected) {
    soon(Command.DR, Set.of(expected));
  }

  /** It must keep these neighbours until then, and no longer. */
  void expectLastUntil(Duration end, List<Peer> lasting) {
    pass(end.minus(bench.tolerance()).minus(bench.answerTime().multipliedBy(2)).minus(now()));
    expectStill(end, lasting);
    pass(end.minus(now()));
    expectNeighbors();
  }

  /** It must have these neighbours now, as their time is not up until then. */
  void expectStill(Duration end, List<Peer> lasting) {
    Duration safe = end.minus(bench.tolerance());
    Set<Address> found = ask(Command.NEIGHBORS);
    if (!found.equals(addresses(lasting))) {
      assume(now().compareTo(safe) <= 0, "the neighbors command was too slow to time it");
      throw wrong(
          Command.NEIGHBORS,
          addresses(lasting),
          found,
          end.minus(now()).toMillis() + " ms before the time was up");
    }
  }

  private void soon(Command command, Set<Address> expected) {
    Duration deadline = now().plus(moment());
    for (Duration pause = GRACE; ; pause = pause.multipliedBy(2)) {
      pass(Collections.min(List.of(pause, deadline.minus(now()))));
      boolean last = now().compareTo(deadline) >= 0;
      Set<Address> found = ask(command);
      boolean other = found.equals(Set.of(router.family().zero())) && !expected.contains(router);
      if (found.equals(expected) || other) {
        log.say(
            nameOf(command) + " gives " + (other ? "another router" : found) + ", as it should");
        return;
      } else if (last) {
        throw wrong(command, expected, found, moment().toMillis() + " ms after it was due");
      }
    }
  }

  private Violation wrong(Command command, Set<Address> expected, Set<Address> found, String when) {
    List<Object> names = expected.stream().<Object>map(a -> a.equals(router) ? ROUTER : a).toList();
    log.add(
        Action.Expect.that(
            command == Command.DR
                ? new Expectation.Elected(Expectation.Role.DR, Optional.of(names.get(0).toString()))
                : new Expectation.Neighbors(
                    Map.of(ROUTER, names.stream().map(Object::toString).toList()))));
    return new Violation(
        "%s: expected %s, found %s, %s"
            .formatted(
                nameOf(command),
                expected,
                found.stream().anyMatch(Address::isZero) ? "another router" : found,
                when),
        null,
        null);
  }

  private Set<Address> ask(Command command) {
    Set<Address> found = new TreeSet<>(finish(command, bench.run(command)));
    if (command == Command.NEIGHBORS) {
      found.retainAll(addresses(peers.stream().filter(Peer::isJudged).toList()));
    }
    return found;
  }

  private static Set<Address> addresses(List<Peer> some) {
    return new TreeSet<>(Lists.transform(some, peer -> peer.address));
  }

  // What the router is told to do.

  void restart() {
    log.say("the router is restarted");
    log.add(Action.Verb.STOP.of(ROUTER));
    log.add(Action.Verb.START.of(ROUTER));
    finish(Command.RESTART, bench.run(Command.RESTART));
  }

  /** Does not wait for the command, which may wait for a successor. The case's end resumes. */
  void drain() {
    log.say("the router is drained");
    log.add(Action.Verb.DRAIN.of(ROUTER));
    resumeAfter = bench.run(Command.DRAIN);
  }

  /** Returns what a command gives, while the neighbours play on. */
  private List<Address> finish(Command command, CompletableFuture<List<Address>> running) {
    while (!running.isDone()) {
      step(TICK);
    }
    try {
      return running.join();
    } catch (CompletionException e) {
      String why = Objects.requireNonNullElse(e.getCause(), e).getMessage();
      throw new Violation("the " + nameOf(command) + " command failed: " + why, null, null);
    }
  }

  // The end.

  /** Undoes the case, and returns whether it played any neighbour. */
  boolean leave() {
    sessions.clear();
    try {
      if (resumeAfter != null) {
        finish(Command.DRAIN, resumeAfter.exceptionally(failed -> List.of()));
        finish(Command.RESUME, bench.run(Command.RESUME));
        await(nextHello(), () -> bench.latestHello().drPriority().orElse(1) != 0);
      }
    } catch (Violation failed) {
      // What needs a priority above 0 will say that it lacks one.
    }
    peers.removeIf(peer -> !peer.hasSpoken());
    peers.forEach(Peer::goodbye);
    pass(peers.isEmpty() ? Duration.ZERO : GRACE);
    return !peers.isEmpty();
  }

  /** For a router that is deaf to goodbyes, and should fail that rule alone. Returns who stays. */
  Set<Address> expire() {
    peers.forEach(peer -> peer.holdtime(1).hello());
    Duration end = now().plus(moment()).plusSeconds(6);
    Set<Address> kept;
    do {
      pass(moment());
      kept = kept();
    } while (!kept.isEmpty() && now().compareTo(end) < 0);
    return kept;
  }

  /** Returns the neighbours of this case that the router still has, as far as it will say. */
  Set<Address> kept() {
    Command command = bench.has(Command.NEIGHBORS) ? Command.NEIGHBORS : Command.DR;
    try {
      Set<Address> kept = new TreeSet<>();
      if (bench.has(command)) {
        kept.addAll(finish(command, bench.run(command)));
      }
      kept.retainAll(addresses(peers));
      return kept;
    } catch (Violation failed) {
      return Set.of();
    }
  }
}
