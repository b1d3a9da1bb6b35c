package io.pimdr.testkit.conformance;

import static io.pimdr.testkit.cases.Violation.require;
import static io.pimdr.testkit.conformance.Story.X;
import static java.util.Objects.requireNonNull;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.codec.Address;
import io.pimdr.codec.Hello;
import io.pimdr.codec.PimCodec;
import io.pimdr.drlb.HashAlgorithm;
import io.pimdr.testkit.Action;
import io.pimdr.testkit.Action.Verb;
import io.pimdr.testkit.Packet;
import io.pimdr.testkit.RouterSettings;
import io.pimdr.testkit.RouterUnderTest;
import io.pimdr.testkit.Scenario;
import io.pimdr.testkit.Scenario.Step;
import io.pimdr.testkit.VirtualLan;
import io.pimdr.testkit.cases.Dice;
import io.pimdr.testkit.cases.Violation;
import io.pimdr.testkit.dialogue.Bench;
import io.pimdr.testkit.dialogue.Dialogue;
import io.pimdr.testkit.dialogue.Tester;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A {@link RouterUnderTest} alone on a simulated LAN, with random settings. */
final class VirtualBench implements Bench {
  private final Address address;
  private final List<Address> spare;
  private final Duration helloPeriod;
  private final Scenario frame;
  private final VirtualLan lan;
  private final List<Heard> unread = new ArrayList<>();
  private @Nullable RouterUnderTest router;
  private @Nullable Hello latestHello;

  VirtualBench(Dice dice, @Nullable Feature feature, RouterUnderTest.Factory factory) {
    List<Address> hosts = new ArrayList<>(dice.hosts(12));
    // The highest come first, and load balancing needs four below.
    address = hosts.remove(dice.between(1, 7));
    spare = List.copyOf(hosts);
    helloPeriod = Duration.ofSeconds(dice.between(10, 30));
    RouterSettings settings =
        settings(dice, feature).helloPeriod(helloPeriod).priority(dice.nonZero());
    frame =
        dice.lan(Duration.ofMillis(1), Story.AGE)
            .router(X, dice.place(settings, address))
            .at(Duration.ZERO, Verb.START.of(X))
            .build();
    lan =
        VirtualLan.of(
            frame,
            Map.of(
                X,
                (addresses, config, random, ports) -> {
                  RouterUnderTest life = factory.create(addresses, config, random, ports);
                  router = life;
                  return life;
                }));
    lan.tap(this::hear);
  }

  private static RouterSettings settings(Dice dice, @Nullable Feature feature) {
    if (feature == null) {
      return Story.PLAIN;
    }
    return switch (feature) {
      case STICKY -> Story.EXTENSIBLE.sticky(true);
      case DRLB -> Story.EXTENSIBLE.drlb(dice.drlb(HashAlgorithm.modulo()));
      case MULTIPOINT_BFD ->
          Story.EXTENSIBLE.bfd(BfdStories.timers(dice, BfdConfig.Mode.MULTIPOINT));
      case POINT_TO_POINT_BFD ->
          Story.EXTENSIBLE.bfd(BfdStories.timers(dice, BfdConfig.Mode.POINT_TO_POINT));
      case IPV6, DRAIN -> Story.EXTENSIBLE;
    };
  }

  /** Plays one case. A failure has what was played as its scenario. */
  static void check(Dialogue dialogue, Dice dice, RouterUnderTest.Factory factory) {
    VirtualBench bench = new VirtualBench(dice, dialogue.feature, factory);
    List<Step> steps = new ArrayList<>(bench.frame.timeline());
    AtomicReference<Tester> tester = new AtomicReference<>();
    Violation violation =
        Violation.of(
            () -> {
              bench.start(dice);
              tester.set(new Tester(bench, dice, Set.of(), null));
              try {
                dialogue.plot.accept(tester.get());
              } catch (Tester.Inconclusive allowed) {
                // As for a router that is no head, or sends no priority, which another rule judges.
              }
            });
    if (violation == null) {
      return;
    }
    Optional.ofNullable(tester.get()).ifPresent(played -> steps.addAll(played.log.steps()));
    steps.add(new Step(bench.now(), Action.Expect.that()));
    Scenario played = bench.frame.toBuilder().timeline(steps).build();
    // This fails with fewer steps, unless the fault is in the packets sent.
    new History(played, List.of(), Set.of(X), null).check(factory);
    throw new Violation(
        violation.getMessage() + "\nThis file does not check the packets sent; --pcap shows them.",
        violation.getCause(),
        played);
  }

  /** Starts the router, and lets it send a Hello at least. */
  void start(Dice dice) {
    lan.apply(Verb.START.of(X));
    listen(dice.upTo(Story.WHILE).plusSeconds(6));
  }

  private void hear(Packet packet) {
    if (packet.source().equals(address)) {
      unread.add(new Heard(packet.at(), packet));
      byte[] bytes = packet.payload();
      if (packet.isHello()
          && PimCodec.decode(address, packet.destination(), bytes, 0, bytes.length)
              instanceof Hello hello) {
        latestHello = hello;
      }
    }
  }

  @Override
  public Address router() {
    return address;
  }

  @Override
  public List<Address> spareAddresses() {
    return spare;
  }

  @Override
  public Duration helloPeriod() {
    return helloPeriod;
  }

  @Override
  public Duration tolerance() {
    return Duration.ofMillis(100);
  }

  @Override
  public Duration now() {
    return lan.now();
  }

  @Override
  public void send(Packet packet) {
    lan.apply(Tester.injection(packet));
  }

  @Override
  public List<Heard> listen(Duration time) {
    lan.runFor(time);
    List<Heard> heard = List.copyOf(unread);
    unread.clear();
    return heard;
  }

  @Override
  public Hello latestHello() {
    require(latestHello != null, "it sent no well-formed Hello");
    return requireNonNull(latestHello);
  }

  @Override
  public boolean has(Command command) {
    return true;
  }

  @Override
  public CompletableFuture<List<Address>> run(Command command) {
    RouterUnderTest life = requireNonNull(router);
    return CompletableFuture.completedFuture(
        switch (command) {
          case DR -> life.roles().dr().stream().toList();
          case NEIGHBORS -> List.copyOf(life.neighbors());
          case RESTART -> act(Verb.STOP, Verb.START);
          case DRAIN -> act(Verb.DRAIN);
          case RESUME -> act(Verb.RESUME);
        });
  }

  private List<Address> act(Verb... verbs) {
    Stream.of(verbs).forEach(verb -> lan.apply(verb.of(X)));
    return List.of();
  }

  @Override
  public Duration answerTime() {
    return Duration.ZERO;
  }

  @Override
  public boolean isVirtual() {
    return true;
  }
}
