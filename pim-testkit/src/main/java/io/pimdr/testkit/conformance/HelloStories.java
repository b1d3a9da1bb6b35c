package io.pimdr.testkit.conformance;

import static io.pimdr.testkit.conformance.Story.A;
import static io.pimdr.testkit.conformance.Story.B;
import static io.pimdr.testkit.conformance.Story.MOMENT;
import static io.pimdr.testkit.conformance.Story.PLAIN;
import static io.pimdr.testkit.conformance.Story.WHILE;
import static io.pimdr.testkit.conformance.Story.X;
import static io.pimdr.testkit.conformance.Story.dr;
import static io.pimdr.testkit.conformance.Story.knows;
import static io.pimdr.testkit.conformance.Violation.require;
import static io.pimdr.testkit.conformance.Violation.requireEqual;

import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.DrPriority;
import io.pimdr.codec.HelloOption.GenerationId;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.HelloOption.Opaque;
import io.pimdr.testkit.Action.Verb;
import io.pimdr.testkit.Packet;
import io.pimdr.testkit.RouterSettings;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;

/** Hellos, neighbours and the standard election. */
final class HelloStories {
  private static final String SENDING = "RFC 7761 section 4.3.1";
  private static final String ELECTION = "RFC 7761 section 4.3.2";
  private static final Duration TRIGGERED_HELLO_DELAY = Duration.ofSeconds(5);
  private static final Duration SLACK = Duration.ofMillis(100);

  private HelloStories() {}

  static void addTo(RouterSuite suite) {
    suite.specification(
        SENDING,
        "a Hello goes out within 5 s of the start, then each period",
        HelloStories::periodic);
    suite.specification(
        SENDING,
        "Hellos carry the priority, and a generation ID that is new at each start",
        HelloStories::contents);
    suite.specification(SENDING, "a new neighbour gets a Hello within 5 s", HelloStories::greeting);
    suite.specification(
        SENDING, "a router that stops says goodbye, and is deleted at once", HelloStories::goodbye);
    suite.specification(
        ELECTION, "a neighbour lasts as long as its holdtime says", HelloStories::holdtime);
    suite.specification(
        "RFC 7761 section 4.9.2", "holdtime 0xffff never ends", HelloStories::forever);
    suite.specification(
        ELECTION,
        "the highest unsigned priority is DR, then the highest address",
        HelloStories::election);
    suite.specification(
        ELECTION,
        "beside a router with no priority, the highest address is DR",
        HelloStories::noPriority);
    suite.specification(
        "RFC 7761 section 4.9.2", "unknown options are skipped", HelloStories::unknownOption);
    suite.specification(
        "RFC 7761 section 4.9",
        "a Hello with a bad checksum is dropped",
        HelloStories::badChecksum);
    suite.ruling("E7", "a new priority is announced at once", HelloStories::newPriority);
  }

  private static void periodic(Story story) {
    Duration period = Duration.ofSeconds(story.dice.between(5, 60));
    story.start(X, PLAIN.helloPeriod(period)).after(period.multipliedBy(5));
    story.expectSent(
        sent -> {
          List<Packet> hellos = sent.only("Hello", Packet::isHello);
          Packet first = hellos.get(0);
          require(
              first.at().compareTo(TRIGGERED_HELLO_DELAY) <= 0, "its first Hello was %s", first);
          sent.requireEvery(period.plus(SLACK), hellos);
        });
  }

  private static void contents(Story story) {
    long priority = story.dice.unsigned(32);
    story.start(X, PLAIN.priority(priority)).after(WHILE).act(Verb.RESTART.of(X)).after(WHILE);
    story.expectSent(
        sent -> {
          List<Hello> hellos = sent.hellos();
          hellos.forEach(
              hello -> requireEqual("its priority", OptionalLong.of(priority), hello.drPriority()));
          List<OptionalLong> ids = hellos.stream().map(Hello::generationId).distinct().toList();
          require(
              ids.size() == 2 && !ids.contains(OptionalLong.empty()),
              "two lives had generation IDs %s",
              ids);
        });
  }

  private static void greeting(Story story) {
    story.start(X, PLAIN).after(story.dice.upTo(WHILE).plus(TRIGGERED_HELLO_DELAY));
    story.start(A, PLAIN.triggeredHelloDelay(Duration.ZERO));
    story.after(TRIGGERED_HELLO_DELAY.plus(SLACK)).expect(knows(A, X));
  }

  private static void goodbye(Story story) {
    boolean ours = story.dice.oneIn(2);
    story.start(X, PLAIN).start(A, PLAIN).after(WHILE).act(Verb.STOP.of(ours ? X : A));
    story.after(MOMENT).expect(knows(ours ? A : X));
  }

  private static void holdtime(Story story) {
    int seconds = story.dice.pick(List.of(3, 105, story.dice.between(2, 1000), 40_000));
    story.start(X, PLAIN).after(story.dice.upTo(WHILE));
    story.injectHello(new Holdtime(story.dice.between(2, 1000))).after(MOMENT);
    story.injectHello(new Holdtime(seconds)).after(Duration.ofSeconds(seconds).minus(SLACK));
    story.expect(knows(X, story.stranger)).after(MOMENT).expect(knows(X));
  }

  private static void forever(Story story) {
    story.start(X, PLAIN).after(MOMENT).injectHello(new Holdtime(0xffff));
    story.after(Duration.ofHours(19)).expect(knows(X, story.stranger));
  }

  private static void election(Story story) {
    Dice dice = story.dice;
    Map<String, Long> priorities = new TreeMap<>();
    long common = dice.unsigned(32);
    for (String router : dice.shuffle(List.of(X, A, B))) {
      long priority = dice.oneIn(2) ? common : dice.unsigned(32);
      priorities.put(router, priority);
      story.start(router, PLAIN.priority(priority)).after(dice.anyScale(WHILE));
    }
    for (int change = 0; change < 3; change++) {
      story.after(WHILE).expect(dr(story.ranking(priorities).get(0)));
      String router = dice.pick(List.of(X, A, B));
      long priority = dice.unsigned(32);
      priorities.put(router, priority);
      story.configure(router, RouterSettings.EMPTY.priority(priority));
    }
  }

  private static void noPriority(Story story) {
    story
        .start(X, PLAIN.priority(story.dice.unsigned(32)))
        .after(WHILE)
        .injectHello(new Holdtime(105));
    boolean higher = story.address(X).compareTo(story.stranger) > 0;
    story.after(MOMENT).expect(dr(higher ? X : story.stranger.toString()));
  }

  private static void unknownOption(Story story) {
    Dice dice = story.dice;
    HelloOption unknown = new Opaque(dice.between(65200, 65535), dice.bytes(dice.below(6)));
    story.start(X, PLAIN).after(WHILE).injectHello(unknown, new Holdtime(105), new DrPriority(2));
    story.after(MOMENT).expect(knows(X, story.stranger), dr(story.stranger.toString()));
  }

  private static void badChecksum(Story story) {
    byte[] hello = story.strangersHello(new Holdtime(105), new GenerationId(story.dice.nonZero()));
    hello[hello.length - 1] ^= (byte) story.dice.between(1, 255);
    story.start(X, PLAIN).after(WHILE).injectPim(hello).after(MOMENT).expect(knows(X));
  }

  private static void newPriority(Story story) {
    story
        .start(X, PLAIN.priority(1))
        .start(A, PLAIN.priority(2))
        .after(WHILE.plus(story.dice.upTo(WHILE)));
    story.configure(X, RouterSettings.EMPTY.priority(3)).after(SLACK).expect(dr(X));
  }
}
