package io.pimdr.election.interleaving;

import java.util.function.Consumer;

/** Something that happens at one router. Inputs are compared by identity, which is fast. */
final class Input {
  static final Input START = new Input("starts", host -> host.start(true, 3));
  static final Input START_SLOWLY =
      new Input("starts, with a wait longer than a holdtime", host -> host.start(true, 4));
  static final Input START_LEGACY = new Input("starts as legacy", host -> host.start(false, 3));
  static final Input RESTART_WARM = new Input("restarts warm", Host::resume);
  static final Input CRASH = new Input("crashes", Host::crash);
  static final Input STOP = new Input("says goodbye", Host::crash);
  static final Input DRAIN = new Input("drains", host -> host.setDraining(true));
  static final Input RESUME = new Input("resumes", host -> host.setDraining(false));
  static final Input SEND = new Input("sends its Hello", Host::send);
  static final Input TIMERS = new Input("runs its timers", Host::runTimers);
  static final Input NEXT_PERIOD = new Input("sees a period pass", Host::nextPeriod);

  private final String name;
  private final Consumer<Host> effect;

  private Input(String name, Consumer<Host> effect) {
    this.name = name;
    this.effect = effect;
  }

  static Input receive(Host.Sent sent) {
    String kind = sent.hello().holdtime().orElseThrow() == 0 ? "a goodbye " : "";
    return new Input("receives " + kind + sent.hello(), host -> host.receive(sent));
  }

  static Input bfdFails(int neighbor) {
    return new Input("sees BFD fail with " + neighbor, host -> host.giveUpOn(neighbor));
  }

  void applyTo(Host host) {
    effect.accept(host);
  }

  @Override
  public String toString() {
    return name;
  }
}
