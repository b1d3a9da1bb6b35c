package io.pimdr.election.interleaving;

import static io.pimdr.election.interleaving.Input.CRASH;
import static io.pimdr.election.interleaving.Input.DRAIN;
import static io.pimdr.election.interleaving.Input.RESUME;
import static io.pimdr.election.interleaving.Input.START;
import static io.pimdr.election.interleaving.Input.START_LEGACY;
import static io.pimdr.election.interleaving.Input.START_SLOWLY;
import static io.pimdr.election.interleaving.Input.STOP;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.pimdr.codec.AddressFamily;
import io.pimdr.election.Advertisement;
import io.pimdr.election.interleaving.Host.Flaw;
import io.pimdr.election.interleaving.Lan.Event;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Every interleaving of deliveries, losses and timers among three real engines. For a deeper search
 * set the system property {@code interleavings.depth}.
 */
class InterleavingsTest {
  private static final int DEPTH = Integer.getInteger("interleavings.depth", 11);

  /** Where a search starts. Most start just before timers are due, to spend the depth on races. */
  enum Start {
    COLD,
    ALL_ARE_LISTENING,
    ONE_SERVES_WHILE_WAITING,
    DR_RESTARTS_WARM,
    WAITS_END_TOGETHER,
    BEST_IS_STILL_WAITING,
    DR_FAILS_WITH_BFD,
    DR_HAS_CRASHED,
    DR_RESTARTS,
    DR_DRAINS,
    ONLY_A_NEWCOMER_IS_LEFT,
    LEGACY_COMES,
    LEGACY_GOES,
    HOLDTIMES_RUN_OUT,
    PARTITION_HEALS;

    Lan lan(Flaw flaw) {
      Lan down = Lan.allDown(flaw);
      Lan two = down.after(1, START).after(2, START);
      // Router 2 is DR, and stays so when the better router 3 has joined.
      Lan pair = play(two, 5, false);
      Lan three = play(pair.after(3, START), 5, false);
      return switch (this) {
        case COLD -> down.allowing(at(1, START), at(2, START), at(3, START));
        case ALL_ARE_LISTENING -> play(two.after(3, START), 1, true).allowing(at(3, CRASH));
        case ONE_SERVES_WHILE_WAITING ->
            play(two, 2, false).allowing(at(3, START), at(2, START), at(2, DRAIN));
        case DR_RESTARTS_WARM ->
            three.allowing(at(2, Input.RESTART_WARM), at(3, Input.bfdFails(2)));
        case WAITS_END_TOGETHER -> play(two.after(3, START), 3, false).allowing(at(3, CRASH));
        case BEST_IS_STILL_WAITING ->
            play(play(two, 2, false).after(3, START), 1, false).allowing(at(3, START));
        case DR_FAILS_WITH_BFD ->
            three.allowing(at(2, CRASH), at(1, Input.bfdFails(2)), at(3, Input.bfdFails(2)));
        case DR_HAS_CRASHED -> play(three.after(2, CRASH), 2, false).allowing(at(2, START));
        case DR_RESTARTS -> three.allowing(at(2, START), at(3, START));
        case DR_DRAINS -> three.allowing(at(2, DRAIN), at(2, RESUME), at(3, DRAIN));
        case ONLY_A_NEWCOMER_IS_LEFT ->
            play(pair.after(3, START_SLOWLY), 1, false).allowing(at(1, CRASH), at(2, STOP));
        case LEGACY_COMES -> pair.allowing(at(3, START_LEGACY), at(2, START));
        case LEGACY_GOES ->
            play(pair.after(3, START_LEGACY), 1, false).allowing(at(3, STOP), at(3, START));
        case HOLDTIMES_RUN_OUT -> play(three, 2, true);
        case PARTITION_HEALS -> play(three, 4, true).allowing(at(3, DRAIN));
      };
    }
  }

  private static Event at(int router, Input input) {
    return new Event(router, input);
  }

  private static Lan play(Lan start, int periods, boolean loseAll) {
    Lan lan = start;
    for (int i = 0; i < periods; i++) {
      lan = lan.finishPeriod(loseAll).end().nextPeriod();
    }
    return lan;
  }

  @ParameterizedTest
  @EnumSource
  void everyMoveIsSafeAndEveryStateRecovers(Start start) {
    Search search = new Search(start.lan(Flaw.NONE), DEPTH);
    System.out.printf(
        "%s: %,d states to depth %d; quiet within %d periods%n",
        start, search.states(), DEPTH, search.slowest());
    assertThat(search.outcomes()).as("the order of moves matters").hasSizeGreaterThan(1);
  }

  @ParameterizedTest
  @CsvSource({
    "CLAIMS_WHILE_WAITING, DR_RESTARTS, a DR yields only to a better DR",
    "HIDES_ITS_DRAIN, DR_DRAINS, all agree on the DR and BDR",
    "RUNS_TIMERS_ONLY_WHILE_WAITING, DR_FAILS_WITH_BFD, the DR is running",
    "ANSWERS_EVERY_HELLO, COLD, Hellos stop answering each other",
    "NEVER_SERVES_WHILE_WAITING, COLD, exactly one router serves",
    "ALWAYS_SERVES_WHILE_WAITING, DR_RESTARTS, a waiting router does not serve beside a DR"
  })
  void aWrongHostIsCaught(Flaw flaw, Start start, String rule) {
    assertThatThrownBy(() -> new Search(start.lan(flaw), 8))
        .isInstanceOf(Violation.class)
        .hasMessageContaining(rule);
  }

  /** If merging lost anything that matters, an engine that is never merged would drift away. */
  @Test
  void mergedStatesHaveTheSameFutures() {
    RouterState.Table table = new RouterState.Table(Flaw.NONE);
    List<Input> own =
        List.of(Input.SEND, Input.TIMERS, Input.NEXT_PERIOD, Input.TIMERS, Input.NEXT_PERIOD);
    List<Input> rare = List.of(START, START_SLOWLY, DRAIN, RESUME, Input.bfdFails(3));
    SplittableRandom random = new SplittableRandom(1);
    for (int walk = 0; walk < 200; walk++) {
      Host host = new Host(2, Flaw.NONE);
      RouterState state = table.neverStarted(2);
      Input input = START;
      for (int step = 0; step < 25; step++) {
        input.applyTo(host);
        state = state.after(input);
        assertThat(state.fingerprint()).isEqualTo(host.fingerprint());
        int choice = random.nextInt(10);
        input =
            choice < 3
                ? table.receipt(anyHello(random))
                : (choice < 9 ? own : rare).get(random.nextInt(5));
      }
    }
  }

  private static Host.Sent anyHello(SplittableRandom random) {
    int sender = random.nextBoolean() ? 1 : 3;
    int dr = random.nextInt(4);
    return new Host.Sent(
        Advertisement.of(Host.address(sender))
            .withHoldtime(90)
            .withPriority(10L * sender)
            .withDrAddress(dr == 0 ? AddressFamily.IPV4.zero() : Host.address(dr)),
        dr == sender);
  }
}
