package io.pimdr.testkit.dialogue;

import static io.pimdr.testkit.cases.Violation.require;
import static io.pimdr.testkit.cases.Violation.requireEqual;
import static io.pimdr.testkit.dialogue.Dialogue.specification;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.AddressList;
import io.pimdr.codec.HelloOption.Opaque;
import io.pimdr.testkit.Packet;
import io.pimdr.testkit.cases.Sent;
import io.pimdr.testkit.conformance.Omission;
import io.pimdr.testkit.conformance.Profile;
import io.pimdr.testkit.dialogue.Bench.Command;
import io.pimdr.testkit.dialogue.Bench.Heard;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;

/** The Hellos that a router sends. */
public final class HelloDialogues {
  private static final String SENDING = "RFC 7761 section 4.3.1";
  private static final Duration TRIGGERED_HELLO_DELAY = Duration.ofSeconds(5);

  /** A command may return long before PIM runs again. */
  private static final Duration BOOT = Duration.ofMinutes(1);

  public static final Dialogue GREETING =
      specification(SENDING, "a new neighbour gets a Hello within 5 s", t -> greets(t, t.peer()));

  private HelloDialogues() {}

  static List<Dialogue> all(Profile profile) {
    List<Dialogue> all = new ArrayList<>();
    all.add(specification(SENDING, "a Hello goes out each period", HelloDialogues::periodic));
    all.add(
        specification(
            "RFC 7761 section 4.9",
            "Hellos are well formed, and go to ALL-PIM-ROUTERS with TTL 1",
            HelloDialogues::wellFormed));
    all.add(
        specification(
            "RFC 7761 section 4.9.2",
            "its holdtime outlasts its period",
            HelloDialogues::holdtime));
    all.add(
        specification(
            SENDING,
            "Hellos carry a priority and a steady generation ID",
            HelloDialogues::contents));
    if (!profile.omits(Omission.ADDRESS_LISTS)) {
      all.add(
          specification(
              "RFC 7761 section 4.3.4",
              "its Address List is of one family, and lacks its primary address",
              HelloDialogues::addressList));
    }
    all.add(GREETING);
    all.add(
        specification(
            SENDING, "a new generation ID gets a Hello within 5 s", HelloDialogues::greetsAgain));
    all.add(
        specification(SENDING, "it says goodbye before it stops", HelloDialogues::goodbye)
            .needing(Command.RESTART));
    all.add(
        specification(SENDING, "its generation ID is new after a restart", HelloDialogues::newLife)
            .needing(Command.RESTART));
    return all;
  }

  private static Hello next(Tester t) {
    return t.expectHello("Hello", t.nextHello(), any -> true);
  }

  private static void periodic(Tester t) {
    Duration period = t.bench.helloPeriod();
    // Long enough to show one lost Hello in several, if that costs little.
    t.pass(
        Collections.max(List.of(period.multipliedBy(2), Duration.ofSeconds(5))).plus(t.moment()));
    requireEvery(t, period, t.log.start, t.heard(t.log.start, Packet::isHello), "Hello");
  }

  /** From {@code since} until now, no silence is longer than the interval. */
  static void requireEvery(
      Tester t, Duration interval, Duration since, List<Heard> all, String kind) {
    Duration last = since;
    for (Duration at : Iterables.concat(Lists.transform(all, Heard::at), List.of(t.now()))) {
      Duration silence = at.minus(last);
      require(
          silence.compareTo(interval.plus(t.bench.tolerance())) <= 0,
          "it sent no %s for %s ms, though one is due every %s ms",
          kind,
          silence.toMillis(),
          interval.toMillis());
      last = at;
    }
  }

  private static void wellFormed(Tester t) {
    next(t);
    for (Heard heard : t.heard(t.log.start, Packet::isHello)) {
      Packet packet = heard.packet();
      requireEqual("the destination", t.router.family().allPimRouters(), packet.destination());
      requireEqual("the TTL", 1, packet.ttl());
      requireEqual("the Reserved field", 0, packet.payload()[1] & 0xff);
      for (HelloOption option : Sent.decode(packet, Hello.class).options()) {
        require(
            !(option instanceof Opaque && Set.of(1, 2, 19, 20).contains(option.type())),
            "an option has the wrong length: %s",
            option);
      }
    }
  }

  private static void holdtime(Tester t) {
    int seconds = t.bench.latestHello().holdtime().orElse(105);
    Duration period = t.bench.helloPeriod();
    require(
        Duration.ofSeconds(seconds).compareTo(period) > 0,
        "its holdtime is %s s, and its period %s ms",
        seconds,
        period.toMillis());
  }

  private static void contents(Tester t) {
    Hello first = t.bench.latestHello();
    next(t);
    for (Hello hello : t.hellos(t.log.start)) {
      require(hello.drPriority().isPresent(), "there is no DR Priority in %s", hello);
      require(hello.generationId().isPresent(), "there is no Generation ID in %s", hello);
      requireEqual("its generation ID", first.generationId(), hello.generationId());
    }
  }

  /** A router with no secondary address rightly sends no list. */
  private static void addressList(Tester t) {
    Hello hello = t.bench.latestHello();
    require(!hello.secondaryAddresses().contains(t.router), "it lists itself in %s", hello);
    for (HelloOption option : hello.options()) {
      require(
          option.type() != AddressList.TYPE || option instanceof AddressList,
          "its list is not whole addresses of one family: %s",
          option);
    }
  }

  private static Duration greetingTime(Tester t) {
    Duration within = TRIGGERED_HELLO_DELAY.plus(t.bench.tolerance());
    Tester.assume(
        t.bench.helloPeriod().compareTo(within.plus(t.bench.tolerance())) > 0,
        "a periodic Hello would come as soon; it needs a longer period");
    return within;
  }

  private static void greets(Tester t, Peer peer) {
    Duration within = greetingTime(t);
    // Just after a Hello, so that the next periodic one is far off.
    next(t);
    t.pass(Duration.ofMillis(300));
    peer.hello();
    t.expectHello("Hello", within, any -> true);
  }

  private static void greetsAgain(Tester t) {
    Duration within = greetingTime(t);
    Peer peer = t.peer().hello();
    t.pass(within);
    greets(t, peer.restarted());
  }

  private static boolean isGoodbye(Hello hello) {
    return hello.holdtime().equals(OptionalInt.of(0));
  }

  /** Restarts the router, and returns the first Hello of its next life. */
  static Hello restart(Tester t) {
    OptionalLong old = t.bench.latestHello().generationId();
    Tester.assume(old.isPresent(), "its Hellos have no Generation ID to tell its lives apart by");
    Duration since = t.now();
    t.restart();
    return t.expectHello(
        "Hello with a new generation ID",
        since,
        BOOT,
        hello -> !isGoodbye(hello) && !hello.generationId().equals(old));
  }

  private static void newLife(Tester t) {
    restart(t);
  }

  private static void goodbye(Tester t) {
    // A router need say nothing on a LAN where it knows of nobody.
    t.peer().hello();
    t.pass(Tester.MOMENT);
    restart(t);
    require(
        t.hellos(t.log.start).stream().anyMatch(HelloDialogues::isGoodbye),
        "no Hello had holdtime 0");
  }
}
