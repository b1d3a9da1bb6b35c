package io.pimdr.testkit.conformance;

import static io.pimdr.testkit.cases.Violation.require;
import static io.pimdr.testkit.cases.Violation.requireEqual;
import static io.pimdr.testkit.conformance.Story.A;
import static io.pimdr.testkit.conformance.Story.B;
import static io.pimdr.testkit.conformance.Story.MOMENT;
import static io.pimdr.testkit.conformance.Story.PLAIN;
import static io.pimdr.testkit.conformance.Story.WHILE;
import static io.pimdr.testkit.conformance.Story.X;
import static io.pimdr.testkit.conformance.Story.dr;
import static io.pimdr.testkit.conformance.Story.knows;

import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.testkit.Action.Verb;
import io.pimdr.testkit.Packet;
import io.pimdr.testkit.RouterSettings;
import io.pimdr.testkit.cases.Dice;
import io.pimdr.testkit.dialogue.ElectionDialogues;
import io.pimdr.testkit.dialogue.HelloDialogues;
import io.pimdr.testkit.dialogue.NeighborDialogues;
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
    suite.dialogue(HelloDialogues.GREETING);
    suite.specification(
        SENDING, "a router that stops says goodbye, and is deleted at once", HelloStories::goodbye);
    suite.dialogue(NeighborDialogues.HOLDTIME);
    suite.specification(
        "RFC 7761 section 4.9.2", "holdtime 0xffff never ends", HelloStories::forever);
    suite.specification(
        ELECTION,
        "the highest unsigned priority is DR, then the highest address",
        HelloStories::election);
    suite.dialogue(ElectionDialogues.NO_PRIORITY);
    suite.dialogue(NeighborDialogues.UNKNOWN_OPTIONS);
    suite.dialogue(NeighborDialogues.BAD_CHECKSUM);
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

  private static void goodbye(Story story) {
    boolean ours = story.dice.oneIn(2);
    story.start(X, PLAIN).start(A, PLAIN).after(WHILE).act(Verb.STOP.of(ours ? X : A));
    story.after(MOMENT).expect(knows(ours ? A : X));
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

  private static void newPriority(Story story) {
    story
        .start(X, PLAIN.priority(1))
        .start(A, PLAIN.priority(2))
        .after(WHILE.plus(story.dice.upTo(WHILE)));
    story.configure(X, RouterSettings.EMPTY.priority(3)).after(SLACK).expect(dr(X));
  }
}
