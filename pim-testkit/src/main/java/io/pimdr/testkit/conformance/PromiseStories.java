package io.pimdr.testkit.conformance;

import static io.pimdr.testkit.cases.Violation.require;
import static io.pimdr.testkit.conformance.Story.A;
import static io.pimdr.testkit.conformance.Story.AGE;
import static io.pimdr.testkit.conformance.Story.MOMENT;
import static io.pimdr.testkit.conformance.Story.PLAIN;
import static io.pimdr.testkit.conformance.Story.WHILE;
import static io.pimdr.testkit.conformance.Story.X;
import static io.pimdr.testkit.conformance.Story.dr;
import static io.pimdr.testkit.conformance.Story.forwardsAll;
import static io.pimdr.testkit.conformance.Story.noGap;
import static io.pimdr.testkit.conformance.Story.noOverlap;
import static io.pimdr.testkit.conformance.Story.noRegisterGap;
import static io.pimdr.testkit.conformance.Story.registers;

import io.pimdr.testkit.Action;
import io.pimdr.testkit.Action.Verb;
import io.pimdr.testkit.Expectation;
import io.pimdr.testkit.FlowRange;
import io.pimdr.testkit.HostSettings;
import io.pimdr.testkit.RouterSettings;
import java.time.Duration;
import java.util.List;

/** The plainest case of each {@link Promise}. */
final class PromiseStories {
  /** A join, and the 1.5 s by which a router may be slower than plain PIM. */
  private static final Duration SOON = Duration.ofSeconds(2);

  private PromiseStories() {}

  static void addTo(RouterSuite suite) {
    suite.promise(
        Promise.DELIVERY,
        "another router forwards when the DR loses its uplink",
        PromiseStories::covers);
    suite.promise(
        Promise.DELIVERY,
        "a flow stays where it is until its new owner can deliver it",
        PromiseStories::waitsForEvidence);
    suite.promise(
        Promise.DELIVERY,
        "a handover overlaps briefly, though no duplicates are reported",
        PromiseStories::overlapsBriefly);
    if (suite.suite().has(Feature.DRAIN)) {
      suite.promise(
          Promise.DELIVERY, "a drain leaves no gap in Registers", PromiseStories::keepsRegistering);
    }
    suite.promise(
        Promise.STARTUP, "a router that starts alone forwards within 2 s", PromiseStories::alone);
    // Plain PIM starts as its own DR, so this is asked only of a router that waits.
    if (suite.suite().has(Feature.STICKY)) {
      suite.promise(
          Promise.STARTUP,
          "a newcomer beside a working DR duplicates nothing",
          PromiseStories::newcomer);
    }
    suite.promise(
        Promise.REPEATED_HELLO, "a new priority is sent twice within 1 s", PromiseStories::repeats);
  }

  private static RouterSettings declared(Story story) {
    return RouterSettings.EMPTY.sticky(story.dice.has(Feature.STICKY));
  }

  /** Both are under test, as routers of different makes need not share a form of evidence. */
  private static List<FlowRange> pair(Story story, HostSettings host) {
    List<FlowRange> flows = story.addFlows(2);
    RouterSettings settings = declared(story).host(host);
    story.alsoTest(A).start(X, settings.priority(2)).start(A, settings.priority(1));
    story.after(AGE.plus(story.dice.upTo(WHILE))).expect(forwardsAll(X, flows));
    return flows;
  }

  private static void covers(Story story) {
    List<FlowRange> flows = pair(story, HostSettings.DEFAULT);
    story.act(Action.Unreachable.all(X)).after(WHILE);
    story.expect(forwardsAll(A, flows), new Expectation.MaxGap(SOON));
  }

  private static Story resign(Story story) {
    return story.configure(X, RouterSettings.EMPTY.priority(0));
  }

  /** The successor has its uplink, and no route to the source. */
  private static void waitsForEvidence(Story story) {
    List<FlowRange> flows = pair(story, HostSettings.DEFAULT);
    story.act(Action.Unreachable.only(A, flows.get(0).first().source())).after(MOMENT);
    resign(story).after(AGE).expect(forwardsAll(X, flows), noGap());
  }

  private static void overlapsBriefly(Story story) {
    List<FlowRange> flows = pair(story, HostSettings.DEFAULT.duplicateReports(null));
    resign(story).after(AGE);
    story.expect(forwardsAll(A, flows), noGap(), new Expectation.MaxOverlap(Duration.ofMillis(20)));
  }

  /** Half the drains are blocked at first, as the successor has no route to the source. */
  private static void keepsRegistering(Story story) {
    List<FlowRange> flows = pair(story, HostSettings.DEFAULT);
    if (story.dice.oneIn(2)) {
      story.act(Action.Unreachable.only(A, flows.get(0).first().source())).after(MOMENT);
    }
    story.act(Verb.DRAIN.of(X)).after(WHILE).act(Action.Unreachable.only(A));
    story.after(AGE).expect(registers(A), noRegisterGap());
  }

  private static void alone(Story story) {
    List<FlowRange> flows = story.addFlows(2);
    story.start(X, declared(story)).after(SOON).expect(forwardsAll(X, flows));
    story.after(AGE).expect(noGap()).act(Verb.RESTART.of(X));
    story.after(AGE).expect(new Expectation.MaxGap(SOON));
  }

  private static void newcomer(Story story) {
    story.addFlows(2);
    story
        .alsoTest(A)
        .start(A, declared(story))
        .after(AGE.plus(story.dice.upTo(WHILE)))
        .expect(dr(A));
    story.start(X, declared(story).priority(2)).after(AGE).expect(dr(A), noGap(), noOverlap());
  }

  private static void repeats(Story story) {
    story.start(X, PLAIN.priority(1)).start(A, PLAIN.priority(2));
    story.after(WHILE.plus(story.dice.upTo(WHILE))).configure(X, RouterSettings.EMPTY.priority(3));
    story
        .after(MOMENT)
        .expectSent(
            sent -> {
              long count =
                  sent.hellos().stream().filter(hello -> hello.drPriority().orElse(0) == 3).count();
              require(count >= 2, "%s of its Hellos had the new priority", count);
            });
  }
}
