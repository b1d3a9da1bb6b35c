package io.pimdr.testkit.conformance;

import io.pimdr.testkit.Scenario;
import io.pimdr.testkit.cases.Dice;
import java.util.stream.Stream;

/**
 * One of the histories that {@link Conformance#router} generates, for a property of your own. This
 * library's router meets its expectations, and those of each smaller one.
 */
public final class RandomHistory {
  private final History history;

  private RandomHistory(History history) {
    this.history = history;
  }

  /** {@return joins, drains and changes of settings, on a LAN that loses nothing} */
  public static RandomHistory planned(long seed) {
    return new RandomHistory(PlannedHistory.of(dice(seed)));
  }

  /** {@return crashes, partitions, loss and other faults, and then time to recover} */
  public static RandomHistory faulty(long seed) {
    return new RandomHistory(FaultyHistory.of(dice(seed)));
  }

  private static Dice dice(long seed) {
    return new Dice(seed, Profile.of(Feature.values()));
  }

  /** {@return the LAN, what happens on it, and what must hold} */
  public Scenario scenario() {
    return history.scenario();
  }

  /** {@return the histories with an event, a router or a range of flows fewer, made lazily} */
  public Stream<RandomHistory> smaller() {
    return history.smaller().map(RandomHistory::new);
  }
}
