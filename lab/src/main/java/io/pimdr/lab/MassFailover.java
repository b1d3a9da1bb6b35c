package io.pimdr.lab;

import static io.pimdr.lab.Host.A;
import static io.pimdr.lab.Host.B;

import io.pimdr.codec.Flow;
import io.pimdr.core.FlowState;
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.core.PimConfig;
import io.pimdr.election.Roles;
import io.pimdr.linux.ControlPort;
import io.pimdr.linux.ControlSockets;
import io.pimdr.linux.EventLoop;
import io.pimdr.linux.LinkMonitor;
import io.pimdr.linux.internal.Namespaces;
import io.pimdr.spi.ForwardingPort;
import io.pimdr.spi.PimDriver;
import io.pimdr.spi.PimRouter;
import io.pimdr.spi.RouterInterface;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * The DR loses its route for 20,000 flows at once, and keeps its role.
 *
 * <p>No relay could carry that many flows fast enough to time them. So the routers run in this
 * process, each on real sockets in its own namespace, and their planes only note what they are
 * told.
 */
final class MassFailover {
  private static final int FLOWS = 20_000;
  private static final Duration LIMIT = Duration.ofSeconds(1);

  private final Network network;
  private final Checks checks;
  private final List<Flow> flows;

  MassFailover(Network network, Checks checks) {
    this.network = network;
    this.checks = checks;
    flows = network.channels(FLOWS);
  }

  void run() {
    try (Embedded a = new Embedded(A, 20)) {
      checks.eventually("A forwards 20,000 flows", () -> a.count() == FLOWS);
      try (Embedded b = new Embedded(B, 10)) {
        checks.eventually(
            "B is BDR, and stands by for them all",
            () -> b.roles().isBdr(network.address(B)) && b.standsBy() == FLOWS);
        Wait.sleep(Duration.ofMillis(500));
        checks.check("B forwards none", b.count() == 0);
        failAndMend(a, b);
      }
    }
  }

  private void failAndMend(Embedded a, Embedded b) {
    long start = System.nanoTime();
    a.onLoop((pim, now) -> flows.forEach(flow -> pim.treeLost(now, flow)));
    checks.eventually("A loses its route, and B forwards them all", () -> b.count() == FLOWS);
    Duration took = Duration.ofNanos(b.fullAt() - start);
    checks.check(
        "the last was back after " + took.toMillis() + " ms, which is under a second",
        took.compareTo(LIMIT) < 0);
    checks.check("A is still DR", b.roles().isDr(network.address(A)));
    a.onLoop((pim, now) -> flows.forEach(flow -> pim.treeReady(now, flow, 1, 1)));
    checks.eventually(
        "the route returns, and A alone forwards", () -> a.count() == FLOWS && b.count() == 0);
  }

  /** A router with the default settings but for its wait, whose trees come as soon as asked for. */
  private final class Embedded implements ForwardingPort, AutoCloseable {
    private final EventLoop loop = new EventLoop();
    private final Map<Flow, FlowState> states = new HashMap<>();
    private final Set<Flow> forwarded = new HashSet<>();
    private final CompletableFuture<Void> ended;
    private final RouterInterface pim;
    private int forwarding;
    private long fullAt;

    Embedded(Host host, int priority) {
      network.add(host);
      CompletableFuture<RouterInterface> started = new CompletableFuture<>();
      String namespace = network.sandbox().namespace(host.name());
      ended =
          CompletableFuture.runAsync(
              () -> Namespaces.call(namespace, () -> serve(host, priority, started)),
              work -> new Thread(work, host.name()).start());
      Wait.until(host + " starts", () -> started.isDone() || ended.isDone());
      if (!started.isDone()) {
        ended.join();
      }
      pim = started.join();
      onLoop((lan, now) -> lan.addFlows(now, flows, null));
    }

    private boolean serve(Host host, int priority, CompletableFuture<RouterInterface> started) {
      try (LinkMonitor links = new LinkMonitor();
          ControlSockets sockets = new ControlSockets(loop, links);
          PimRouter router = PimRouter.builder().onLoop(sockets.timer())) {
        ControlPort port = sockets.open(Network.LAN, network.family(), false);
        PimConfig config =
            PimConfig.builder().priority(priority).waitTime(Duration.ofSeconds(1)).build();
        RouterInterface lan =
            router.add(
                Network.LAN,
                network.family(),
                config,
                new PimRouter.Ports(port, this, event -> {}));
        port.deliverTo(lan);
        InterfaceAddresses addresses = InterfaceAddresses.of(network.address(host), 24);
        lan.apply((it, now) -> it.setAddresses(now, addresses));
        lan.apply((it, now) -> it.start(now));
        started.complete(lan);
        loop.run();
      }
      return true;
    }

    void onLoop(PimDriver.Input input) {
      loop.execute(() -> pim.apply(input));
    }

    Roles roles() {
      return CompletableFuture.supplyAsync(() -> pim.view().roles(), loop::execute).join();
    }

    /** Returns how many flows it forwarded at its last commit. */
    synchronized int count() {
      return forwarding;
    }

    synchronized int standsBy() {
      return states.size() - forwarded.size();
    }

    /** Returns when it last came to forward every flow. */
    synchronized long fullAt() {
      return fullAt;
    }

    @Override
    public synchronized boolean setFlow(Flow flow, FlowState state) {
      if (state == FlowState.IDLE) {
        states.remove(flow);
      } else if (states.put(flow, state) == null) {
        onLoop((lan, now) -> lan.treeReady(now, flow, 1, 1));
      }
      if (state == FlowState.FORWARD) {
        forwarded.add(flow);
      } else {
        forwarded.remove(flow);
      }
      return true;
    }

    @Override
    public void setRegistering(boolean registering) {}

    @Override
    public synchronized void commit() {
      if (forwarding < FLOWS && forwarded.size() == FLOWS) {
        fullAt = System.nanoTime();
      }
      forwarding = forwarded.size();
    }

    @Override
    public void close() {
      loop.stop();
      ended.join();
      loop.close();
    }
  }
}
