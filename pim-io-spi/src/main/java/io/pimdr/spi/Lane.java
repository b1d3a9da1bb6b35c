package io.pimdr.spi;

import io.pimdr.codec.Address;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** What waits for one interface in the {@link Inbox}, whose lock guards it. */
final class Lane {
  /** Each kind has a queue to itself, so that a flood of one delays no other. */
  enum Kind {
    // PIM goes first, since it is a Hello that opens or closes a BFD session.
    PIM(32),
    BFD(256),
    REPORT(32);

    /** How many an interface may take in its turn. */
    final int turn;

    Kind(int turn) {
      this.turn = turn;
    }
  }

  /** A packet, and whose reserved place it has, if any. */
  private record Entry(Runnable work, @Nullable Address reservedFor) {}

  private static final class Packets {
    final Queue<Entry> entries = new ArrayDeque<>(0);
    final Set<Address> reserved = new HashSet<>();
  }

  /** The router's thread keeps this up to date, with no lock. */
  final Set<Address> neighbors = ConcurrentHashMap.newKeySet();

  final AtomicLong droppedPackets = new AtomicLong();

  /** Whether it is in line for a turn. */
  volatile boolean waiting;

  private final Packets pim = new Packets();
  private final Packets bfd = new Packets();
  private final Set<Runnable> reports = new LinkedHashSet<>();

  int size(Kind kind) {
    return kind == Kind.REPORT ? reports.size() : packets(kind).entries.size();
  }

  boolean isEmpty() {
    return pim.entries.isEmpty() && bfd.entries.isEmpty() && reports.isEmpty();
  }

  /** A queue with no room still has one place for each neighbour, which no flood can take. */
  boolean addPacket(Kind kind, Address source, Runnable packet, boolean hasRoom) {
    Packets queue = packets(kind);
    return (hasRoom || (neighbors.contains(source) && queue.reserved.add(source)))
        && queue.entries.add(new Entry(packet, hasRoom ? null : source));
  }

  boolean hasReport(Runnable report) {
    return reports.contains(report);
  }

  boolean addReport(Runnable report) {
    return reports.add(report);
  }

  Runnable take(Kind kind) {
    if (kind == Kind.REPORT) {
      Iterator<Runnable> oldest = reports.iterator();
      Runnable report = oldest.next();
      oldest.remove();
      return report;
    }
    Entry entry = packets(kind).entries.remove();
    packets(kind).reserved.remove(entry.reservedFor);
    return entry.work;
  }

  private Packets packets(Kind kind) {
    return kind == Kind.PIM ? pim : bfd;
  }
}
