package io.pimdr.core.interleaving;

import static io.pimdr.codec.internal.Timer.MILLISECOND;
import static io.pimdr.codec.internal.Timer.SECOND;

import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.stream.IntStream;

/** Runs routers with no more faults: clocks keep pace, and packets and trees come at once. */
final class Recovery {
  /** P1 allows this where an owner says nothing. */
  private static final long LONGEST_TROUBLE = 2 * SECOND;

  /** Past a restarted router's wait of 105 s. */
  private static final long QUIET_FROM = 120 * SECOND;

  private static final long END = QUIET_FROM + 31 * SECOND;
  private static final int MOST_PACKETS = 1_000;

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Sent(Host from, byte[] bytes) {}

  private final List<Host> hosts;
  private final Flaw flaw;
  private final Queue<Sent> wire = new ArrayDeque<>();
  private long now;
  private int packets;

  /** When a duty last had no router, though one could do it. */
  long darkUntil;

  /** When one last had several. */
  long doubledUntil;

  Recovery(List<Host> hosts, Flaw flaw) {
    this.hosts = hosts;
    this.flaw = flaw;
  }

  /** Starts routers, and runs them until they are at rest. */
  static List<Host> atRest(int routers, boolean sticky) {
    List<Host> hosts =
        IntStream.rangeClosed(1, routers).mapToObj(n -> new Host(n, sticky)).toList();
    Recovery start = new Recovery(hosts, Flaw.NONE);
    start.now = -END;
    start.run();
    return hosts;
  }

  void deliver(Packet packet, int to) {
    hosts.get(to - 1).take(packet);
  }

  void run() {
    hosts.forEach(this::collect);
    while (now < END) {
      exchange();
      long step = END - now;
      for (Host host : hosts) {
        step = Math.min(step, host.untilDeadline());
      }
      now += step;
      look(true);
      for (Host host : hosts) {
        host.pass(step);
        collect(host);
      }
    }
  }

  private void exchange() {
    do {
      for (Host host : hosts) {
        for (List<Input> due = host.pending(); !due.isEmpty(); due = host.pending()) {
          host.apply(due.get(0));
          collect(host);
        }
      }
      Sent sent = wire.peek();
      for (Host host : hosts) {
        if (sent != null && host != sent.from) {
          host.receive(sent.from.id, sent.bytes);
          collect(host);
        }
      }
    } while (wire.poll() != null);
  }

  private void collect(Host host) {
    for (byte[] bytes : host.takeSent()) {
      if (++packets > MOST_PACKETS || (now > QUIET_FROM && !isRoutine(host, bytes))) {
        throw new Violation(
            "the LAN does not fall quiet: " + new Packet(0, host.id, 1, bytes) + " " + hosts);
      }
      wire.add(new Sent(host, flaw.plantIn(host.id, bytes)));
    }
    look(false);
  }

  /** Asserts are for a downstream router. */
  private boolean isRoutine(Host from, byte[] bytes) {
    Packet packet = new Packet(0, from.id, from.life(), bytes);
    return packet.isHello() ? packet.claims == null : hosts.stream().anyMatch(Host::isJoined);
  }

  private void look(boolean atRest) {
    for (Duty duty : Duty.ALL) {
      int doing = 0;
      int blocked = 0;
      boolean possible = false;
      for (Host host : hosts) {
        doing += host.does(duty) ? 1 : 0;
        blocked += duty == Duty.REGISTER && host.does(duty) && host.isBlockedInADrain() ? 1 : 0;
        possible |= host.can(duty);
      }
      if (doing == 0 && possible) {
        darkUntil = checked(duty, "no router");
      } else if (doing - blocked > 1 && atRest) {
        doubledUntil = checked(duty, "several routers");
      }
    }
  }

  private long checked(Duty duty, String trouble) {
    if (now > LONGEST_TROUBLE) {
      throw new Violation(
          String.format("%s has %s after %d ms: %s", duty, trouble, now / MILLISECOND, hosts));
    }
    return now;
  }
}
