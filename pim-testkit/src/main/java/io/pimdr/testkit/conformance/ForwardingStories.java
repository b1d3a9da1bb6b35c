package io.pimdr.testkit.conformance;

import static io.pimdr.testkit.cases.Violation.requireEqual;
import static io.pimdr.testkit.conformance.Story.A;
import static io.pimdr.testkit.conformance.Story.AGE;
import static io.pimdr.testkit.conformance.Story.MOMENT;
import static io.pimdr.testkit.conformance.Story.PLAIN;
import static io.pimdr.testkit.conformance.Story.WHILE;
import static io.pimdr.testkit.conformance.Story.X;
import static io.pimdr.testkit.conformance.Story.forwardsAll;
import static io.pimdr.testkit.conformance.Story.registers;

import io.pimdr.codec.Assert;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption.DrPriority;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.PimCodec;
import io.pimdr.testkit.Action.Verb;
import io.pimdr.testkit.Expectation;
import io.pimdr.testkit.FlowRange;
import io.pimdr.testkit.Packet;
import io.pimdr.testkit.RouterSettings;
import io.pimdr.testkit.cases.Sent;
import java.util.List;
import java.util.Map;

/** What the DR forwards and registers, and Asserts. */
final class ForwardingStories {
  private static final String ASSERTS = "RFC 7761 section 4.6.1";

  // The simulator's routes have preference 110 and metric 20.
  private static final AssertMetric BETTER = new AssertMetric(false, 109, 4_000_000_000L);
  private static final AssertMetric WORSE = new AssertMetric(false, 110, 4_000_000_000L);

  private ForwardingStories() {}

  static void addTo(RouterSuite suite) {
    suite.specification(
        "RFC 7761 section 4.1.6",
        "only the DR forwards to local receivers",
        ForwardingStories::drForwards);
    suite.specification(
        "RFC 7761 section 4.4.1", "the DR registers, and no other", ForwardingStories::drRegisters);
    if (suite.suite().omits(Omission.ASSERTS)) {
      return;
    }
    suite.specification(
        ASSERTS,
        "a preferred Assert stops a flow, until its winner goes",
        ForwardingStories::loses);
    suite.specification(ASSERTS, "an inferior Assert is answered", ForwardingStories::wins);
    suite.specification(
        "RFC 7761 section 4.6",
        "an Assert from a stranger is dropped",
        ForwardingStories::stranger);
  }

  private static void drForwards(Story story) {
    List<FlowRange> flows = story.addFlows(3);
    story
        .start(X, PLAIN.priority(2))
        .start(A, PLAIN.priority(1))
        .after(AGE)
        .expect(forwardsAll(X, flows));
    story.configure(A, RouterSettings.EMPTY.priority(3)).after(AGE).expect(forwardsAll(A, flows));
    story.act(Verb.CRASH.of(A)).after(AGE).expect(forwardsAll(X, flows));
  }

  private static void drRegisters(Story story) {
    story.start(X, PLAIN.priority(2)).start(A, PLAIN.priority(1)).after(AGE).expect(registers(X));
    story.configure(A, RouterSettings.EMPTY.priority(3)).after(AGE).expect(registers(A));
    story.act(Verb.CRASH.of(A)).after(AGE).expect(registers(X));
  }

  private static void loses(Story story) {
    Flow flow = aloneWithAFlow(story);
    meetStranger(story).injectPim(assertion(story, flow, BETTER));
    story.after(MOMENT).expect(forwarder(flow, List.of())).injectHello(new Holdtime(0));
    story.after(MOMENT).expect(forwarder(flow, List.of(X)));
  }

  private static void wins(Story story) {
    Flow flow = aloneWithAFlow(story);
    meetStranger(story).injectPim(assertion(story, flow, WORSE));
    story.after(MOMENT).expect(forwarder(flow, List.of(X)));
    story.expectSent(
        sent ->
            requireEqual(
                "its Assert",
                Assert.of(flow, new AssertMetric(false, 110, 20)),
                Sent.decode(sent.only("Assert", Packet::isAssert).get(0), Assert.class)));
  }

  private static void stranger(Story story) {
    Flow flow = aloneWithAFlow(story);
    story
        .injectPim(assertion(story, flow, BETTER))
        .after(MOMENT)
        .expect(forwarder(flow, List.of(X)));
  }

  private static Flow aloneWithAFlow(Story story) {
    story.start(X, PLAIN).after(WHILE);
    return story.dice.pick(story.addFlows(2).get(0).flows());
  }

  private static Story meetStranger(Story story) {
    return story.injectHello(new Holdtime(105), new DrPriority(0)).after(MOMENT);
  }

  private static byte[] assertion(Story story, Flow flow, AssertMetric metric) {
    return PimCodec.encode(Assert.of(flow, metric), story.stranger);
  }

  private static Expectation forwarder(Flow flow, List<String> routers) {
    return new Expectation.Forwarder(Map.of(flow.group(), routers));
  }
}
