package io.pimdr.core.interleaving;

import static io.pimdr.codec.internal.Timer.MILLISECOND;
import static io.pimdr.core.interleaving.Input.DRAIN;
import static io.pimdr.core.interleaving.Input.JOIN;
import static io.pimdr.core.interleaving.Input.LOSE_GROUP_TREE;
import static io.pimdr.core.interleaving.Input.LOSE_SOURCE_TREE;
import static io.pimdr.core.interleaving.Input.LOSE_UPLINK;
import static io.pimdr.core.interleaving.Input.MEND;
import static io.pimdr.core.interleaving.Input.PRUNE;
import static io.pimdr.core.interleaving.Input.RAISE_PRIORITY;
import static io.pimdr.core.interleaving.Input.RESTART_COLD;
import static io.pimdr.core.interleaving.Input.RESTART_WARM;
import static io.pimdr.core.interleaving.Input.RESTORE_PRIORITY;
import static io.pimdr.core.interleaving.Input.RESUME;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.pimdr.core.interleaving.Search.Script;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Every order of packets among two and three real interfaces, which have receivers for a group and
 * one of its sources. For a deeper search set the system property {@code interleavings.depth}.
 */
class ClaimsInterleavingsTest {
  private static final int DEPTH = Integer.getInteger("interleavings.depth", 6);

  /** What happens to a LAN at rest, on which router 1 is DR. */
  enum Story {
    DRAIN_IS_TAKEN_BACK,
    BOTH_DRAIN,
    PRIORITIES_CROSS,
    SOURCE_IS_JOINED_ELSEWHERE,
    SOURCE_TREE_IS_LOST,
    GROUP_TREE_IS_LOST,
    SUCCESSOR_LOSES_A_TREE,
    UPLINK_IS_LOST,
    DR_RESTARTS_COLD,
    SUCCESSOR_RESTARTS_COLD,
    DR_RESTARTS_WARM,
    SUCCESSOR_RESTARTS_WARM,
    DRAINING_ROUTER_RESTARTS_WARM,
    TREE_IS_LOST_AND_BACKUP_RESTARTS;

    List<Script> scripts() {
      return switch (this) {
        case DRAIN_IS_TAKEN_BACK -> List.of(at(1, DRAIN, RESUME));
        case BOTH_DRAIN -> List.of(at(1, DRAIN), at(2, DRAIN));
        case PRIORITIES_CROSS -> List.of(at(2, RAISE_PRIORITY, RESTORE_PRIORITY));
        case SOURCE_IS_JOINED_ELSEWHERE -> List.of(at(2, JOIN, PRUNE), at(1, DRAIN));
        case SOURCE_TREE_IS_LOST -> List.of(at(1, LOSE_SOURCE_TREE, MEND), at(2, RAISE_PRIORITY));
        case GROUP_TREE_IS_LOST -> List.of(at(1, LOSE_GROUP_TREE, MEND), at(2, RAISE_PRIORITY));
        case SUCCESSOR_LOSES_A_TREE -> List.of(at(1, DRAIN), at(2, LOSE_SOURCE_TREE, MEND));
        case UPLINK_IS_LOST -> List.of(at(1, DRAIN), at(2, LOSE_UPLINK, MEND));
        case DR_RESTARTS_COLD -> List.of(at(1, RESTART_COLD));
        case SUCCESSOR_RESTARTS_COLD -> List.of(at(1, DRAIN), at(2, RESTART_COLD));
        case DR_RESTARTS_WARM -> List.of(at(1, RESTART_WARM), at(2, RAISE_PRIORITY));
        case SUCCESSOR_RESTARTS_WARM -> List.of(at(1, DRAIN), at(2, RESTART_WARM));
        case DRAINING_ROUTER_RESTARTS_WARM -> List.of(at(1, DRAIN, RESTART_WARM));
        case TREE_IS_LOST_AND_BACKUP_RESTARTS ->
            List.of(at(1, LOSE_GROUP_TREE, MEND), at(2, RESTART_COLD));
      };
    }

    /** A sticky DR would ignore a priority. */
    Search search(int routers, Flaw flaw, int depth) {
      boolean sticky = scripts().stream().noneMatch(s -> s.inputs().contains(RAISE_PRIORITY));
      return new Search(routers, sticky, scripts(), flaw, depth, depth / 2 + 1);
    }
  }

  private static Script at(int router, Input... inputs) {
    return new Script(router, List.of(inputs));
  }

  @BeforeAll
  static void needsTheClassPath() {
    assumeFalse(Heap.class.getModule().isNamed(), "modules hide the fields that Heap copies");
  }

  static Stream<Arguments> stories() {
    return Stream.of(2, 3).flatMap(n -> Stream.of(Story.values()).map(s -> Arguments.of(n, s)));
  }

  @ParameterizedTest
  @MethodSource("stories")
  void everyMoveIsSafeAndEveryStateRecovers(int routers, Story story) {
    // A third router doubles the deliveries of each packet.
    int depth = routers == 2 ? DEPTH : DEPTH - DEPTH / 4;
    Search search = story.search(routers, Flaw.NONE, depth);
    assertThat(search.states()).as("orders of packets").isGreaterThan(depth * depth);
    System.out.printf(
        "%s, %d routers: %,d states to depth %d, %,d recoveries; dark for %d ms at most, doubled for %d%n",
        story,
        routers,
        search.states(),
        depth,
        search.recoveries,
        search.darkUntil / MILLISECOND,
        search.doubledUntil / MILLISECOND);
  }

  @ParameterizedTest
  @CsvSource({
    "STOPS_FOR_A_LOWER_NUMBER, PRIORITIES_CROSS, is left to nobody",
    "STOPS_REGISTERING_FOR_A_LOWER_NUMBER, PRIORITIES_CROSS, REGISTER is left to nobody",
    "TAKES_EVERY_NUMBER_FOR_LOWER, DRAIN_IS_TAKEN_BACK, the LAN does not fall quiet",
    "IGNORES_CLAIMS, DRAIN_IS_TAKEN_BACK, has several routers",
    "IGNORES_WITHDRAWALS, SOURCE_TREE_IS_LOST, SOURCE has no router"
  })
  void aPlantedFaultIsCaught(Flaw flaw, Story story, String rule) {
    assertThatThrownBy(() -> story.search(2, flaw, 6))
        .isInstanceOf(Violation.class)
        .hasMessageContaining(rule);
  }

  /** Too deep for the search: router 2 has only the shared tree, and 1 has only that back. */
  @Test
  void groupIsNotGivenUpWhileItCarriesASourceThatItsOwnerCannot() {
    Lan lan = Lan.atRest(2, false, Flaw.NONE);
    for (Script move :
        List.of(
            at(2, DRAIN),
            at(1, LOSE_UPLINK),
            at(2, Input.GROUP_TREE_IS_BUILT),
            at(1, MEND),
            at(1, LOSE_SOURCE_TREE),
            at(1, Input.GROUP_TREE_IS_BUILT))) {
      lan = lan.after(move.router(), move.inputs().get(0));
      while (!lan.inFlight().isEmpty()) {
        lan = lan.delivering(lan.inFlight().get(0));
      }
    }
    assertThat(lan.routers()).anyMatch(router -> router.host.does(Duty.SOURCE));
  }

  /** If a copy lost or shared anything, a router that is never copied would drift away. */
  @Test
  void copiesHaveTheSameFutures() {
    SplittableRandom random = new SplittableRandom(1);
    List<Input> inputs = List.of(Input.values());
    RouterState.Table table = new RouterState.Table(Flaw.NONE);
    for (int walk = 0; walk < 10; walk++) {
      List<Host> hosts = Recovery.atRest(2, true);
      List<RouterState> states =
          new ArrayList<>(hosts.stream().map(table.heap::copy).map(table::of).toList());
      List<Packet> wire = new ArrayList<>();
      for (int i = 0; i < 50; i++) {
        Packet packet = wire.isEmpty() ? null : wire.remove(random.nextInt(wire.size()));
        int at = packet == null ? random.nextInt(2) : 2 - packet.from;
        Object cause = packet == null ? inputs.get(random.nextInt(inputs.size())) : packet;
        RouterState.Step step = states.get(at).after(cause);
        hosts.get(at).take(cause);
        assertThat(hosts.get(at).takeSent())
            .containsExactlyElementsOf(step.sent().stream().map(each -> each.bytes).toList());
        assertThat(table.of(table.heap.copy(hosts.get(at)))).isSameAs(step.next());
        states.set(at, step.next());
        wire.addAll(step.sent());
      }
    }
  }
}
