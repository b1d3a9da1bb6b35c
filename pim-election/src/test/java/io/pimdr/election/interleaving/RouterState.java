package io.pimdr.election.interleaving;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A state of one router. An engine cannot be copied, so the first time that a state meets an input,
 * a new engine replays the path to that state and takes the input. Equal states are one object.
 */
final class RouterState {
  /** What the states of one search share. */
  static final class Table {
    private final Host.Flaw flaw;
    private final Map<String, RouterState> states = new HashMap<>();
    private final Map<Host.Sent, Input> receipts = new HashMap<>();

    Table(Host.Flaw flaw) {
      this.flaw = flaw;
    }

    RouterState neverStarted(int number) {
      return new RouterState(this, number, List.of(), new Host(number, flaw));
    }

    Input receipt(Host.Sent sent) {
      return receipts.computeIfAbsent(sent, Input::receive);
    }
  }

  final int number;

  /** Null while the router is down. */
  final Host.View view;

  private final Table table;
  private final List<Input> path;
  private final Map<Input, RouterState> successors = new HashMap<>();

  private RouterState(Table table, int number, List<Input> path, Host host) {
    this.table = table;
    this.number = number;
    this.path = path;
    this.view = host.view();
  }

  RouterState after(Input input) {
    RouterState next = successors.get(input);
    if (next == null) {
      List<Input> longer = Stream.concat(path.stream(), Stream.of(input)).toList();
      Host host = replay(longer);
      next =
          table.states.computeIfAbsent(
              host.fingerprint(), unused -> new RouterState(table, number, longer, host));
      successors.put(input, next);
    }
    return next;
  }

  private Host replay(List<Input> inputs) {
    Host host = new Host(number, table.flaw);
    inputs.forEach(input -> input.applyTo(host));
    return host;
  }

  String fingerprint() {
    return replay(path).fingerprint();
  }

  boolean owesHello() {
    return view != null && view.owesHello();
  }

  boolean hasTimersDue() {
    return after(Input.TIMERS) != this;
  }

  /** Returns the input that this router's Hello is to the others. */
  Input hello() {
    return table.receipt(view.hello());
  }

  Input goodbye() {
    return table.receipt(new Host.Sent(view.hello().hello().withHoldtime(0), false));
  }

  @Override
  public String toString() {
    return number + ": " + (view == null ? "down" : view.roles());
  }
}
