package io.pimdr.testkit.conformance;

import static io.pimdr.testkit.cases.Violation.require;
import static io.pimdr.testkit.cases.Violation.requireEqual;
import static io.pimdr.testkit.conformance.Story.A;
import static io.pimdr.testkit.conformance.Story.AGE;
import static io.pimdr.testkit.conformance.Story.EXTENSIBLE;
import static io.pimdr.testkit.conformance.Story.MOMENT;
import static io.pimdr.testkit.conformance.Story.WHILE;
import static io.pimdr.testkit.conformance.Story.X;
import static io.pimdr.testkit.conformance.Story.dr;
import static io.pimdr.testkit.conformance.Story.forwardsAll;
import static io.pimdr.testkit.conformance.Story.noGap;
import static java.util.Objects.requireNonNull;

import io.pimdr.codec.HelloOption.GracefulHandoff;
import io.pimdr.testkit.Action.Verb;
import io.pimdr.testkit.Expectation;
import io.pimdr.testkit.FlowRange;
import io.pimdr.testkit.HostSettings;
import io.pimdr.testkit.Packet;
import io.pimdr.testkit.RouterSettings;
import io.pimdr.testkit.RouterUnderTest;
import io.pimdr.testkit.Scenario;
import io.pimdr.testkit.cases.Dice;
import io.pimdr.testkit.cases.Drafts;
import io.pimdr.testkit.cases.Sent;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;

/** Graceful shutdown, with no standby, so that the successor has to build its trees. */
final class DrainStories {
  private static final String DRAFT = Drafts.DRAIN_DRAFT;

  private DrainStories() {}

  static void addTo(RouterSuite suite) {
    suite.specification(
        DRAFT + "3.1",
        "a draining DR sends priority 0, and forwards until its successor does",
        DrainStories::drains);
    suite
        .suite()
        .specification(
            DRAFT + "3.2.1",
            "the successor builds its trees, and sends no Assert on data",
            dice -> succeeds(dice, suite.factory()));
    suite.ruling(
        "F7",
        "with no successor a draining router stays DR; with one, it reports that it is drained",
        DrainStories::alone);
    suite.ruling("W5", "a draining router sends option 65100", DrainStories::option);
  }

  private static void handOver(Story story, String from, String to) {
    List<FlowRange> flows = story.addFlows(3);
    // They meet before either has a tree, so that no Assert state is left from the start.
    RouterSettings prompt = EXTENSIBLE.triggeredHelloDelay(Duration.ZERO);
    story.start(to, prompt.priority(1)).start(from, prompt.priority(2));
    story
        .after(AGE.plus(story.dice.upTo(WHILE)))
        .expect(forwardsAll(from, flows))
        .act(Verb.DRAIN.of(from));
    story.after(WHILE).expect(forwardsAll(to, flows), noGap(), new Expectation.MaxOverlap(MOMENT));
  }

  private static void drains(Story story) {
    handOver(story, X, A);
    story.expectSent(
        sent -> requireEqual("its priority", OptionalLong.of(0), sent.lastHello().drPriority()));
  }

  /** Other Asserts are allowed. Those on data are the ones that it sends only if it sees data. */
  private static void succeeds(Dice dice, RouterUnderTest.Factory factory) {
    Story story = new Story(dice);
    handOver(story, A, X);
    Scenario scenario = story.history().scenario();
    RouterSettings blind =
        requireNonNull(scenario.routers().get(X)).host(HostSettings.DEFAULT.duplicateReports(null));
    List<Packet> packets = new ArrayList<>();
    scenario.toBuilder().router(X, blind).build().run(Map.of(X, factory), packets::add);
    long allowed = asserts(Sent.by(Set.of(X), scenario, packets, Duration.ZERO));
    story.expectSent(
        sent ->
            require(
                asserts(sent) <= allowed,
                "it sent %s Asserts, and %s when told of no duplicates",
                asserts(sent),
                allowed));
    story.history().check(factory);
  }

  private static long asserts(Sent sent) {
    return sent.packets().stream().filter(Packet::isAssert).count();
  }

  private static void alone(Story story) {
    List<FlowRange> flows = story.addFlows(2);
    story.start(X, EXTENSIBLE).after(WHILE).expect(dr(X)).act(Verb.DRAIN.of(X)).after(AGE);
    story.expect(forwardsAll(X, flows), noGap(), new Expectation.Drained(List.of()));
    story.start(A, EXTENSIBLE).after(AGE).expect(noGap(), new Expectation.Drained(List.of(X)));
  }

  private static void option(Story story) {
    story.start(X, EXTENSIBLE).after(WHILE).act(Verb.DRAIN.of(X)).after(WHILE);
    story.expectSent(
        sent ->
            require(sent.lastHello().has(GracefulHandoff.DEFAULT), "it sent %s", sent.lastHello()));
  }
}
