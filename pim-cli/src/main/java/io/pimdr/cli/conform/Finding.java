package io.pimdr.cli.conform;

import io.pimdr.codec.AddressFamily;
import io.pimdr.testkit.dialogue.Dialogue;
import io.pimdr.testkit.dialogue.Verdict;
import java.time.Duration;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * How the router did in one dialogue, in one family.
 *
 * @param took in real time
 * @param capture for a failure, its frames as a pcap file
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
record Finding(
    Dialogue rule, AddressFamily family, Verdict verdict, Duration took, byte[] capture) {
  boolean is(Verdict.Outcome outcome) {
    return verdict.outcome() == outcome;
  }

  String result() {
    return Target.word(verdict.outcome());
  }

  /** Returns the detail on one line. It may quote what a command printed. */
  String detail() {
    return verdict.detail().replaceAll("\\s+", " ").replaceAll("\\p{C}", "?");
  }

  /** Returns the smallest failing case, and what was wrong. */
  String story() {
    return Stream.concat(verdict.steps().stream(), Stream.of(detail()))
        .collect(Collectors.joining("\n", rule + " (" + family + ")\n", "\n"));
  }
}
