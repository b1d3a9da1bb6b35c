package io.pimdr.testkit.jqwik;

import static io.pimdr.testkit.jqwik.Numbers.flags;
import static io.pimdr.testkit.jqwik.Numbers.small;
import static io.pimdr.testkit.jqwik.Numbers.unsigned;
import static net.jqwik.api.Combinators.combine;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Assert;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.BfdAuthSection;
import io.pimdr.codec.BfdControlPacket;
import io.pimdr.codec.BfdState;
import io.pimdr.codec.Flow;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.codec.PackedAssert;
import io.pimdr.drlb.CandidateList;
import io.pimdr.drlb.DrlbConfig;
import io.pimdr.drlb.DrlbRouter;
import io.pimdr.election.Advertisement;
import io.pimdr.testkit.Scenario;
import io.pimdr.testkit.conformance.RandomHistory;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;

/**
 * The generators behind {@code @ForAll}, to combine into your own. Numbers are often at the edges
 * of their ranges and either side of the sign bit. Values shrink towards low addresses, zeros and
 * short lists.
 */
public final class PimArbitraries {
  private PimArbitraries() {}

  // Addresses and flows.

  /** {@return any address, also zero, a group or all ones} */
  public static Arbitrary<Address> addresses(AddressFamily family) {
    return Arbitraries.oneOf(bits(family), routers(family), unicast(family), groups(family));
  }

  /** {@return addresses that routers on one LAN may have} They are in 192.0.2.0/24 or fe80::/64. */
  public static Arbitrary<Address> routers(AddressFamily family) {
    return family == AddressFamily.IPV4
        ? Arbitraries.integers()
            .between(1, 254)
            .edgeCases(edges -> edges.add(127, 128))
            .map(host -> Address.ipv4(0xc000_0200 | host))
        : combine(unsigned(32), unsigned(1, 32))
            .as((high, low) -> Address.ipv6(0xfe80L << 48, high << 32 | low));
  }

  /** {@return addresses that a source or an RP may have} */
  public static Arbitrary<Address> unicast(AddressFamily family) {
    return family == AddressFamily.IPV4
        ? Arbitraries.longs()
            .between(0x0100_0001, 0xdfff_fffeL)
            .edgeCases(edges -> edges.add(0x7eff_ffffL, 0x8000_0000L))
            .filter(bits -> bits >>> 24 != 127)
            .map(bits -> Address.ipv4(bits.intValue()))
        : combine(unsigned(61), Arbitraries.longs())
            .as((high, low) -> Address.ipv6(1L << 61 | high, low));
  }

  /** {@return groups, half of them in the SSM range} */
  public static Arbitrary<Address> groups(AddressFamily family) {
    return family == AddressFamily.IPV4
        ? combine(Arbitraries.of(232, 239), small(24))
            .as((first, rest) -> Address.ipv4(first << 24 | rest))
        : combine(Arbitraries.of(0xff3eL, 0xff0eL), unsigned(32))
            .as((first, id) -> Address.ipv6(first << 48, id));
  }

  /** {@return hash masks: none, all ones, a run of ones, or any bits} */
  public static Arbitrary<Address> masks(AddressFamily family) {
    int width = 8 * family.addressLength();
    Arbitrary<Integer> place = Arbitraries.integers().between(0, width);
    Arbitrary<Address> runs =
        combine(place, place)
            .as((from, to) -> BigInteger.ONE.shiftLeft(from).subtract(BigInteger.ONE.shiftLeft(to)))
            .map(run -> address(family, run.abs()));
    Arbitrary<Address> whole =
        Arbitraries.of(family.zero(), address(family, BigInteger.ONE.negate()));
    return Arbitraries.oneOf(whole, runs, bits(family));
  }

  /** {@return (*,G) and (S,G) flows} */
  public static Arbitrary<Flow> flows(AddressFamily family) {
    return combine(groups(family), flags(), unicast(family))
        .as(
            (group, hasSource, source) ->
                hasSource ? Flow.of(source, group) : Flow.anySource(group));
  }

  // Hellos.

  /** {@return options of every kind, unknown ones too} */
  public static Arbitrary<HelloOption> options(AddressFamily family) {
    return Arbitraries.oneOf(List.copyOf(Options.of(family).values()));
  }

  /** {@return well-formed Hellos, with any options in any order, some of them repeated} */
  public static Arbitrary<Hello> hellos(AddressFamily family) {
    return options(family).list().ofMaxSize(12).map(options -> Hello.of(family, options));
  }

  /** {@return option 35: masks, and one to nine candidates from the highest to the lowest} */
  public static Arbitrary<DrlbList> drlbLists(AddressFamily family) {
    Arbitrary<Address> mask = masks(family);
    Arbitrary<List<Address>> candidates =
        routers(family)
            .list()
            .uniqueElements()
            .ofMinSize(1)
            .ofMaxSize(9)
            .map(list -> list.stream().sorted(Comparator.reverseOrder()).toList());
    return combine(mask, mask, mask, candidates).as(DrlbList::new);
  }

  /** {@return what a DR makes of up to nine routers, itself the first} It may list none. */
  public static Arbitrary<CandidateList> candidateLists(AddressFamily family) {
    Arbitrary<DrlbRouter> router =
        combine(routers(family), Arbitraries.of(1L, 1L, 0L), Arbitraries.of(0, 0, 1))
            .as(
                (address, priority, algorithm) ->
                    new DrlbRouter(
                        address, OptionalLong.of(priority), OptionalInt.of(algorithm), 0));
    return combine(
            router.list().uniqueElements(DrlbRouter::address).ofMinSize(1).ofMaxSize(9),
            Arbitraries.integers().between(0, 9))
        .as(
            (lan, room) ->
                CandidateList.build(DrlbConfig.builder().build(), lan.get(0), lan, room));
  }

  /** {@return legacy, waiting, settled and claiming routers, a few with no priority} */
  public static Arbitrary<Advertisement> advertisements(AddressFamily family) {
    Arbitrary<Long> priorities = Arbitraries.oneOf(unsigned(1), unsigned(32));
    return combine(
            routers(family),
            priorities.optional(0.9),
            Arbitraries.integers().between(0, 3),
            routers(family))
        .as(
            (address, priority, standing, other) -> {
              Advertisement bare = Advertisement.of(address);
              Advertisement legacy = priority.map(bare::withPriority).orElse(bare);
              return standing == 0
                  ? legacy
                  : legacy.withDrAddress(List.of(family.zero(), other, address).get(standing - 1));
            });
  }

  /** {@return the advertisements of one to eight different routers, for an election} */
  public static Arbitrary<List<Advertisement>> lans(AddressFamily family) {
    return advertisements(family)
        .list()
        .uniqueElements(Advertisement::address)
        .ofMinSize(1)
        .ofMaxSize(8);
  }

  // Asserts and BFD.

  /** {@return metrics, among them those of an AssertCancel and of a router that gives a flow up} */
  public static Arbitrary<AssertMetric> assertMetrics() {
    return combine(flags(), small(31), unsigned(32))
        .as(AssertMetric::new)
        .edgeCases(
            edges ->
                edges.add(
                    AssertMetric.INFINITE,
                    AssertMetric.releasing(false),
                    AssertMetric.releasing(true)));
  }

  /** {@return Asserts for a flow} One with no source has the RPT bit. */
  public static Arbitrary<Assert> asserts(AddressFamily family) {
    return combine(flows(family), assertMetrics())
        .as(
            (flow, any) ->
                Assert.of(
                    flow,
                    new AssertMetric(
                        any.rpt() || !flow.hasSource(), any.preference(), any.metric())));
  }

  /** {@return packed Asserts, whose records often share a metric and a source} */
  public static Arbitrary<PackedAssert> packedAsserts(AddressFamily family) {
    Arbitrary<List<Assert>> alike =
        combine(asserts(family), groups(family).list().ofMinSize(1).ofMaxSize(5))
            .as(
                (first, groups) ->
                    groups.stream()
                        .map(
                            g ->
                                new Assert(
                                    g, first.groupMaskLength(), first.source(), first.metric()))
                        .toList());
    return alike
        .list()
        .ofMinSize(1)
        .ofMaxSize(4)
        .map(runs -> new PackedAssert(runs.stream().flatMap(List::stream).toList()));
  }

  /** {@return BFD control packets that can be encoded} A session may have to discard them. */
  public static Arbitrary<BfdControlPacket> bfdPackets() {
    Arbitrary<BfdAuthSection> password =
        combine(small(8), Numbers.bytes(1, 16))
            .as((key, value) -> BfdAuthSection.of(BfdAuthSection.SIMPLE_PASSWORD, key, value));
    Arbitrary<BfdAuthSection> digest =
        combine(
                Arbitraries.integers()
                    .between(BfdAuthSection.KEYED_MD5, BfdAuthSection.METICULOUS_KEYED_SHA1),
                small(8),
                unsigned(32),
                Numbers.bytes(20, 20))
            .as(
                (type, key, sequence, value) ->
                    BfdAuthSection.of(
                        type,
                        key,
                        sequence,
                        Arrays.copyOf(value, type < BfdAuthSection.KEYED_SHA1 ? 16 : 20)));
    return combine(
            small(5),
            Arbitraries.of(BfdState.class),
            Arbitraries.of(BfdControlPacket.Flag.class).set(),
            small(8),
            unsigned(32).list().ofSize(5),
            Arbitraries.oneOf(password, digest).optional(0.3))
        .as(
            (diagnostic, state, flags, multiplier, words, authentication) ->
                new BfdControlPacket(
                    diagnostic,
                    state,
                    flags,
                    multiplier,
                    words.get(0),
                    words.get(1),
                    words.get(2),
                    words.get(3),
                    words.get(4),
                    authentication));
  }

  // LAN histories.

  /** {@return planned and faulty histories} They shrink by events, routers and flows. */
  public static Arbitrary<Scenario> histories(AddressFamily family) {
    return Arbitraries.oneOf(plannedHistories(family), faultyHistories(family));
  }

  /** {@return joins, drains and changes of settings, which must cause no gap} */
  public static Arbitrary<Scenario> plannedHistories(AddressFamily family) {
    return ShrinkableHistory.of(RandomHistory::planned, family);
  }

  /** {@return crashes, partitions, loss and other faults, after which the LAN must recover} */
  public static Arbitrary<Scenario> faultyHistories(AddressFamily family) {
    return ShrinkableHistory.of(RandomHistory::faulty, family);
  }

  private static Arbitrary<Address> bits(AddressFamily family) {
    return family == AddressFamily.IPV4
        ? unsigned(32).map(bits -> Address.ipv4(bits.intValue()))
        : combine(Arbitraries.longs(), Arbitraries.longs()).as(Address::ipv6);
  }

  private static Address address(AddressFamily family, BigInteger bits) {
    return family == AddressFamily.IPV4
        ? Address.ipv4(bits.intValue())
        : Address.ipv6(bits.shiftRight(64).longValue(), bits.longValue());
  }
}
