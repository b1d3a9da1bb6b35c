package io.pimdr.testkit.conformance;

import static io.pimdr.testkit.conformance.FaultyRouter.configured;
import static io.pimdr.testkit.conformance.FaultyRouter.hearing;
import static io.pimdr.testkit.conformance.FaultyRouter.receivingBfd;
import static io.pimdr.testkit.conformance.FaultyRouter.sending;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import io.pimdr.codec.Address;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.AddressList;
import io.pimdr.codec.HelloOption.BfdDiscriminator;
import io.pimdr.codec.HelloOption.DrAddress;
import io.pimdr.codec.HelloOption.DrPriority;
import io.pimdr.codec.HelloOption.DrlbCapability;
import io.pimdr.codec.HelloOption.GracefulHandoff;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.HelloOption.InterfaceId;
import io.pimdr.codec.HelloOption.Opaque;
import io.pimdr.codec.PimCodec;
import io.pimdr.codec.PimMessage;
import io.pimdr.core.Disposition;
import io.pimdr.election.Roles;
import io.pimdr.testkit.RouterUnderTest;
import io.pimdr.testkit.cases.Dice;
import io.pimdr.testkit.dialogue.Dialogue;
import io.pimdr.testkit.dialogue.Examiner;
import io.pimdr.testkit.dialogue.Verdict;
import io.pimdr.testkit.dialogue.Verdict.Outcome;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** What {@code pim conform} checks can fail, and a failure is told well. */
class DialoguesTest {
  private static final Profile IPV4 = FaultyRouter.PROFILE;
  private static final RouterUnderTest.Factory OURS = RouterUnderTest.library();
  private static final Opaque NOTHING = new Opaque(65200, new byte[0]);

  /** As FRR does, it elects when a packet comes, and not when a timer deletes a neighbour. */
  private static final RouterUnderTest.Factory STALE_DR =
      (addresses, config, random, ports) ->
          new Wrapped(OURS.create(addresses, config, random, ports)) {
            private Roles roles = Roles.NONE;

            @Override
            public Disposition receivePim(
                Address from, Address to, byte[] bytes, int at, int length) {
              Disposition disposition = super.receivePim(from, to, bytes, at, length);
              roles = super.roles();
              return disposition;
            }

            @Override
            public Roles roles() {
              return roles;
            }
          };

  private static RouterUnderTest.Factory ignoring(int type) {
    return hearing(option -> option.type() == type ? NOTHING : option);
  }

  private static RouterUnderTest.Factory deafTo(Predicate<PimMessage> dropped) {
    return (addresses, config, random, ports) ->
        new Wrapped(OURS.create(addresses, config, random, ports)) {
          @Override
          public Disposition receivePim(
              Address from, Address to, byte[] bytes, int at, int length) {
            return dropped.test(PimCodec.decode(from, to, bytes, at, length))
                ? Disposition.DISCARDED
                : super.receivePim(from, to, bytes, at, length);
          }
        };
  }

  /** The change is given the router's address, and the options of a Hello that it sends. */
  private static RouterUnderTest.Factory saying(BiConsumer<Address, List<HelloOption>> change) {
    return (addresses, config, random, ports) -> {
      Address self = addresses.primary();
      return sending(
              () ->
                  (message, now) -> {
                    if (!(PimCodec.decodeIgnoringChecksum(self.family(), message, 0, message.length)
                        instanceof Hello hello)) {
                      return true;
                    }
                    List<HelloOption> options = new ArrayList<>(hello.options());
                    change.accept(self, options);
                    byte[] changed = PimCodec.encode(Hello.of(self.family(), options), self);
                    ports.packets().sendPim(self, changed, changed.length);
                    return false;
                  })
          .create(addresses, config, random, ports);
    };
  }

  private static RouterUnderTest.Factory omitting(int type) {
    return saying((self, options) -> options.removeIf(option -> option.type() == type));
  }

  private static RouterUnderTest.Factory adding(Function<Address, HelloOption> option) {
    return saying((self, options) -> options.add(0, option.apply(self)));
  }

  private static RouterUnderTest.Factory sendingFirstAndEvery(int seconds) {
    return sending(
        () -> {
          List<Long> sent = new ArrayList<>();
          return (message, now) ->
              (sent.isEmpty() || now - sent.get(sent.size() - 1) >= seconds * PlainRouter.SECOND)
                  && sent.add(now);
        });
  }

  private static RouterUnderTest.Factory misreadingBfd(Consumer<byte[]> change) {
    return receivingBfd(
        (packet, ttl) -> {
          change.accept(packet);
          return ttl;
        });
  }

  /** For words from each dialogue's name, a router that it must fail. */
  private static Map<String, RouterUnderTest.Factory> faults() {
    Map<String, RouterUnderTest.Factory> faults = new LinkedHashMap<>();
    faults.put("goes out each period", FaultyRouter.SLOW_HELLOS.factory);
    faults.put("well formed", adding(self -> new Opaque(19, new byte[2])));
    faults.put("outlasts its period", adding(self -> new Holdtime(5)));
    faults.put("steady generation ID", omitting(DrPriority.TYPE));
    faults.put("lacks its primary", adding(self -> new AddressList(List.of(self))));
    faults.put("gets a Hello within", sendingFirstAndEvery(9));
    faults.put("says goodbye", sendingFirstAndEvery(9));
    faults.put("new after a restart", FaultyRouter.CONSTANT_GENERATION_ID.factory);
    faults.put("goodbye deletes", FaultyRouter.GOODBYE_IGNORED.factory);
    faults.put("lasts as long", FaultyRouter.TIMER_FIRES_EARLY.factory);
    faults.put("holdtime is unsigned", FaultyRouter.SIGNED_HOLDTIME.factory);
    faults.put("no Holdtime option", deafTo(m -> m instanceof Hello h && h.holdtime().isEmpty()));
    faults.put("unknown options", FaultyRouter.THROWS.factory);
    faults.put(
        "List is accepted", deafTo(m -> m instanceof Hello h && !h.secondaryAddresses().isEmpty()));
    faults.put("Reserved field", deafTo(m -> true));
    faults.put("bad checksum", FaultyRouter.NO_CHECKSUM_CHECK.factory);
    faults.put("unknown version", deafTo(m -> true));
    faults.put("malformed packets", PlainRouter::new);
    faults.put("DR, unsigned", FaultyRouter.SIGNED_PRIORITY.factory);
    faults.put("equal priorities", hearing(o -> o instanceof DrPriority ? new DrPriority(0) : o));
    faults.put("with no priority", deafTo(m -> m instanceof Hello h && h.drPriority().isEmpty()));
    faults.put(
        "replaces what was known",
        deafTo(m -> m instanceof Hello h && h.drPriority().orElse(0) == 0));
    faults.put("random neighbours", ignoring(DrPriority.TYPE));
    faults.put("it elects again", STALE_DR);
    faults.put("alone names itself", omitting(DrAddress.TYPE));
    faults.put("leave it DR", ignoring(DrAddress.TYPE));
    faults.put("takes over", deafTo(m -> m instanceof Hello h && h.holdtime().orElse(1) == 0));
    faults.put("no neighbour is ignored", ignoring(DrAddress.TYPE));
    faults.put("without option 37", deafTo(m -> m instanceof Hello h && h.drAddress().isEmpty()));
    faults.put("names no DR", adding(self -> new DrAddress(self, false)));
    faults.put("DRLB-Cap option", omitting(DrlbCapability.TYPE));
    faults.put(
        "and no others", hearing(o -> o instanceof DrlbCapability ? new DrlbCapability(0) : o));
    faults.put("router ID", ignoring(InterfaceId.TYPE));
    faults.put("leaves the list", sendingFirstAndEvery(9));
    faults.put("only the DR", deafTo(m -> m instanceof Hello h && h.drlbCapability().isEmpty()));
    faults.put("as a head", adding(self -> new BfdDiscriminator(12345)));
    faults.put("a silent head", FaultyRouter.BFD_DETECTS_EARLY.factory);
    faults.put("a silent peer", FaultyRouter.BFD_DETECTS_LATE.factory);
    faults.put("withdraws", deafTo(m -> m instanceof Hello h && h.bfdDiscriminator().isEmpty()));
    faults.put("TTL is not 255", FaultyRouter.BFD_IGNORES_THE_TTL.factory);
    faults.put("comes Up", configured(config -> config.toBuilder().bfd(null)));
    faults.put("answers a Poll", misreadingBfd(packet -> packet[1] &= ~0x20));
    faults.put(
        "AdminDown",
        misreadingBfd(packet -> packet[1] |= (byte) ((packet[1] & 0xc0) == 0 ? 0x40 : 0)));
    faults.put(
        "succeeds a DR", deafTo(m -> m instanceof Hello h && h.has(GracefulHandoff.DEFAULT)));
    faults.put("sends priority 0", adding(self -> new DrPriority(9)));
    faults.put("option 65100", omitting(65100));
    return faults;
  }

  @TestFactory
  Stream<DynamicTest> eachCatchesAFaultyRouter() {
    return DynamicTest.stream(
        Dialogue.all(IPV4).stream(),
        Dialogue::toString,
        dialogue -> {
          List<RouterUnderTest.Factory> routers =
              List.copyOf(Maps.filterKeys(faults(), dialogue.toString()::contains).values());
          assertThat(routers).hasSize(1);
          Failures.of(Conformance.dialogues(routers.get(0), IPV4), dialogue.toString());
        });
  }

  private static Examiner examinerOf(RouterUnderTest.Factory router) {
    Dice dice = new Dice(1, IPV4);
    VirtualBench bench = new VirtualBench(dice, null, router);
    bench.start(dice);
    return new Examiner(bench, IPV4);
  }

  private static Verdict check(Examiner examiner, String words) {
    return examiner.check(
        Iterables.getOnlyElement(
            Iterables.filter(Dialogue.all(IPV4), d -> d.toString().contains(words))),
        0);
  }

  @Test
  void failureIsShrunkToThePartThatMatters() {
    RouterUnderTest.Factory router = deafTo(m -> m instanceof Hello h && h.length() % 2 == 1);
    Verdict verdict = check(examinerOf(router), "unknown options");
    assertThat(verdict.outcome()).isEqualTo(Outcome.FAIL);
    assertThat(verdict.steps()).singleElement().asString().containsOnlyOnce("Opaque");
  }

  @Test
  void routerThatIgnoresGoodbyesFailsNoElectionForIt() {
    Examiner examiner = examinerOf(FaultyRouter.GOODBYE_IGNORED.factory);
    assertThat(check(examiner, "DR, unsigned").outcome()).isEqualTo(Outcome.PASS);
    assertThat(check(examiner, "equal priorities").outcome()).isEqualTo(Outcome.PASS);
    assertThat(check(examiner, "goodbye deletes").outcome()).isEqualTo(Outcome.FAIL);
  }

  @Test
  void neighborThatCannotBeRemovedSkipsTheElections() {
    Examiner examiner = examinerOf(ignoring(Holdtime.TYPE));
    assertThat(check(examiner, "goodbye deletes").outcome()).isEqualTo(Outcome.FAIL);
    assertThat(check(examiner, "equal priorities").detail()).contains("past a goodbye");
  }

  @Test
  void oneLostPacketIsNotedAndIsNoFailure() {
    AtomicInteger packets = new AtomicInteger();
    Verdict verdict = check(examinerOf(deafTo(m -> packets.incrementAndGet() == 1)), "Reserved");
    assertThat(verdict.outcome()).isEqualTo(Outcome.PASS);
    assertThat(verdict.detail()).startsWith("a case failed once in three tries");
  }
}
