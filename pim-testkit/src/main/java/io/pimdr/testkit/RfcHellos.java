package io.pimdr.testkit;

import io.pimdr.codec.Address;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.PimCodec;
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.core.PimConfig;
import io.pimdr.election.Reason;
import io.pimdr.election.Reason.Cause;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.random.RandomGenerator;

/** Hellos, neighbours and the election of RFC 7761 section 4.3, for one spell on the LAN. */
final class RfcHellos {
  private static final int DEFAULT_HOLDTIME = 105;

  /** The rest of the router. */
  interface Router {
    void send(byte[] message);

    /** A neighbour has appeared, restarted or changed its priority. */
    void neighborChanged(Reason reason);

    void neighborLost(Reason reason);
  }

  private record Neighbor(Hello hello, Alarm liveness) {}

  private final Router router;
  private final Alarm.Factory alarms;
  private final RandomGenerator random;
  private final long generationId;
  private final Alarm periodic;
  private final Alarm triggered;
  private final Map<Address, Neighbor> neighbors = new TreeMap<>();
  private InterfaceAddresses addresses;
  private PimConfig config;

  /** Whether some neighbour may not have heard us. */
  private boolean owed = true;

  RfcHellos(
      Router router,
      Alarm.Factory alarms,
      RandomGenerator random,
      InterfaceAddresses addresses,
      PimConfig config,
      boolean frr) {
    this.router = router;
    this.alarms = alarms;
    this.random = random;
    this.addresses = addresses;
    this.config = config;
    generationId = Integer.toUnsignedLong(random.nextInt());
    periodic = alarms.create(this::sendPeriodic);
    triggered = alarms.create(this::sendHello);
    // FRR does not wait before its first Hello.
    periodic.setIn(frr ? 0 : triggeredDelay());
  }

  Set<Address> neighbors() {
    return neighbors.keySet();
  }

  /** DR(I). */
  Address dr() {
    boolean byPriority =
        neighbors.values().stream().allMatch(each -> each.hello().drPriority().isPresent());
    Address dr = addresses.primary();
    long best = byPriority ? config.election().priority() : 0;
    for (Map.Entry<Address, Neighbor> each : neighbors.entrySet()) {
      long priority = byPriority ? each.getValue().hello().drPriority().orElseThrow() : 0;
      if (priority > best || (priority == best && each.getKey().compareTo(dr) > 0)) {
        dr = each.getKey();
        best = priority;
      }
    }
    return dr;
  }

  /** The RFC asks for no Hello on a new priority, but routers send one. */
  void reconfigure(InterfaceAddresses addresses, PimConfig config) {
    boolean news =
        config.election().priority() != this.config.election().priority()
            || !addresses.equals(this.addresses);
    this.addresses = addresses;
    this.config = config;
    if (news) {
      sendHello();
    }
  }

  void receive(Address sender, Hello hello) {
    int holdtime = hello.holdtime().orElse(DEFAULT_HOLDTIME);
    if (holdtime == 0) {
      delete(sender, Cause.GOODBYE);
      return;
    }
    Neighbor known = neighbors.get(sender);
    Alarm liveness =
        known != null
            ? known.liveness()
            : alarms.create(() -> delete(sender, Cause.HOLDTIME_EXPIRED));
    if (holdtime == Holdtime.FOREVER) {
      liveness.cancel();
    } else {
      liveness.setIn(TimeUnit.SECONDS.toNanos(holdtime));
    }
    neighbors.put(sender, new Neighbor(hello, liveness));
    if (known == null || !known.hello().generationId().equals(hello.generationId())) {
      owed = true;
      triggered.setWithin(triggeredDelay());
      router.neighborChanged(new Reason(sender, known == null ? Cause.APPEARED : Cause.RESTARTED));
    } else if (!known.hello().drPriority().equals(hello.drPriority())) {
      router.neighborChanged(new Reason(sender, Cause.PRIORITY_CHANGED));
    }
  }

  void delete(Address neighbor, Cause cause) {
    Neighbor known = neighbors.remove(neighbor);
    if (known != null) {
      known.liveness().cancel();
      router.neighborLost(new Reason(neighbor, cause));
    }
  }

  /** Comes before a Join/Prune or an Assert, which a stranger would discard. */
  void ensureHelloSent() {
    if (owed) {
      sendHello();
    }
  }

  /** Says goodbye, and stops for good. */
  void stop() {
    send(0);
    periodic.cancel();
    triggered.cancel();
    neighbors.values().forEach(each -> each.liveness().cancel());
    neighbors.clear();
  }

  private void sendPeriodic() {
    periodic.setIn(config.helloPeriod().toNanos());
    sendHello();
  }

  private void sendHello() {
    owed = false;
    triggered.cancel();
    send(config.holdtime());
  }

  private void send(int holdtime) {
    List<HelloOption> options = new ArrayList<>();
    options.add(new Holdtime(holdtime));
    options.add(HelloOption.LanPruneDelay.DEFAULT);
    options.add(new HelloOption.DrPriority(config.election().priority()));
    options.add(new HelloOption.GenerationId(generationId));
    if (!addresses.secondaries().isEmpty()) {
      options.add(new HelloOption.AddressList(addresses.secondaries()));
    }
    Address source = addresses.primary();
    router.send(PimCodec.encode(Hello.of(source.family(), options), source));
  }

  private long triggeredDelay() {
    return random.nextLong(config.triggeredHelloDelay().toNanos() + 1);
  }
}
