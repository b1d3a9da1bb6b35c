package io.pimdr.testkit.conformance;

import static io.pimdr.testkit.cases.Violation.requireEqual;
import static io.pimdr.testkit.conformance.Story.A;
import static io.pimdr.testkit.conformance.Story.AGE;
import static io.pimdr.testkit.conformance.Story.B;
import static io.pimdr.testkit.conformance.Story.MOMENT;
import static io.pimdr.testkit.conformance.Story.WHILE;
import static io.pimdr.testkit.conformance.Story.X;
import static io.pimdr.testkit.conformance.Story.bdr;
import static io.pimdr.testkit.conformance.Story.dr;
import static io.pimdr.testkit.conformance.Story.forwardsAll;

import io.pimdr.codec.Address;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption.DrPriority;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.testkit.Action;
import io.pimdr.testkit.Action.Verb;
import io.pimdr.testkit.Expectation;
import io.pimdr.testkit.FlowRange;
import io.pimdr.testkit.RouterSettings;
import io.pimdr.testkit.cases.Drafts;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** The sticky DR and its backup. */
final class StickyStories {
  private static final String DRAFT = Drafts.STICKY_DRAFT;

  private StickyStories() {}

  static void addTo(RouterSuite suite) {
    suite.specification(
        DRAFT + "3.2", "a new router names no DR or BDR until its wait ends", StickyStories::waits);
    suite.specification(
        DRAFT + "3",
        "better routers that join leave the DR in place, and the best is BDR",
        StickyStories::stays);
    suite.specification(
        DRAFT + "3",
        "the BDR forwards nothing until the DR fails, and then everything",
        StickyStories::takesOver);
    suite.specification(
        DRAFT + "5",
        "a router without option 37 makes all use RFC 7761's election",
        StickyStories::fallsBack);
    suite.ruling("E2", "a DR that restarts does not get the role back", StickyStories::restarts);
    suite.ruling("E2", "after a partition, the better claimant stays", StickyStories::heals);
    suite.ruling("E3", "a DR gives the role up at priority 0", StickyStories::resigns);
    suite.ruling(
        "E6",
        "stickiness resumes with the same DR when the legacy router goes",
        StickyStories::resumes);
    if (!suite.suite().omits(Omission.STANDBY)) {
      suite.ruling("F1", "the BDR has its trees ready", StickyStories::isHot);
    }
  }

  /** Starts three routers one by one, each better than the last, and returns them in that order. */
  private static List<String> worstFirst(Story story) {
    List<String> order = story.dice.shuffle(List.of(X, A, B));
    long priority = story.dice.pick(List.of(1L, 0x7fff_ffffL));
    for (String router : order) {
      story.start(router, RouterSettings.EMPTY.priority(priority++)).after(AGE);
    }
    return order;
  }

  private static void waits(Story story) {
    Address zero = story.dice.family().zero();
    story.start(A, RouterSettings.EMPTY).after(AGE).start(X, RouterSettings.EMPTY).after(WHILE);
    story.expectSent(
        sent -> {
          for (Hello hello : sent.hellos()) {
            requireEqual("option 37", Optional.of(zero), hello.drAddress());
            requireEqual("option 38", Optional.of(zero), hello.bdrAddress());
          }
        });
  }

  private static void stays(Story story) {
    List<String> order = worstFirst(story);
    story.expect(dr(order.get(0)), bdr(order.get(2)));
    story.expectSent(
        sent -> {
          requireEqual(
              "option 37", Optional.of(story.address(order.get(0))), sent.lastHello().drAddress());
          requireEqual(
              "option 38", Optional.of(story.address(order.get(2))), sent.lastHello().bdrAddress());
        });
  }

  private static void takesOver(Story story) {
    List<FlowRange> flows = story.addFlows(2);
    List<String> order = worstFirst(story);
    story.expect(forwardsAll(order.get(0), flows)).act(Verb.CRASH.of(order.get(0))).after(AGE);
    story.expect(dr(order.get(2)), bdr(order.get(1)), forwardsAll(order.get(2), flows));
  }

  private static Story meetLegacyRouter(Story story) {
    return story.injectHello(new Holdtime(105), new DrPriority(0)).after(MOMENT);
  }

  private static void fallsBack(Story story) {
    List<String> order = worstFirst(story);
    meetLegacyRouter(story).expect(dr(order.get(2)));
  }

  private static void resumes(Story story) {
    List<String> order = worstFirst(story);
    meetLegacyRouter(story)
        .after(AGE)
        .configure(order.get(0), RouterSettings.EMPTY.priority(0xffff_ffffL));
    story.after(WHILE).expect(dr(order.get(2)), bdr(order.get(0)));
  }

  private static void restarts(Story story) {
    List<String> order = worstFirst(story);
    story.configure(order.get(0), RouterSettings.EMPTY.priority(0xffff_ffffL)).after(WHILE);
    story.act(Verb.RESTART.of(order.get(0))).after(AGE).expect(dr(order.get(2)), bdr(order.get(0)));
  }

  private static void heals(Story story) {
    List<String> order = worstFirst(story);
    story
        .act(new Action.Partition(List.of(List.of(order.get(1)))))
        .after(AGE)
        .act(new Action.Heal());
    story.after(WHILE).expect(dr(order.get(1)), bdr(order.get(2)));
  }

  private static void resigns(Story story) {
    List<String> order = worstFirst(story);
    story.configure(order.get(0), RouterSettings.EMPTY.priority(0));
    story.after(WHILE).expect(dr(order.get(2)), bdr(order.get(1)));
  }

  private static void isHot(Story story) {
    story.addFlows(2);
    story
        .start(A, RouterSettings.EMPTY)
        .after(AGE)
        .start(X, RouterSettings.EMPTY)
        .after(AGE)
        .expect(dr(A));
    story
        .act(Verb.STOP.of(A))
        .after(WHILE)
        .expect(dr(X), new Expectation.MaxGap(Duration.ofMillis(100)));
  }
}
