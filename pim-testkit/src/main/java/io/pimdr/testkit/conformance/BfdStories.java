package io.pimdr.testkit.conformance;

import static io.pimdr.testkit.cases.Violation.require;
import static io.pimdr.testkit.cases.Violation.requireEqual;
import static io.pimdr.testkit.conformance.Story.A;
import static io.pimdr.testkit.conformance.Story.EXTENSIBLE;
import static io.pimdr.testkit.conformance.Story.MOMENT;
import static io.pimdr.testkit.conformance.Story.X;
import static io.pimdr.testkit.conformance.Story.dr;
import static io.pimdr.testkit.conformance.Story.knows;
import static io.pimdr.testkit.conformance.Story.noOverlap;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.codec.BfdControlPacket;
import io.pimdr.codec.BfdState;
import io.pimdr.testkit.Action.Verb;
import io.pimdr.testkit.Packet;
import io.pimdr.testkit.RouterSettings;
import io.pimdr.testkit.cases.Dice;
import io.pimdr.testkit.cases.Sent;
import io.pimdr.testkit.dialogue.BfdDialogues;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;

/** Failure detection. The router that is watched is always the DR, which every design watches. */
final class BfdStories {
  private static final String MONITORING = "RFC 9186 section 2.1";
  private static final String ENCAPSULATION = "RFC 9186 section 2.3";
  private static final Duration SESSION_UP = Duration.ofSeconds(30);

  private BfdStories() {}

  static void addMultipointTo(RouterSuite suite) {
    BfdConfig.Mode mode = BfdConfig.Mode.MULTIPOINT;
    suite.specification(
        MONITORING,
        "a tail deletes a silent head at its detection time, and not before",
        story -> detects(story, mode, X, A));
    suite.specification(
        MONITORING,
        "a head is deleted when it falls silent, and not before",
        story -> detects(story, mode, A, X));
    suite.specification(
        MONITORING, "a withdrawn option 39 leaves PIM alone", story -> turnedOff(story, mode));
    suite.specification(
        ENCAPSULATION,
        "a head sends its discriminator to ALL-PIM-ROUTERS at its interval",
        BfdStories::head);
    suite.dialogue(BfdDialogues.TAIL_TTL.of(Feature.MULTIPOINT_BFD));
  }

  static void addPointToPointTo(RouterSuite suite) {
    BfdConfig.Mode mode = BfdConfig.Mode.POINT_TO_POINT;
    String detection = "RFC 5880 section 6.8.4";
    suite.specification(
        detection,
        "a silent neighbour is deleted at the detection time, and not before",
        story -> detects(story, mode, X, A));
    suite.specification(
        "RFC 5880 section 6.8.7",
        "its packets keep a session up until they stop",
        story -> detects(story, mode, A, X));
    suite.specification(
        "RFC 5882 section 3.2", "AdminDown leaves PIM alone", story -> turnedOff(story, mode));
  }

  static BfdConfig timers(Dice dice, BfdConfig.Mode mode) {
    return BfdConfig.builder()
        .mode(mode)
        .interval(Duration.ofMillis(dice.pick(List.of(50, 100, 300))))
        .multiplier(dice.between(3, 5))
        .build();
  }

  private static BfdConfig watch(Story story, BfdConfig.Mode mode, String watcher, String watched) {
    BfdConfig bfd = timers(story.dice, mode);
    story.addFlows(2);
    story.start(watched, EXTENSIBLE.bfd(bfd).priority(2)).start(watcher, EXTENSIBLE.bfd(bfd));
    story.after(SESSION_UP).expect(dr(watched));
    return bfd;
  }

  private static void detects(Story story, BfdConfig.Mode mode, String watcher, String watched) {
    BfdConfig bfd = watch(story, mode, watcher, watched);
    // A false alarm would make the watcher DR, and forward beside the other.
    story
        .after(SESSION_UP.plus(story.dice.upTo(MOMENT)))
        .expect(noOverlap())
        .act(Verb.CRASH.of(watched));
    // Its last packet left up to an interval before the crash.
    story
        .after(bfd.interval().multipliedBy(bfd.multiplier() - 1).minusMillis(1))
        .expect(knows(watcher, watched));
    story.after(bfd.interval().plusMillis(20)).expect(knows(watcher), dr(watcher));
  }

  private static void turnedOff(Story story, BfdConfig.Mode mode) {
    watch(story, mode, X, A);
    story.configure(A, RouterSettings.EMPTY.bfd(null));
    story.after(MOMENT.multipliedBy(5)).expect(knows(X, A), noOverlap());
  }

  private static void head(Story story) {
    BfdConfig bfd = timers(story.dice, BfdConfig.Mode.MULTIPOINT);
    story.start(X, EXTENSIBLE.bfd(bfd)).after(SESSION_UP);
    story.expectSent(
        sent -> {
          List<Packet> up = new ArrayList<>();
          OptionalLong announced = sent.lastHello().bfdDiscriminator();
          for (Packet packet : sent.only("BFD", each -> each.protocol() == Packet.Protocol.BFD)) {
            BfdControlPacket control = Sent.decode(packet, BfdControlPacket.class);
            requireEqual(
                "the destination", story.dice.family().allPimRouters(), packet.destination());
            requireEqual("option 39", OptionalLong.of(control.myDiscriminator()), announced);
            require(
                control.has(BfdControlPacket.Flag.MULTIPOINT), "the M bit is clear in %s", packet);
            if (control.state() == BfdState.UP) {
              up.add(packet);
            }
          }
          require(!up.isEmpty(), "its head never came Up");
          sent.requireEvery(bfd.interval(), up);
        });
  }
}
