package io.pimdr.core.interleaving;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/** Tries every order of moves, breadth first, so that a trace is one of the shortest. */
final class Search {
  private static final int LOSSES = 1;
  private static final int TIMERS = 1;

  /** What is yet to happen at one router, in this order but at any time. */
  record Script(int router, List<Input> inputs) {}

  private record State(Lan lan, List<Script> scripts, int losses, int timers) {}

  private record Path(State state, Path before, String verb, Object move) {
    String trace() {
      return before == null ? "" : before.trace() + "\n  " + verb + move + "\n      " + lan();
    }

    Object lan() {
      return state == null ? "" : state.lan;
    }
  }

  private final Flaw flaw;
  private final Set<State> seen = new HashSet<>();
  private List<Path> frontier = new ArrayList<>();
  private boolean recovering = true;
  int recoveries;
  long darkUntil;
  long doubledUntil;

  /** A recovery costs as much as dozens of moves, so they end at a depth of their own. */
  Search(
      int routers, boolean sticky, List<Script> scripts, Flaw flaw, int depth, int recoveryDepth) {
    this.flaw = flaw;
    Lan start = Lan.atRest(routers, sticky, flaw);
    visit(null, "", "", () -> new State(start, scripts, LOSSES, TIMERS));
    for (int i = 0; i < depth; i++) {
      recovering = i < recoveryDepth;
      List<Path> paths = frontier;
      frontier = new ArrayList<>();
      paths.forEach(this::expand);
    }
  }

  int states() {
    return seen.size();
  }

  private void expand(Path path) {
    Lan lan = path.state.lan;
    List<Script> scripts = path.state.scripts;
    int losses = path.state.losses;
    int timers = path.state.timers;
    for (Script script : scripts) {
      if (!script.inputs.isEmpty()) {
        Input input = script.inputs.get(0);
        List<Script> rest = new ArrayList<>(scripts);
        rest.set(
            scripts.indexOf(script),
            new Script(script.router, script.inputs.subList(1, script.inputs.size())));
        visit(
            path,
            script.router + ": ",
            input,
            () -> new State(lan.after(script.router, input), rest, losses, timers));
      }
    }
    for (Lan.Copy copy : lan.inFlight()) {
      visit(path, "deliver ", copy, () -> new State(lan.delivering(copy), scripts, losses, timers));
      // To safety, a lost packet is one that has not come yet.
      if (losses > 0 && recovering) {
        visit(path, "lose ", copy, () -> new State(lan.losing(copy), scripts, losses - 1, timers));
      }
    }
    for (RouterState router : lan.routers()) {
      int id = router.host.id;
      List<Input> inputs = router.host.pending();
      if (timers > 0 && router.host.hasTimerSoon()) {
        inputs.add(Input.TIMER);
      }
      for (Input input : inputs) {
        int left = timers - (input == Input.TIMER ? 1 : 0);
        visit(path, id + ": ", input, () -> new State(lan.after(id, input), scripts, losses, left));
      }
    }
  }

  private void visit(Path before, String verb, Object move, Supplier<State> outcome) {
    State state = null;
    try {
      state = outcome.get();
      if (seen.add(state)) {
        frontier.add(new Path(state, before, verb, move));
        if (recovering) {
          recover(state.lan);
        }
      }
    } catch (Violation e) {
      throw new Violation(e.getMessage() + new Path(state, before, verb, move).trace());
    }
  }

  private void recover(Lan lan) {
    Recovery recovery = new Recovery(lan.routers().stream().map(RouterState::copy).toList(), flaw);
    lan.inFlight().forEach(copy -> recovery.deliver(copy.packet(), copy.to()));
    recovery.run();
    recoveries++;
    darkUntil = Math.max(darkUntil, recovery.darkUntil);
    doubledUntil = Math.max(doubledUntil, recovery.doubledUntil);
  }
}
