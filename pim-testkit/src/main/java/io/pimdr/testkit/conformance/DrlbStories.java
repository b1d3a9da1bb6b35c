package io.pimdr.testkit.conformance;

import static io.pimdr.testkit.cases.Violation.requireEqual;
import static io.pimdr.testkit.conformance.Story.A;
import static io.pimdr.testkit.conformance.Story.AGE;
import static io.pimdr.testkit.conformance.Story.B;
import static io.pimdr.testkit.conformance.Story.EXTENSIBLE;
import static io.pimdr.testkit.conformance.Story.MOMENT;
import static io.pimdr.testkit.conformance.Story.WHILE;
import static io.pimdr.testkit.conformance.Story.X;
import static io.pimdr.testkit.conformance.Story.dr;
import static io.pimdr.testkit.conformance.Story.forwardsAll;
import static io.pimdr.testkit.conformance.Story.noGap;
import static io.pimdr.testkit.conformance.Story.noOverlap;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption.DrPriority;
import io.pimdr.codec.HelloOption.DrlbCapability;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.drlb.DrlbConfig;
import io.pimdr.drlb.HashAlgorithm;
import io.pimdr.testkit.Action.Verb;
import io.pimdr.testkit.Expectation;
import io.pimdr.testkit.FlowRange;
import io.pimdr.testkit.RouterSettings;
import io.pimdr.testkit.cases.Dice;
import io.pimdr.testkit.cases.ModuloFormula;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** DR load balancing. */
final class DrlbStories {
  private static final String RFC = "RFC 8775 section ";

  private DrlbStories() {}

  static void addTo(RouterSuite suite) {
    suite.specification(
        RFC + "5.6",
        "a candidate forwards the flows that hash to it under the DR's masks",
        DrlbStories::candidate);
    suite.specification(
        RFC + "5.4",
        "the DR lists its equals under its masks, and applies its own list",
        DrlbStories::lists);
    suite.specification(
        RFC + "5.6", "a list from any router but the DR is ignored", DrlbStories::foreignList);
    suite.specification(
        RFC + "5.4",
        "the flows of a candidate that leaves go to the others at once",
        DrlbStories::leaves);
    if (!suite.suite().omits(Omission.ASSERTS)) {
      suite.ruling("F3", "flows move to a new candidate with no gap", DrlbStories::joins);
    }
  }

  private static RouterSettings balancing(DrlbConfig drlb) {
    return EXTENSIBLE.drlb(drlb);
  }

  /** Masks that spread consecutive groups, and that differ from one another. */
  private static DrlbConfig masks(Dice dice) {
    long group = dice.pick(List.of(-1L, -2L, 0xff00_00ffL));
    return dice.drlb(HashAlgorithm.modulo()).toBuilder()
        .groupMask(
            dice.family() == AddressFamily.IPV4
                ? Address.ipv4((int) group)
                : Address.ipv6(0, group))
        .build();
  }

  private static DrlbList list(Story story, DrlbConfig masks, List<Address> candidates) {
    Address zero = story.dice.family().zero();
    return new DrlbList(
        masks.groupMask().orElseThrow(),
        masks.sourceMask().orElseThrow(),
        masks.rpMask().orElse(zero),
        candidates);
  }

  /** The stranger is DR, so that the order of the list is known. */
  private static void candidate(Story story) {
    List<FlowRange> flows = story.addFlows(6);
    List<String> order = story.dice.shuffle(List.of(X, A, B));
    order.forEach(router -> story.start(router, balancing(masks(story.dice))));
    DrlbList list = list(story, masks(story.dice), order.stream().map(story::address).toList());
    story
        .after(WHILE)
        .injectHello(new Holdtime(0xffff), new DrPriority(2), new DrlbCapability(0), list);
    Map<Address, List<String>> forwarders = new TreeMap<>();
    for (FlowRange range : flows) {
      for (Flow flow : range.flows()) {
        forwarders.put(
            flow.group(),
            List.of(order.get(ModuloFormula.ordinal(list, flow, range.rp().orElse(null)))));
      }
    }
    story.after(AGE).expect(new Expectation.Forwarder(forwarders));
  }

  private static void lists(Story story) {
    story.addFlows(6);
    DrlbConfig masks = masks(story.dice);
    List<String> ranking = story.ranking(Map.of(X, 1L, A, 1L));
    boolean equal = ranking.get(0).equals(X);
    story.start(X, balancing(masks).priority(5));
    story.start(A, balancing(masks(story.dice)).priority(equal ? 5 : 4));
    story.start(B, balancing(masks).priority(4));
    story.after(AGE).expect(dr(X)).after(WHILE).expect(noGap(), noOverlap());
    Set<Address> expected =
        equal ? Set.of(story.address(X), story.address(A)) : Set.of(story.address(X));
    story.expectSent(
        sent -> {
          Optional<DrlbList> list = sent.lastHello().drlbList();
          // A DR with no equals need send no list.
          if (equal || list.isPresent()) {
            List<Address> listed = list.map(DrlbList::candidates).orElse(List.of());
            requireEqual("its candidates", new TreeSet<>(expected), new TreeSet<>(listed));
            requireEqual("its list", Optional.of(list(story, masks, listed)), list);
          }
        });
  }

  private static void foreignList(Story story) {
    List<FlowRange> flows = story.addFlows(3);
    DrlbConfig masks = masks(story.dice);
    story.start(X, balancing(masks).priority(2)).after(WHILE);
    story.injectHello(
        new Holdtime(0xffff),
        new DrPriority(1),
        new DrlbCapability(0),
        list(story, masks, List.of(story.stranger)));
    story.after(AGE).expect(forwardsAll(X, flows));
  }

  private static void leaves(Story story) {
    List<FlowRange> flows = story.addFlows(6);
    story.start(X, balancing(masks(story.dice))).start(A, balancing(masks(story.dice))).after(AGE);
    story.act(Verb.STOP.of(A)).after(MOMENT.multipliedBy(2)).expect(forwardsAll(X, flows));
  }

  private static void joins(Story story) {
    story.addFlows(6);
    List<String> order = story.dice.shuffle(List.of(X, A));
    story.start(order.get(0), balancing(masks(story.dice))).after(WHILE).expect(dr(order.get(0)));
    story.start(order.get(1), balancing(masks(story.dice))).after(AGE).expect(noGap());
    story.after(WHILE).expect(noGap(), noOverlap());
  }
}
