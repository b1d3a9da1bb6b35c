package io.pimdr.cli.run;

import io.pimdr.codec.Flow;
import io.pimdr.core.DrainStatus;
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimEvent;
import io.pimdr.core.PimInterface;
import io.pimdr.core.PimSnapshot;
import io.pimdr.core.RestartRefusal;
import io.pimdr.linux.ControlPort;
import io.pimdr.linux.LanPlane;
import io.pimdr.linux.Link;
import io.pimdr.linux.LinkMonitor;
import io.pimdr.spi.ForwardingPort;
import io.pimdr.spi.PimDriver;
import io.pimdr.spi.PimRouter;
import io.pimdr.spi.RouterInterface;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.function.Consumer;

/** One interface of the router on the Linux ports, kept in step with its links. */
final class LiveInterface implements LanPlane.Host, DrainWatch.Drained, AutoCloseable {
  private final Machine machine;
  private final Consumer<Object> log;
  private final Deque<Runnable> undo = new ArrayDeque<>();
  private final ControlPort sockets;
  private final Optional<LanPlane> plane;
  private final RouterInterface pim;
  private final Receivers receivers;
  private Plan plan;
  private Optional<InterfaceAddresses> addresses = Optional.empty();
  private String lanStatus = "";
  private String upstreamStatus = "";
  private long drainChanged = System.nanoTime();

  /** Opens the sockets and the plane, but sends nothing yet. If it throws, it holds nothing. */
  LiveInterface(Plan plan, Machine machine, Consumer<Object> log) {
    this.plan = plan;
    this.machine = machine;
    this.log = log;
    Plan.Key key = plan.key();
    try {
      sockets = machine.sockets().open(key.lan(), key.family(), plan.pim().bfd().isPresent());
      undo.push(sockets::close);
      plane = machine.planes().open(plan);
      plane.ifPresent(open -> undo.push(open::close));
      ForwardingPort port = plane.isPresent() ? plane.get() : new NoPlane(this);
      PimRouter.Ports ports = new PimRouter.Ports(sockets, port, this::event);
      pim = machine.router().add(key.lan(), key.family(), plan.pim(), ports);
      undo.push(() -> machine.router().remove(pim).join());
      receivers = new Receivers(machine.loop(), key.family(), this, this::exclude);
      undo.push(receivers::close);
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  Plan plan() {
    return plan;
  }

  /** Gives the interface all that it must know before it starts. */
  void prepare(Optional<RestartState.Saved> saved) {
    InterfaceConfig config = plan.config();
    if (config.upstream().isEmpty() && (!config.flows().isEmpty() || config.learn().isPresent())) {
      note("relay: there is no upstream, so flows are tracked but carry nothing");
    } else if (plane.isPresent() && config.forwarding() == InterfaceConfig.Forwarding.RELAY) {
      note("relay: forwarding in user space, which stands in for an ASIC");
    }
    receivers.configure(plan);
    saved.ifPresent(before -> receivers.restore(before.receivers()));
    receivers.flush();
    follow(config.lan(), this::followLan);
    config.upstream().ifPresent(name -> follow(name, link -> followUpstream(name, link)));
    plane.ifPresent(open -> open.reportTo(this));
  }

  /** Returns false if it had a saved state, and could not resume from it. */
  boolean start(Optional<RestartState.Saved> saved) {
    sockets.deliverTo(pim);
    Optional<byte[]> state = saved.map(RestartState.Saved::pim).filter(bytes -> bytes.length > 0);
    if (state.isEmpty() || addresses.isEmpty()) {
      apply(PimInterface::start);
      state.ifPresent(unused -> note("warm restart: refused: the interface is down"));
      return state.isEmpty();
    }
    Optional<RestartRefusal> refusal =
        pim.call((pim, now) -> pim.startWarm(now, System.currentTimeMillis(), state.get())).join();
    note("warm restart: " + refusal.map(why -> "refused: " + why.description()).orElse("resumed"));
    return refusal.isEmpty();
  }

  /** An interface that is down has no state to save. */
  RestartState.Saved suspend(Duration downtime) {
    byte[] state =
        addresses.isEmpty()
            ? new byte[0]
            : pim.call((pim, now) -> pim.suspend(now, System.currentTimeMillis(), downtime)).join();
    return new RestartState.Saved(state, receivers.save());
  }

  /** The part of a new plan that can fail. Given the old plan, it undoes that. */
  void reserve(Plan next) {
    sockets.setBfd(next.pim().bfd().isPresent() || plan.pim().bfd().isPresent());
  }

  void reconfigure(Plan next) {
    boolean beginsToLearn = plan.config().learn().isEmpty();
    plan = next;
    sockets.setBfd(next.pim().bfd().isPresent());
    receivers.configure(next);
    configure(pim.view().config().mtu());
    followLan(machine.links().find(next.key().lan()));
    if (beginsToLearn) {
      receivers.query();
    }
  }

  @Override
  public void apply(PimDriver.Input input) {
    pim.apply(input);
  }

  @Override
  public boolean queryReceivers() {
    return receivers.query();
  }

  @Override
  public void note(Object line) {
    log.accept(line);
  }

  @Override
  public DrainStatus drainStatus() {
    return pim.view().drainStatus();
  }

  @Override
  public long drainChanged() {
    return drainChanged;
  }

  @Override
  public Duration releaseTimeout() {
    return plan.pim().releaseTimeout();
  }

  @Override
  public int liveFlows() {
    return plane.map(LanPlane::liveFlows).orElse(0);
  }

  @Override
  public boolean isAlone() {
    return snapshot().neighbors().isEmpty();
  }

  @Override
  public int unconfirmedFlows() {
    return snapshot().flows().unconfirmed();
  }

  /** Says goodbye. */
  @Override
  public void close() {
    while (!undo.isEmpty()) {
      undo.pop().run();
    }
  }

  private PimSnapshot snapshot() {
    return pim.snapshot().join();
  }

  private void exclude(Flow flow, boolean excluded) {
    plane.ifPresent(open -> open.setExcluded(flow, excluded));
  }

  private void event(PimEvent event) {
    Wording.of(event, plan.pim()).ifPresent(log);
    if (event instanceof PimEvent.DrainChanged) {
      drainChanged = System.nanoTime();
    }
  }

  private void follow(String name, Consumer<Optional<Link>> listener) {
    LinkMonitor.Subscription subscription = machine.links().subscribe(name, listener);
    undo.push(subscription::close);
    listener.accept(machine.links().find(name));
  }

  private void followLan(Optional<Link> lan) {
    receivers.setLink(lan);
    Optional<Link> up = lan.filter(Link::up);
    Optional<InterfaceAddresses> chosen = up.flatMap(link -> plan.choice().on(link, addresses));
    if (chosen.isPresent()) {
      configure(Math.max(256, Math.min(up.orElseThrow().mtu(), 0xffff)));
    }
    String status =
        chosen
            .map(ours -> "is up, running as " + ours.primary())
            .orElse(up.isPresent() ? "has no usable address" : statusOf(lan));
    if (!status.equals(lanStatus)) {
      lanStatus = status;
      note(plan.key().lan() + " " + status);
    }
    if (!chosen.equals(addresses)) {
      addresses = chosen;
      chosen.ifPresentOrElse(
          ours -> apply((pim, now) -> pim.setAddresses(now, ours)),
          () -> apply(PimInterface::clearAddresses));
      if (chosen.isPresent() && plan.pim().passive()) {
        receivers.query(); // The library asks for none, as it hands nothing over.
      }
    }
  }

  private void configure(int mtu) {
    PimConfig wanted = plan.pim().toBuilder().mtu(mtu).build();
    if (!wanted.equals(pim.view().config())) {
      apply((pim, now) -> pim.reconfigure(now, wanted));
    }
  }

  private void followUpstream(String name, Optional<Link> upstream) {
    if (!statusOf(upstream).equals(upstreamStatus)) {
      upstreamStatus = statusOf(upstream);
      note(name + " " + upstreamStatus);
    }
  }

  private static String statusOf(Optional<Link> link) {
    return link.map(there -> there.up() ? "is up" : "is down").orElse("is gone");
  }
}
