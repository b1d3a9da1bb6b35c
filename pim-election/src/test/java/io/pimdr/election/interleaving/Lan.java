package io.pimdr.election.interleaving;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * A state of the whole model: three routers, the Hellos in flight, and the events yet to happen.
 *
 * <p>Within a Hello period anything may come next: a router sends the Hello that it owes, or runs
 * its due timers, or a Hello arrives. Hellos from one sender to one receiver keep their order. A
 * Hello is lost by being overtaken, or by being in flight when the period ends. That reaches the
 * same router states as a move for each loss would, in fewer moves.
 */
final class Lan {
  private static final int ROUTERS = 3;

  /** One step of the search. */
  sealed interface Move {}

  /** An input at a router, numbered from 1. */
  record Event(int router, Input input) implements Move {
    @Override
    public String toString() {
      return router + " " + input;
    }
  }

  private record Delivery(int link, int lostBefore, Input hello) implements Move {
    int to() {
      return link % ROUTERS + 1;
    }

    @Override
    public String toString() {
      return to() + " " + hello + (lostBefore == 0 ? "" : ", having lost " + lostBefore);
    }
  }

  private record EndOfPeriod() implements Move {
    @Override
    public String toString() {
      return "the period ends, and any Hello in flight is lost";
    }
  }

  private static final List<List<Input>> SILENCE =
      Collections.nCopies(ROUTERS * ROUTERS, List.of());

  private final List<RouterState> routers;
  private final List<List<Input>> links;
  private final List<Event> events;

  private Lan(List<RouterState> routers, List<List<Input>> links, List<Event> events) {
    this.routers = routers;
    this.links = links;
    this.events = events;
  }

  static Lan allDown(Host.Flaw flaw) {
    RouterState.Table table = new RouterState.Table(flaw);
    return new Lan(
        IntStream.rangeClosed(1, ROUTERS).mapToObj(table::neverStarted).toList(),
        SILENCE,
        List.of());
  }

  /** Returns this state with events that may each happen once, at any point and in any order. */
  Lan allowing(Event... events) {
    return new Lan(routers, links, List.of(events));
  }

  List<RouterState> running() {
    return routers.stream().filter(router -> router.view != null).toList();
  }

  List<Move> moves() {
    List<Move> moves = routineMoves(Integer.MAX_VALUE);
    moves.addAll(events);
    return moves;
  }

  /**
   * Returns what the wire and the routers may do next, or enough of it. The first loses nothing.
   */
  private List<Move> routineMoves(int enough) {
    List<Move> moves = new ArrayList<>();
    for (int link = 0; link < links.size() && moves.size() < enough; link++) {
      for (int i = 0; i < links.get(link).size(); i++) {
        moves.add(new Delivery(link, i, links.get(link).get(i)));
      }
    }
    int deliveries = moves.size();
    for (int i = 0; i < ROUTERS && moves.size() < enough; i++) {
      if (routers.get(i).hasTimersDue()) {
        moves.add(new Event(i + 1, Input.TIMERS));
      }
      if (routers.get(i).owesHello()) {
        moves.add(new Event(i + 1, Input.SEND));
      }
    }
    if (moves.size() == deliveries) {
      moves.add(new EndOfPeriod());
    }
    return moves;
  }

  Lan after(Move move) {
    if (move instanceof Event event) {
      return after(event.router, event.input);
    } else if (move instanceof Delivery delivery) {
      int link = delivery.link;
      List<Input> inFlight = links.get(link);
      List<Input> rest = List.copyOf(inFlight.subList(delivery.lostBefore + 1, inFlight.size()));
      return new Lan(given(delivery.to(), delivery.hello), with(links, link, rest), events);
    }
    return new Lan(
        routers.stream().map(router -> router.after(Input.NEXT_PERIOD)).toList(), SILENCE, events);
  }

  Lan after(int number, Input input) {
    RouterState router = routers.get(number - 1);
    List<List<Input>> next = links;
    if (router.view != null && (input == Input.SEND || input == Input.STOP)) {
      Input hello = input == Input.SEND ? router.hello() : router.goodbye();
      for (int to = 1; to <= ROUTERS; to++) {
        if (to != number && routers.get(to - 1).view != null) {
          List<Input> inFlight = new ArrayList<>(next.get(link(number, to)));
          inFlight.add(hello);
          next = with(next, link(number, to), List.copyOf(inFlight));
        }
      }
    }
    Event event = new Event(number, input);
    return new Lan(
        given(number, input),
        next,
        events.contains(event) ? events.stream().filter(e -> !e.equals(event)).toList() : events);
  }

  /** The state at the end of a period, and how many Hellos were sent on the way. */
  record Period(Lan end, int hellos) {}

  /** Plays the rest of this period with no events, losing every Hello or none. */
  Period finishPeriod(boolean loseAll) {
    Lan lan = allowing();
    for (int hellos = 0; ; ) {
      Violation.require(hellos < 50, "Hellos stop answering each other");
      Move move = lan.routineMoves(1).get(0);
      if (move instanceof EndOfPeriod) {
        return new Period(lan, hellos);
      }
      hellos += move instanceof Event event && event.input == Input.SEND ? 1 : 0;
      lan = lan.after(move);
      lan = loseAll ? new Lan(lan.routers, SILENCE, lan.events) : lan;
    }
  }

  Lan nextPeriod() {
    return after(new EndOfPeriod());
  }

  private List<RouterState> given(int number, Input input) {
    return with(routers, number - 1, routers.get(number - 1).after(input));
  }

  private static int link(int from, int to) {
    return ROUTERS * (from - 1) + to - 1;
  }

  private static <T> List<T> with(List<T> list, int index, T element) {
    List<T> copy = new ArrayList<>(list);
    copy.set(index, element);
    return copy;
  }

  @Override
  public boolean equals(Object o) {
    return o instanceof Lan other
        && routers.equals(other.routers)
        && links.equals(other.links)
        && events.equals(other.events);
  }

  @Override
  public int hashCode() {
    return Objects.hash(routers, links, events);
  }

  @Override
  public String toString() {
    return routers.toString();
  }
}
