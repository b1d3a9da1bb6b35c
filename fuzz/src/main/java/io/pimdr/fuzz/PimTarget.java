package io.pimdr.fuzz;

import static io.pimdr.fuzz.Target.require;

import com.google.common.primitives.Bytes;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Assert;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.BfdState;
import io.pimdr.codec.Flow;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.AddressList;
import io.pimdr.codec.HelloOption.BdrAddress;
import io.pimdr.codec.HelloOption.BfdDiscriminator;
import io.pimdr.codec.HelloOption.DrAddress;
import io.pimdr.codec.HelloOption.DrPriority;
import io.pimdr.codec.HelloOption.DrlbCapability;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.codec.HelloOption.GenerationId;
import io.pimdr.codec.HelloOption.GracefulHandoff;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.HelloOption.InterfaceId;
import io.pimdr.codec.HelloOption.LanPruneDelay;
import io.pimdr.codec.HelloOption.PackedAssertCapability;
import io.pimdr.codec.PimCodec;
import io.pimdr.codec.PimMessage;
import io.pimdr.codec.internal.Claim;
import io.pimdr.codec.internal.ClaimsOption;
import io.pimdr.codec.internal.ClaimsPacket.Kind;
import io.pimdr.core.Disposition;
import io.pimdr.fuzz.Script.Step;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** PIM packets, to the codec and to a running interface; and addresses as text. */
final class PimTarget implements Target {
  static final int PEER = 5;

  // A step's flags. The low three bits choose the sender.
  private static final int SENDER = 7;
  private static final int KEEP_CHECKSUM = 8;
  private static final int BFD = 16;
  private static final int DUPLICATES = 32;
  private static final int DRAIN = 64;

  /** The packet is one of claims, for a {@link ClaimsPeer} to put in a Hello. */
  private static final int CLAIMS = 128;

  /** With {@link #CLAIMS}: its numbers go as they are. */
  private static final int VERBATIM = KEEP_CHECKSUM;

  /** Both at once: the packet is no packet, but what the {@link Counters} do from now on. */
  private static final int COUNTERS = BFD | CLAIMS;

  /** The setting that makes the rest of the input an address. The others are the router's. */
  private static final int TEXT = 128;

  @Override
  public boolean run(byte[] input) {
    Script script = new Script(input);
    if (script.has(TEXT)) {
      return PimCodecRules.checkAddress(
          new String(input, 1, input.length - 1, StandardCharsets.UTF_8));
    }
    Counters counters = new Counters(script.steps.stream().anyMatch(PimTarget::setsCounters));
    WatchedRouter router = new WatchedRouter(script, counters);
    router.start();
    ClaimsPeer peer = new ClaimsPeer(router);
    boolean accepted = true;
    for (Step step : script.steps) {
      router.pass(step.pause());
      router.setDraining(step.has(DRAIN));
      if (setsCounters(step)) {
        counters.set(step.packet);
        continue;
      }
      Address source = WatchedRouter.address(router.family, step.flags & SENDER);
      Disposition disposition =
          step.has(BFD)
              ? router.receiveBfd(source, step.packet)
              : receive(router, peer, source, step);
      accepted &= disposition == Disposition.ACCEPTED;
      if (step.has(DUPLICATES)) {
        router.seeDuplicates();
      }
    }
    router.stop();
    return accepted && !router.discardedAny();
  }

  private static boolean setsCounters(Step step) {
    return (step.flags & COUNTERS) == COUNTERS;
  }

  private static Disposition receive(
      WatchedRouter router, ClaimsPeer peer, Address source, Step step) {
    byte[] packet =
        step.has(CLAIMS) ? peer.hello(source, step.packet, step.has(VERBATIM)) : step.packet;
    if (!step.has(KEEP_CHECKSUM)) {
      PimCodecRules.mendChecksum(source, packet);
    }
    PimMessage message = PimCodecRules.check(source, packet, !step.has(KEEP_CHECKSUM));
    Disposition disposition = router.receivePim(source, packet);
    require(
        !(message instanceof PimMessage.Malformed) || disposition != Disposition.ACCEPTED,
        "a malformed packet is not accepted",
        message);
    return disposition;
  }

  @Override
  public List<byte[]> seeds() {
    List<byte[]> seeds = new ArrayList<>();
    for (String text : List.of("192.0.2.1", "fe80::1%eth0", "::ffff:192.0.2.1")) {
      seeds.add(((char) TEXT + text).getBytes(StandardCharsets.ISO_8859_1));
    }
    for (AddressFamily family : AddressFamily.values()) {
      int base = family == AddressFamily.IPV6 ? WatchedRouter.IPV6 : 0;
      Address peer = WatchedRouter.address(family, PEER);
      Address self = WatchedRouter.address(family, WatchedRouter.SELF);
      Step legacy = hello(peer, new Holdtime(105), LanPruneDelay.DEFAULT, new GenerationId(1));
      Step claimant = claimant(family);
      Step draining =
          hello(peer, new DrPriority(0), new DrAddress(self, false), GracefulHandoff.DEFAULT);
      Step head = new Step(PEER | BFD, 80, BfdTarget.packet(BfdState.UP, true, 0, 0));
      seeds.add(Script.write(base, legacy, hello(peer, new Holdtime(0))));
      seeds.add(
          Script.write(base | WatchedRouter.DRLB | WatchedRouter.BFD, claimant, head, draining));
      for (Flow flow : WatchedRouter.flows(family).subList(0, 2)) {
        Assert better = Assert.of(flow, new AssertMetric(!flow.hasSource(), 1, 1));
        Step assertion = new Step(PEER | DUPLICATES, 120, PimCodec.encode(better, peer));
        seeds.add(Script.write(base, draining, assertion, claimant));
      }
      // Both packed formats, as messages and in the option 65102 of release 0.2.0.
      for (AssertMetric other : List.of(AssertMetric.INFINITE, new AssertMetric(false, 1, 1))) {
        List<Flow> flows = WatchedRouter.flows(family);
        List<Assert> asserts =
            List.of(Assert.of(flows.get(0), AssertMetric.INFINITE), Assert.of(flows.get(1), other));
        byte[] packed = PimCodec.encodePacked(asserts, peer, 1000).get(0);
        Step inHello = hello(peer, new DrAddress(peer, false), oldRelease(packed));
        seeds.add(Script.write(base, claimant, new Step(PEER, 120, packed), inHello));
      }
      addClaims(seeds, base, peer);
    }
    return seeds;
  }

  /** The router is DR by the first step. Then a peer takes the role, or it does not. */
  private static void addClaims(List<byte[]> seeds, int base, Address peer) {
    AddressFamily family = peer.family();
    Address self = WatchedRouter.address(family, WatchedRouter.SELF);
    Step follows = hello(peer, new DrPriority(1), new DrAddress(self, false), ClaimsPeer.FLAGS);
    Step leads = hello(peer, new DrPriority(9), new DrAddress(peer, false), ClaimsPeer.FLAGS);
    HelloOption cutOff = new ClaimsOption(false, true, false).encode(ClaimsOption.DEFAULT_TYPE);
    Step leadsCutOff = hello(peer, new DrPriority(9), new DrAddress(peer, false), cutOff);
    Step resync = claims(0, ClaimsSeeds.all(family, Kind.QUERY, 0, true));
    Step takes = claims(0, ClaimsSeeds.all(family, Kind.CLAIM, 100, false));
    Step withdraws = claims(0, ClaimsSeeds.all(family, Kind.WITHDRAW, 0, false));
    Step covers = claims(DUPLICATES, ClaimsSeeds.everyKind(family, Claim.Role.COVER, 200));
    Step drains = claims(DRAIN, ClaimsSeeds.everyKind(family, Claim.Role.OWNER, 300));
    Step forged = claims(VERBATIM, ClaimsSeeds.all(family, Kind.CLAIM, Long.MAX_VALUE, false));
    Step goodbye = hello(peer, new Holdtime(0));
    seeds.add(Script.write(base, leads, resync, takes, withdraws, takes, leadsCutOff, withdraws));
    seeds.add(Script.write(base | WatchedRouter.DRLB, follows, resync, covers, drains, drains));
    seeds.add(Script.write(base, follows, forged, leads, forged, takes, goodbye, follows, resync));
    Step alone = new Step(COUNTERS, 120, new byte[] {1, 0});
    Step both = new Step(COUNTERS, 120, new byte[] {2, 2});
    Step cut = new Step(COUNTERS, 120, new byte[] {0, 1});
    Step poor = new Step(COUNTERS, 120, new byte[] {9, 0, -9, 9, Counters.LEFT_OUT});
    Step broken = new Step(COUNTERS | DRAIN, 120, new byte[0]);
    Step live = claims(0, ClaimsSeeds.counted(family, 100, Claim.Traffic.LIVE, false));
    Step quiet = claims(0, ClaimsSeeds.counted(family, 200, Claim.Traffic.QUIET, false));
    Step rescues = claims(0, ClaimsSeeds.counted(family, 300, Claim.Traffic.LIVE, true));
    seeds.add(Script.write(base, both, leads, live, both, live, alone, alone, quiet, both, both));
    seeds.add(Script.write(base, alone, follows, cut, cut, rescues, both, poor, broken, drains));
  }

  private static Step claims(int flags, byte[] packet) {
    return new Step(PEER | CLAIMS | flags, 100, packet);
  }

  static Step claimant(AddressFamily family) {
    Address peer = WatchedRouter.address(family, PEER);
    Address self = WatchedRouter.address(family, WatchedRouter.SELF);
    Address zero = family.zero();
    Address mask = WatchedRouter.flows(family).get(0).group();
    return hello(
        peer,
        new DrPriority(1),
        new AddressList(List.of(WatchedRouter.address(family, 6))),
        new InterfaceId(1, 2),
        new PackedAssertCapability(),
        new DrlbCapability(0),
        new DrlbList(mask, mask, zero, List.of(peer, self)),
        new DrAddress(peer, false),
        new BdrAddress(self, true),
        new BfdDiscriminator(BfdTarget.PEER_DISCRIMINATOR));
  }

  private static HelloOption oldRelease(byte[] packed) {
    return new HelloOption.Opaque(65102, Bytes.concat(new byte[] {(byte) 0x80, 0}, packed));
  }

  private static Step hello(Address peer, HelloOption... options) {
    return new Step(PEER, 164, PimCodec.encode(Hello.of(peer.family(), List.of(options)), peer));
  }
}
