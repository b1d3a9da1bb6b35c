package io.pimdr.testkit;

import java.time.Duration;

/**
 * An unbroken stretch of time in which some flow had no forwarder, or some flow had several.
 *
 * @param kind which
 * @param start when the first flow was affected
 * @param end when the last one recovered, or the present if {@code ongoing}
 * @param flows how many flows were affected
 * @param longest the longest time that any one of them was
 * @param total the sum of those times; divided by the packet interval, the packets affected
 * @param ongoing whether it has not ended
 */
public record Outage(
    Kind kind,
    Duration start,
    Duration end,
    int flows,
    Duration longest,
    Duration total,
    boolean ongoing) {
  /** What receivers saw. */
  public enum Kind {
    /** Nothing. */
    GAP,
    /** Duplicates. */
    OVERLAP
  }
}
