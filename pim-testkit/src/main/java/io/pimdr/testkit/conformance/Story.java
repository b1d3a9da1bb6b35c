package io.pimdr.testkit.conformance;

import static java.util.Objects.requireNonNull;

import io.pimdr.codec.Address;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.PimCodec;
import io.pimdr.core.PimConfig;
import io.pimdr.testkit.Action;
import io.pimdr.testkit.Action.Expect;
import io.pimdr.testkit.Action.Verb;
import io.pimdr.testkit.Expectation;
import io.pimdr.testkit.FlowRange;
import io.pimdr.testkit.Packet;
import io.pimdr.testkit.RouterSettings;
import io.pimdr.testkit.Scenario;
import io.pimdr.testkit.cases.Dice;
import io.pimdr.testkit.cases.ModuloFormula;
import io.pimdr.testkit.cases.Sent;
import io.pimdr.testkit.dialogue.Tester;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes a history in the order that it happens. Router {@link #X} is under test, and the others
 * are this library's.
 *
 * <p>The waits are long enough for a router that sends nothing but what the specifications ask.
 */
final class Story {
  static final String X = Tester.ROUTER;
  static final String A = "A";
  static final String B = "B";

  /** For a packet to be acted on. */
  static final Duration MOMENT = Tester.MOMENT;

  /** For news to go round in periodic Hellos, twice. */
  static final Duration WHILE = Duration.ofSeconds(70);

  /** For a wait timer or a holdtime to end, and the news to go round. */
  static final Duration AGE = Duration.ofMinutes(4);

  /** Plain RFC 7761. */
  static final RouterSettings PLAIN = RouterSettings.EMPTY.legacy(true);

  /** RFC 7761's election, with room for one extension. */
  static final RouterSettings EXTENSIBLE =
      RouterSettings.EMPTY.sticky(false).standby(PimConfig.Standby.NONE);

  final Dice dice;

  /** The address of a router that exists only as injected packets. */
  final Address stranger;

  private final Scenario.Builder scenario;
  private final List<Address> unused;
  private final Map<String, Address> addresses = new HashMap<>();
  private final Set<String> subjects = new HashSet<>(Set.of(X));
  private Duration now = Duration.ZERO;
  private @Nullable Consumer<Sent> judge;

  Story(Dice dice) {
    this.dice = dice;
    scenario = dice.lan(Duration.ofMillis(1), AGE);
    unused = dice.shuffle(dice.hosts(4));
    stranger = unused.remove(0);
  }

  Address address(String router) {
    return addresses.computeIfAbsent(router, name -> unused.remove(0));
  }

  /** Makes another router run the implementation under test. Call it before {@link #start}. */
  Story alsoTest(String router) {
    subjects.add(router);
    return this;
  }

  /** Adds a router, and starts it. */
  Story start(String router, RouterSettings settings) {
    boolean cold = subjects.contains(router) && dice.omits(Omission.STANDBY);
    scenario.router(
        router,
        dice.place(cold ? settings.standby(PimConfig.Standby.NONE) : settings, address(router)));
    return act(Verb.START.of(router));
  }

  List<FlowRange> addFlows(int count) {
    List<FlowRange> flows = dice.flows(count);
    flows.forEach(scenario::flows);
    return flows;
  }

  Story after(Duration time) {
    now = now.plus(time);
    return this;
  }

  Story act(Action action) {
    scenario.at(now, action);
    return this;
  }

  Story configure(String router, RouterSettings changes) {
    return act(new Action.Configure(router, changes));
  }

  Story expect(Expectation... expectations) {
    return act(Expect.that(expectations));
  }

  /** Ends the history now, and holds what {@link #X} sent to this. */
  void expectSent(Consumer<Sent> judge) {
    this.judge = judge;
    expect();
  }

  byte[] strangersHello(HelloOption... options) {
    return PimCodec.encode(Hello.of(stranger.family(), List.of(options)), stranger);
  }

  Story injectHello(HelloOption... options) {
    return injectPim(strangersHello(options));
  }

  Story injectPim(byte[] message) {
    return act(
        new Action.Inject(stranger, Packet.Protocol.PIM, HexFormat.of().formatHex(message), 1));
  }

  /** Returns the routers from the best to the worst, by RFC 7761 section 4.3.2. */
  List<String> ranking(Map<String, Long> priorities) {
    return priorities.keySet().stream()
        .sorted(
            Comparator.<String>comparingLong(name -> requireNonNull(priorities.get(name)))
                .thenComparing(name -> ModuloFormula.number(address(name)))
                .reversed())
        .toList();
  }

  History history() {
    return new History(scenario.build(), List.of(), Set.copyOf(subjects), judge);
  }

  static Expectation dr(String peer) {
    return new Expectation.Elected(Expectation.Role.DR, Optional.of(peer));
  }

  static Expectation bdr(String peer) {
    return new Expectation.Elected(Expectation.Role.BDR, Optional.of(peer));
  }

  static Expectation knows(String router, Object... peers) {
    return new Expectation.Neighbors(
        Map.of(router, Stream.of(peers).map(Object::toString).toList()));
  }

  static Expectation forwardsAll(String router, List<FlowRange> flows) {
    return new Expectation.Forwarding(
        Map.of(router, flows.stream().mapToInt(FlowRange::count).sum()));
  }

  static Expectation registers(String router) {
    return new Expectation.Registering(List.of(router));
  }

  static Expectation noRegisterGap() {
    return new Expectation.MaxRegisterGap(Duration.ZERO);
  }

  static Expectation noGap() {
    return new Expectation.MaxGap(Duration.ZERO);
  }

  static Expectation noOverlap() {
    return new Expectation.MaxOverlap(Duration.ZERO);
  }
}
