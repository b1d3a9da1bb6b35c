package io.pimdr.cli.run;

import io.pimdr.bfd.BfdDiscriminators;
import io.pimdr.codec.Flow;
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimEvent;
import io.pimdr.core.PimInterface;
import io.pimdr.linux.ControlSockets;
import io.pimdr.linux.EventLoop;
import io.pimdr.linux.Link;
import io.pimdr.linux.LinkMonitor;
import io.pimdr.linux.LinuxException;
import io.pimdr.linux.Relay;
import io.pimdr.spi.PimDriver;
import io.pimdr.testkit.FlowRange;
import java.util.Optional;
import java.util.SplittableRandom;

/** A driver on the Linux ports, kept in step with the interfaces. All on the event loop. */
final class LiveRouter implements Relay.Listener, AutoCloseable {
  // Every router has the same route upstream, so the address settles an Assert.
  private static final int ROUTE_PREFERENCE = 1;
  private static final int ROUTE_METRIC = 1;

  private final RunConfig config;
  private final AddressChoice choice;
  private final EventLoop loop;
  private final LinkMonitor links;
  private final EventLog log;
  private final ControlSockets sockets;
  private final Relay relay;
  private final PimDriver driver;
  private final Shutdown shutdown;
  private Optional<InterfaceAddresses> addresses = Optional.empty();
  private String lanStatus = "";
  private String upstreamStatus = "";

  /** Opens the sockets, but sends nothing yet. */
  LiveRouter(
      RunConfig config, AddressChoice choice, EventLoop loop, LinkMonitor links, EventLog log) {
    this.config = config;
    this.choice = choice;
    this.loop = loop;
    this.links = links;
    this.log = log;
    PimConfig pim = config.pim(choice.family());
    sockets = new ControlSockets(loop, choice.family(), pim.bfd().isPresent());
    relay = new Relay(choice.family(), loop.newTimer(), this);
    driver =
        PimDriver.create(
            choice.family(),
            pim,
            BfdDiscriminators.create(),
            new SplittableRandom(new java.security.SecureRandom().nextLong()),
            new PimDriver.Ports(sockets, sockets.timer(), relay, this::event));
    shutdown = new Shutdown(driver, loop.newTimer(), this::stop);
    links.find(config.lan()).ifPresent(lan -> sockets.attach(lan, driver));
  }

  void start() {
    sockets.discardQueued();
    for (FlowRange range : config.flows()) {
      driver.apply((pim, now) -> pim.addFlows(now, range.flows(), range.rp().orElse(null)));
    }
    if (config.upstream().isPresent()) {
      log.add("relay: forwarding in user space, which stands in for an ASIC");
    } else if (!config.flows().isEmpty()) {
      log.add("relay: there is no upstream, so flows are tracked but carry nothing");
    }
    followLinks();
    links.watch(loop, this::linksChanged);
    driver.apply(PimInterface::start);
  }

  void signalled() {
    shutdown.signalled();
  }

  @Override
  public void treeReady(Flow flow) {
    driver.apply((pim, now) -> pim.treeReady(now, flow, ROUTE_PREFERENCE, ROUTE_METRIC));
  }

  @Override
  public void treeLost(Flow flow) {
    driver.apply((pim, now) -> pim.treeLost(now, flow));
  }

  @Override
  public void duplicate(Flow flow) {
    driver.apply((pim, now) -> pim.dataArrived(now, flow));
  }

  @Override
  public void note(Object line) {
    log.add(line);
  }

  /** Says goodbye. */
  @Override
  public void close() {
    driver.close();
    if (config.upstream().isPresent()) {
      log.add(relay.statistics());
    }
    relay.close();
    sockets.close();
  }

  private void event(PimEvent event) {
    log.add(event);
    if (event instanceof PimEvent.DrainChanged drain) {
      shutdown.statusChanged(drain.status());
    }
  }

  private void stop(String why) {
    log.add("stopping: " + why);
    loop.stop();
  }

  private void linksChanged() {
    try {
      followLinks();
    } catch (LinuxException e) {
      // Most likely the interface has gone again, and the news of that is still queued.
      log.add(config.lan() + ": " + e.getMessage());
    }
  }

  private void followLinks() {
    followLan(links.find(config.lan()));
    config.upstream().ifPresent(name -> followUpstream(name, links.find(name)));
  }

  private void followLan(Optional<Link> lan) {
    Optional<Link> up = lan.filter(Link::up);
    Optional<InterfaceAddresses> chosen = up.flatMap(link -> choice.on(link, addresses));
    if (chosen.isPresent()) {
      attach(up.orElseThrow());
    }
    String status =
        chosen
            .map(ours -> "is up, running as " + ours.primary())
            .orElse(up.isPresent() ? "has no usable address" : statusOf(lan));
    if (!status.equals(lanStatus)) {
      lanStatus = status;
      log.add(config.lan() + " " + status);
    }
    if (!chosen.equals(addresses)) {
      addresses = chosen;
      chosen.ifPresentOrElse(
          ours -> driver.apply((pim, now) -> pim.setAddresses(now, ours)),
          () -> driver.apply(PimInterface::clearAddresses));
    }
  }

  private void attach(Link lan) {
    sockets.attach(lan, driver);
    if (config.upstream().isPresent()) {
      relay.setLan(loop, lan);
    }
    PimConfig current = driver.view().config();
    int mtu = Math.max(256, Math.min(lan.mtu(), 0xffff));
    if (mtu != current.mtu()) {
      driver.apply((pim, now) -> pim.reconfigure(now, current.toBuilder().mtu(mtu).build()));
    }
  }

  private void followUpstream(String name, Optional<Link> upstream) {
    relay.setUpstream(loop, upstream.orElse(null));
    if (!statusOf(upstream).equals(upstreamStatus)) {
      upstreamStatus = statusOf(upstream);
      log.add(name + " " + upstreamStatus);
    }
  }

  private static String statusOf(Optional<Link> link) {
    return link.map(there -> there.up() ? "is up" : "is down").orElse("is gone");
  }
}
