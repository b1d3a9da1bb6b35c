package io.pimdr.core;

import static io.pimdr.core.FlowState.FORWARD;
import static io.pimdr.core.FlowState.IDLE;
import static io.pimdr.core.FlowState.STANDBY;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.Address;
import io.pimdr.codec.DiscardReason;
import io.pimdr.codec.Flow;
import io.pimdr.core.flow.FlowTable;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A (*,G) and its sources, among routers that make claims. */
class SourceAndGroupTest extends ClaimsFixture {
  /** We own STAR_G, and hold SG back for router 3, which has it on its own tree. */
  private void holdBackSource() {
    own(config(), STAR_G);
    tell(3, owns(SG));
    assertThat(state(SG)).isEqualTo(STANDBY);
    pass(SECOND);
    forget();
  }

  @Test
  void ownerAnswersForASourceThatItsGroupCarries() {
    own(config(), STAR_G);
    tell(3, asks(SG));
    assertThat(said()).containsExactly(owns(STAR_G));

    long theirs = highest + 10;
    tell(3, numbered(theirs, covers(SG)));
    assertThat(numberOf(STAR_G)).isGreaterThan(theirs);
    assertThat(state(SG)).isEqualTo(IDLE);
  }

  @Test
  void claimToAGroupCoversASourceThatWeForwardOnItsOwnTree() {
    own(config(), STAR_G, SG);
    pim.drain(now);
    tell(3, owns(STAR_G));

    assertThat(plane.values()).containsOnly(IDLE);
  }

  @Test
  void sourceWithAHigherNumberThanTheClaimToItsGroupStays() {
    own(config(), STAR_G);
    long theirs = highest + 1;
    addReady(flow(2));
    addReady(SG);
    pim.drain(now);
    pass(0);
    forget();
    tell(3, numbered(theirs, owns(STAR_G)));

    assertThat(List.of(state(STAR_G), state(SG))).containsExactly(IDLE, FORWARD);
    assertThat(said()).contains(drains(SG));
  }

  @Test
  void sourceIsNotHeldBackForAClaimBelowOursToItsGroup() {
    own(config(), flow(2));
    addReady(STAR_G);
    long ours = numberOf(STAR_G);
    forget();
    tell(3, numbered(ours - 1, owns(SG)));

    assertThat(state(SG)).isEqualTo(IDLE);
    assertThat(numberOf(STAR_G)).isEqualTo(ours);
  }

  @Test
  void claimToAGroupIsFollowedByTheWithdrawalOfASourceThatWeCannotDeliver() {
    own(config(), STAR_G, SG);
    pim.treeLost(now, SG);
    pass(0);
    forget();
    tell(3, asks(STAR_G));

    assertThat(said()).containsExactly(owns(STAR_G), withdraws(SG));
  }

  @Test
  void sourceOnStandbyGoesWithItsGroupWhenWeCover() {
    back(STAR_G, SG);
    tell(1, withdraws(STAR_G));
    assertThat(plane.values()).containsOnly(FORWARD);

    tell(1, owns(SG));
    tell(1, owns(source(9)));
    assertThat(plane)
        .containsOnly(
            Map.entry(STAR_G, FORWARD), Map.entry(SG, STANDBY), Map.entry(source(9), STANDBY));
  }

  @Test
  void ownerHoldsBackASourceThatAnotherCoversUntilItsOwnTreeComes() {
    own(config(), STAR_G, SG);
    pim.treeLost(now, SG);
    tell(3, covers(SG));
    assertThat(state(SG)).as("it would come down our shared tree too").isEqualTo(STANDBY);

    addReady(SG);
    assertThat(state(SG)).isEqualTo(FORWARD);
    assertThat(said()).containsSubsequence(withdraws(SG), owns(SG));
  }

  @Test
  void sourceHeldBackForAnOwnerReturnsToTheGroupWhenThatOnlyCovers() {
    own(config(), STAR_G);
    tell(3, owns(SG));
    assertThat(state(SG)).isEqualTo(STANDBY);

    pass(0);
    forget();
    tell(3, covers(SG));
    assertThat(state(SG)).isEqualTo(IDLE);
    assertThat(said()).endsWith(owns(STAR_G));
  }

  @Test
  void coverOfAGroupLeavesASourceToACoverThatHasItsOwnTree() {
    back(STAR_G);
    meet(0, naming(5, ip(1), CLAIMS));
    tell(1, withdraws(STAR_G));
    tell(0, covers(SG));

    assertThat(plane).containsOnly(Map.entry(STAR_G, FORWARD), Map.entry(SG, STANDBY));
  }

  @Test
  void sourceThatIsHeldBackAndThenAddedWaitsForItsOwnTree() {
    holdBackSource();
    pim.addFlow(now, SG, null);
    assertThat(said()).as("which has the other answer").contains(owns(STAR_G));
    tell(3, owns(SG));
    assertThat(state(SG)).isEqualTo(STANDBY);

    pim.treeReady(now, SG, 1, 1);
    assertThat(state(SG)).isEqualTo(FORWARD);
    assertThat(said()).contains(owns(SG, BETTER));
  }

  @Test
  void treeThatCameWhileASourceWasOnlyHeldBackCountsWhenItIsAdded() {
    holdBackSource();
    pim.treeReady(now, SG, 110, 20);
    pim.addFlow(now, SG, null);

    assertThat(status(SG).treeReady()).isTrue();
  }

  @Test
  void sourceThatLosesItsTreeGoesToTheWinnerOfItsGroup() {
    own(config(), STAR_G, SG);
    tell(3, owns(STAR_G));
    assertThat(state(SG)).isEqualTo(FORWARD);

    pim.treeLost(now, SG);
    assertThat(state(SG)).isEqualTo(STANDBY);
  }

  @Test
  void coverThatComesToOwnAGroupTakesItsSourcesBack() {
    back(STAR_G);
    tell(1, withdraws(STAR_G));
    tell(1, owns(SG));
    assertThat(state(SG)).isEqualTo(STANDBY);

    hear(1, naming(0, ip(1), CLAIMS));
    tell(1, covers(SG));
    assertThat(plane).containsOnly(Map.entry(STAR_G, FORWARD), Map.entry(SG, IDLE));
  }

  @Test
  void hostThatLosesOneSourceOfOurGroupHasItHeldBack() {
    own(config().hostAsserts(true), STAR_G);
    meet(4, legacy(1));
    pim.assertLost(now, SG, ip(4));
    assertThat(plane).containsOnly(Map.entry(STAR_G, FORWARD), Map.entry(SG, STANDBY));

    pim.assertCleared(now, SG);
    assertThat(state(SG)).isEqualTo(IDLE);
  }

  @Test
  void heldBackSourceReturnsWhenWeBeatAThirdRoutersGroup() {
    holdBackSource();
    meet(0, naming(5, ip(2), CLAIMS));
    tell(0, asks(STAR_G));
    assertThat(state(SG)).as("an old claim promises nothing new").isEqualTo(STANDBY);

    pass(0);
    forget();
    tell(0, covers(STAR_G));
    assertThat(state(SG)).isEqualTo(IDLE);
    assertThat(order).startsWith("flow").endsWith("commit", "claims");
    assertThat(said()).contains(owns(STAR_G));
  }

  @Test
  void heldBackSourceReturnsWhenItsForwarderStopsOrGoes() {
    for (Runnable end : List.<Runnable>of(() -> tell(3, withdraws(SG)), () -> hearGoodbye(3))) {
      holdBackSource();
      end.run();
      assertThat(state(SG)).isEqualTo(IDLE);
    }
  }

  @Test
  void heldBackSourceReturnsEvenWhileItsGroupHasNoTree() {
    holdBackSource();
    pim.treeLost(now, STAR_G);
    tell(3, withdraws(SG));

    assertThat(state(SG)).isEqualTo(IDLE);
  }

  @Test
  void claimsBeyondTheLimitOnHeldBackSourcesAreCounted() {
    own(config(), STAR_G);
    assertThat(tell(3, covers(source(1)))).isEqualTo(Disposition.ACCEPTED);
    for (int n = 0; n < FlowTable.MAX_UNWANTED + 2; n++) {
      tell(3, owns(Flow.of(Address.ipv4(0x0a000001 + n), STAR_G.group())));
      pass(MILLISECOND);
    }

    assertThat(discards(DiscardReason.ASSERT_LIMIT)).isEqualTo(2);
  }

  @Test
  void sourceIsAskedAboutWhenItsForwarderGivesUpTheGroup() {
    back(STAR_G, source(1));
    addReady(source(2));
    tell(1, owns(STAR_G));
    tell(1, releases(STAR_G));
    pass(TICK);

    assertThat(said())
        .as("the claim that names a source still stands")
        .containsExactlyInAnyOrder(asks(STAR_G), asks(source(2)));
  }

  @Test
  void sourceWithNoTreeStaysWithTheWinnerOfItsGroup() {
    own(config(), STAR_G);
    pim.addFlow(now, source(1), null);
    tell(3, owns(STAR_G));
    pim.addFlow(now, source(2), null);
    assertThat(plane.values()).containsOnly(STANDBY);

    tell(3, withdraws(source(1)));
    pass(100 * SECOND);
    assertThat(plane.values()).containsOnly(STANDBY);
  }

  @Test
  void sourceInheritsTheJoinOfItsGroup() {
    back(STAR_G, SG);
    pim.joinReceived(now, STAR_G, null);

    assertThat(said()).containsExactlyInAnyOrder(joined(owns(STAR_G)), joined(owns(SG)));
  }
}
