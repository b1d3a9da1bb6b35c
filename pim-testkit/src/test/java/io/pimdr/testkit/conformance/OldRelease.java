package io.pimdr.testkit.conformance;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.bfd.BfdDiscriminators;
import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.core.Disposition;
import io.pimdr.core.DrainStatus;
import io.pimdr.core.FlowStatus;
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimEvent;
import io.pimdr.drlb.DrlbConfig;
import io.pimdr.drlb.HashAlgorithm;
import io.pimdr.election.Roles;
import io.pimdr.spi.ForwardingPort;
import io.pimdr.spi.PacketPort;
import io.pimdr.spi.PimDriver;
import io.pimdr.spi.TimerPort;
import io.pimdr.testkit.RouterUnderTest;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A router made of the jars of an earlier release. It takes no Joins, and restarts cold. */
final class OldRelease implements RouterUnderTest {
  private static final Set<String> EVENTS =
      Set.of("RolesChanged", "NeighborUp", "NeighborDown", "DrainChanged", "Notice");

  private final Bridge old;
  private final boolean firstApi;
  private final Object driver;

  OldRelease(
      Bridge old,
      boolean firstApi,
      InterfaceAddresses addresses,
      PimConfig config,
      RandomGenerator random,
      PimDriver.Ports ports) {
    this.old = old;
    this.firstApi = firstApi;
    driver =
        old.call(
            old.twin(PimDriver.class),
            "create",
            addresses.primary().family(),
            config(config),
            old.call(old.twin(BfdDiscriminators.class), "create"),
            random,
            ports(ports));
    setAddresses(addresses);
  }

  private Object ports(PimDriver.Ports ports) {
    Object packets =
        old.implement(
            PacketPort.class,
            (name, arguments) -> {
              if (name.equals("poll")) {
                ports.packets().poll(this);
                return null;
              }
              return send(ports.packets(), name, arguments);
            });
    Consumer<Object> events =
        event -> {
          if (EVENTS.contains(event.getClass().getSimpleName())) {
            ports.events().accept(old.ours(event, PimEvent.class));
          }
        };
    return old.construct(
        PimDriver.Ports.class,
        packets,
        old.expose(TimerPort.class, ports.timer()),
        old.expose(ForwardingPort.class, ports.forwarding()),
        events);
  }

  private boolean send(PacketPort port, String method, Object[] arguments) {
    Address source = old.ours(arguments[0], Address.class);
    byte[] bytes = (byte[]) arguments[arguments.length - 2];
    int length = (int) arguments[arguments.length - 1];
    return method.equals("sendPim")
        ? port.sendPim(source, bytes, length)
        : port.sendBfd(
            source, old.ours(arguments[1], Address.class), (int) arguments[2], bytes, length);
  }

  /** Copies each setting that a scenario of 0.1.0 could give. */
  private Object config(PimConfig config) {
    Object builder = old.call(old.twin(PimConfig.class), "builder");
    copy(config.election(), builder, "priority", "sticky", "waitTime", "startupDelay");
    copy(config, builder, "helloPeriod", "holdtime", "triggeredHelloDelay", "standby");
    copy(config, builder, "releaseTimeout", "roundTrip", "hostAsserts");
    OptionalLong sticky = config.election().stickyPriority();
    old.call(builder, "stickyPriority", sticky.isPresent() ? sticky.getAsLong() : null);
    old.call(builder, "interfaceId", config.interfaceId().orElse(null));
    old.call(builder, "drlb", config.drlb().map(this::drlb).orElse(null));
    old.call(builder, "bfd", config.bfd().map(this::bfd).orElse(null));
    return old.call(builder, "build");
  }

  private Object drlb(DrlbConfig drlb) {
    Object builder = old.call(old.twin(DrlbConfig.class), "builder");
    int id = drlb.algorithm().id();
    if (id != 0) {
      old.call(builder, "algorithm", old.call(old.twin(HashAlgorithm.class), "rendezvous", id));
    }
    copy(drlb, builder, "groupMask", "sourceMask", "rpMask", "maxCandidates");
    return old.call(builder, "build");
  }

  private Object bfd(BfdConfig bfd) {
    Object builder = old.call(old.twin(BfdConfig.class), "builder");
    copy(bfd, builder, "mode", "interval", "multiplier", "maxSessions");
    return old.call(builder, "build");
  }

  private void copy(Object from, Object builder, String... settings) {
    for (String name : settings) {
      Object value = old.call(from, name);
      old.call(
          builder, name, value instanceof Optional<?> optional ? optional.orElse(null) : value);
    }
  }

  /** Calls a method of its PimInterface, with the time before these arguments. */
  private void input(String method, Object... arguments) {
    Object input =
        old.implement(
            PimDriver.Input.class,
            (name, pimAndNow) ->
                old.call(
                    pimAndNow[0],
                    method,
                    Stream.concat(Stream.of(pimAndNow[1]), Stream.of(arguments)).toArray()));
    old.call(driver, "apply", input);
  }

  private Object ask(String question, Object... arguments) {
    return old.call(old.call(driver, "view"), question, arguments);
  }

  @Override
  public void addFlows(List<Flow> flows, Address rp) {
    input("addFlows", flows, rp);
  }

  @Override
  public void start() {
    input("start");
  }

  @Override
  public void stop() {
    old.call(driver, "close");
  }

  @Override
  public void reconfigure(PimConfig config) {
    input("reconfigure", config(config));
  }

  @Override
  public void setAddresses(InterfaceAddresses addresses) {
    input("setAddresses", addresses);
  }

  @Override
  public void clearAddresses() {
    input("clearAddresses");
  }

  @Override
  public void setDraining(boolean draining) {
    input(draining ? "drain" : "resume");
  }

  @Override
  public void treeReady(Flow flow, int preference, long metric) {
    input("treeReady", flow, preference, metric);
  }

  @Override
  public void treeLost(Flow flow) {
    input("treeLost", flow);
  }

  @Override
  public void setUplink(boolean up) {
    if (!firstApi) {
      input("setUplink", up);
    }
  }

  @Override
  public void setSending(Flow flow, boolean sending) {
    if (!firstApi) {
      input("setSending", flow, sending);
    }
  }

  @Override
  public void dataArrived(Flow flow) {
    input("dataArrived", flow);
  }

  @Override
  public void ensureHelloSent(Address neighbor) {
    input("ensureHelloSent", neighbor);
  }

  @Override
  public void assertLost(Flow flow, Address winner) {
    input("assertLost", flow, winner);
  }

  @Override
  public void assertCleared(Flow flow) {
    input("assertCleared", flow);
  }

  @Override
  public Disposition receivePim(Address from, Address to, byte[] bytes, int offset, int length) {
    return old.ours(
        old.call(driver, "receivePim", from, to, bytes, offset, length), Disposition.class);
  }

  @Override
  public Disposition receiveBfd(Address from, int ttl, byte[] bytes, int offset, int length) {
    return old.ours(
        old.call(driver, "receiveBfd", from, ttl, bytes, offset, length), Disposition.class);
  }

  @Override
  public Roles roles() {
    return old.ours(ask("roles"), Roles.class);
  }

  @Override
  public Set<Address> neighbors() {
    return ((List<?>) old.call(old.call(driver, "snapshot"), "neighbors"))
        .stream()
            .map(neighbor -> old.ours(old.call(neighbor, "address"), Address.class))
            .collect(Collectors.toSet());
  }

  @Override
  public Optional<FlowStatus> flowStatus(Flow flow) {
    return ((Optional<?>) ask("flowStatus", flow)).map(each -> old.ours(each, FlowStatus.class));
  }

  @Override
  public boolean isDrained() {
    return old.ours(ask("drainStatus"), DrainStatus.class) == DrainStatus.DRAINED;
  }
}
