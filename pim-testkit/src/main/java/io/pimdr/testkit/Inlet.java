package io.pimdr.testkit;

import java.util.SplittableRandom;

/** The way from a router's LAN interface up to its process: a policer, and then a slow queue. */
final class Inlet {
  private final Agenda agenda;
  private final SplittableRandom random;
  private final long latency;
  private final long timePerPacket;
  private final long burstTime;
  private long bucketFullAt;
  private long lastDue;

  Inlet(Agenda agenda, HostSettings host, SplittableRandom random) {
    this.agenda = agenda;
    this.random = random;
    latency = host.controlLatency().toNanos();
    timePerPacket = host.nanosPerPacket();
    burstTime = timePerPacket * host.burst();
  }

  /** Whether the policer has room for one more PIM packet, which then takes it. */
  boolean admits() {
    long next = Math.max(bucketFullAt, agenda.now()) + timePerPacket;
    if (next - agenda.now() > burstTime) {
      return false;
    }
    bucketFullAt = next;
    return true;
  }

  /** Runs this after between half the latency and all of it, and after all that came before. */
  void pass(Runnable arrival) {
    if (latency == 0) {
      arrival.run();
    } else {
      lastDue = Math.max(lastDue, agenda.now() + latency - random.nextLong(latency / 2 + 1));
      agenda.schedule(Agenda.task(arrival), lastDue);
    }
  }
}
