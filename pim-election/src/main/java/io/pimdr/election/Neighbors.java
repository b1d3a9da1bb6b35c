package io.pimdr.election;

import io.pimdr.codec.Address;
import io.pimdr.codec.internal.Timer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The neighbours' latest advertisements and their liveness timers (RFC 7761 section 4.3.2). */
final class Neighbors {
  private static final class Entry {
    Advertisement advertisement;
    final Timer liveness = new Timer();

    Entry(Advertisement advertisement) {
      this.advertisement = advertisement;
    }
  }

  private final Map<Address, Entry> entries = new HashMap<>();

  /** A list too, as a search for expired timers must not allocate an iterator. */
  private final List<Entry> oldestFirst = new ArrayList<>();

  // Never later than any liveness timer. A refresh leaves it early rather than search the table.
  private final Timer nextExpiry = new Timer();

  int size() {
    return entries.size();
  }

  @Nullable Advertisement get(Address address) {
    Entry entry = entries.get(address);
    return entry == null ? null : entry.advertisement;
  }

  /** Stores a Hello, restarts its sender's timer, and returns the sender's previous Hello. */
  @Nullable Advertisement put(long now, Advertisement advertisement, long holdtimeNanos) {
    Entry entry = entries.get(advertisement.address());
    Advertisement previous = entry == null ? null : entry.advertisement;
    if (entry == null) {
      entry = new Entry(advertisement);
      entries.put(advertisement.address(), entry);
      oldestFirst.add(entry);
    }
    entry.advertisement = advertisement;
    if (advertisement.neverExpires()) {
      entry.liveness.stop();
    } else {
      entry.liveness.set(now + holdtimeNanos);
      nextExpiry.setNoLaterThan(now + holdtimeNanos);
    }
    return previous;
  }

  /** Restarts a running timer if this Hello repeats the last, and returns whether it did. */
  boolean refresh(long now, Advertisement advertisement) {
    Entry entry = entries.get(advertisement.address());
    if (entry == null
        || !advertisement.hasFiniteHoldtime()
        || !advertisement.equals(entry.advertisement)) {
      return false;
    }
    entry.liveness.set(now + advertisement.holdtimeNanos(Duration.ZERO));
    return true;
  }

  boolean remove(Address address) {
    Entry entry = entries.remove(address);
    return entry != null && oldestFirst.remove(entry);
  }

  /** Deletes the neighbours whose holdtime has ended, and returns them. */
  List<Address> expire(long now) {
    if (!nextExpiry.expire(now)) {
      return List.of();
    }
    // Most searches find nothing, and those must not allocate.
    List<Address> expired = List.of();
    for (int i = 0; i < oldestFirst.size(); ) {
      Entry entry = oldestFirst.get(i);
      if (entry.liveness.expire(now)) {
        expired = expired.isEmpty() ? new ArrayList<>() : expired;
        expired.add(entry.advertisement.address());
        remove(entry.advertisement.address());
      } else {
        if (entry.liveness.isRunning()) {
          nextExpiry.setNoLaterThan(entry.liveness.earliest(now + Timer.IDLE));
        }
        i++;
      }
    }
    return expired;
  }

  Optional<Duration> expiration(long now, Address address) {
    Entry entry = entries.get(address);
    return entry == null || !entry.liveness.isRunning()
        ? Optional.empty()
        : Optional.of(entry.liveness.remaining(now));
  }

  long earliest(long other) {
    return nextExpiry.earliest(other);
  }

  List<Advertisement> advertisements() {
    List<Advertisement> all = new ArrayList<>(entries.size() + 1);
    for (Entry entry : oldestFirst) {
      all.add(entry.advertisement);
    }
    return all;
  }
}
