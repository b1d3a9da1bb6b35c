package io.pimdr.core.interleaving;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * The routers and the packets between them. Each move checks that no router gives up a duty that
 * nobody else does, unless a fault has voided the claim on which it acts.
 *
 * <p>For each duty a packet has a <em>backer</em>, which the routers know nothing of. At first that
 * is its sender. When a backer gives the duty up for a claim, that claim's backer takes its place.
 * When a fault takes the duty from a backer, there is none, and the claim is void.
 *
 * @param read the last packet that each router has had from each other, as its word on the Register
 *     duty stands until the next
 */
record Lan(List<RouterState> routers, List<Copy> inFlight, List<Copy> read) {
  private static final int NOBODY = 0;
  private static final Comparator<Copy> ORDER =
      Comparator.<Copy>comparingInt(copy -> copy.packet.id)
          .thenComparingInt(Copy::to)
          .thenComparingInt(copy -> copy.backers.hashCode());

  /** A packet for one receiver. */
  record Copy(Packet packet, int to, List<Integer> backers) {
    int backer(Duty duty) {
      return backers.get(Duty.ALL.indexOf(duty));
    }

    Copy passing(Duty duty, int from, int heir) {
      List<Integer> next = new ArrayList<>(backers);
      next.set(Duty.ALL.indexOf(duty), heir);
      return backer(duty) == from ? new Copy(packet, to, List.copyOf(next)) : this;
    }

    @Override
    public String toString() {
      return "[" + packet + "] to " + to;
    }
  }

  static Lan atRest(int routers, boolean sticky, Flaw flaw) {
    RouterState.Table table = new RouterState.Table(flaw);
    return new Lan(
        Recovery.atRest(routers, sticky).stream().map(table::of).toList(), List.of(), List.of());
  }

  Lan losing(Copy copy) {
    List<Copy> rest = new ArrayList<>(inFlight);
    rest.remove(copy);
    return new Lan(routers, rest, read);
  }

  Lan delivering(Copy copy) {
    List<Copy> nowRead = new ArrayList<>(read);
    if (routers.get(copy.to - 1).after(copy.packet).accepted()
        && read.stream()
            .noneMatch(old -> isSameWay(old, copy) && !copy.packet.replaces(old.packet, copy.to))) {
      nowRead.removeIf(old -> isSameWay(old, copy));
      nowRead.add(new Copy(copy.packet, copy.to, backedBy(copy.backer(Duty.REGISTER))));
    }
    return new Lan(routers, losing(copy).inFlight, nowRead).step(copy.to, copy.packet, copy);
  }

  private static boolean isSameWay(Copy a, Copy b) {
    return a.to == b.to && a.packet.from == b.packet.from;
  }

  private static List<Integer> backedBy(int router) {
    return List.of(router, router, router);
  }

  Lan after(int router, Input input) {
    return step(router, input, null);
  }

  private Lan step(int router, Object cause, Copy arrived) {
    RouterState before = routers.get(router - 1);
    RouterState.Step step = before.after(cause);
    Lan next = new Lan(new ArrayList<>(routers), new ArrayList<>(inFlight), new ArrayList<>(read));
    next.routers.set(router - 1, step.next());
    for (Duty duty : Duty.ALL) {
      if (before.host.does(duty) && !step.next().host.does(duty)) {
        boolean fault = cause instanceof Input input && input.isFault();
        int heir = fault ? NOBODY : heir(router, duty, arrived);
        if (heir != NOBODY && next.routers.stream().noneMatch(each -> each.host.does(duty))) {
          throw new Violation(duty + " is left to nobody: " + next);
        }
        UnaryOperator<Copy> pass = copy -> copy.passing(duty, router, heir);
        next.inFlight.replaceAll(pass);
        if (duty == Duty.REGISTER) {
          next.read.replaceAll(pass);
        }
      }
    }
    for (Packet packet : step.sent()) {
      for (int to = 1; to <= routers.size(); to++) {
        if (to != router) {
          next.inFlight.add(new Copy(packet, to, backedBy(router)));
        }
      }
    }
    next.inFlight.sort(ORDER);
    next.read.sort(ORDER);
    return next;
  }

  /** Returns the backer of the claim for which a router stops, or the router if it has none. */
  private int heir(int router, Duty duty, Copy arrived) {
    if (duty != Duty.REGISTER) {
      return arrived == null ? router : arrived.backer(duty);
    }
    return read.stream()
        .filter(
            copy ->
                copy.to == router
                    && copy.packet.isFor(router)
                    && copy.packet.registerDuty() != null)
        .max(
            Comparator.<Copy>comparingLong(copy -> copy.packet.registerDuty().number())
                .thenComparingInt(copy -> copy.packet.from))
        .map(copy -> copy.backer(duty))
        .orElse(router);
  }

  @Override
  public String toString() {
    return routers.stream().map(router -> router.host).toList().toString();
  }
}
