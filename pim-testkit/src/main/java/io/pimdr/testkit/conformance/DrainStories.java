package io.pimdr.testkit.conformance;

import static io.pimdr.testkit.conformance.Story.A;
import static io.pimdr.testkit.conformance.Story.AGE;
import static io.pimdr.testkit.conformance.Story.EXTENSIBLE;
import static io.pimdr.testkit.conformance.Story.MOMENT;
import static io.pimdr.testkit.conformance.Story.WHILE;
import static io.pimdr.testkit.conformance.Story.X;
import static io.pimdr.testkit.conformance.Story.dr;
import static io.pimdr.testkit.conformance.Story.forwardsAll;
import static io.pimdr.testkit.conformance.Story.noGap;
import static io.pimdr.testkit.conformance.Violation.require;
import static io.pimdr.testkit.conformance.Violation.requireEqual;

import io.pimdr.codec.HelloOption.GracefulHandoff;
import io.pimdr.testkit.Action.Verb;
import io.pimdr.testkit.Expectation;
import io.pimdr.testkit.FlowRange;
import io.pimdr.testkit.RouterSettings;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;

/** Graceful shutdown, with no standby, so that the successor has to build its trees. */
final class DrainStories {
  private static final String DRAFT = Suite.DRAIN_DRAFT;

  private DrainStories() {}

  static void addTo(RouterSuite suite) {
    suite.specification(
        DRAFT + "3.1",
        "a draining DR sends priority 0, and forwards until its successor does",
        DrainStories::drains);
    suite.specification(
        DRAFT + "3.2.1",
        "the successor builds its trees, and sends no Assert on data",
        DrainStories::succeeds);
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

  private static void succeeds(Story story) {
    handOver(story, A, X);
    story.expectSent(
        sent ->
            sent.packets().forEach(packet -> require(!packet.isAssert(), "it sent %s", packet)));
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
