package io.pimdr.cli.inspect;

import io.pimdr.cli.capture.Content.Medium;
import io.pimdr.cli.capture.Content.Packet;
import io.pimdr.cli.inspect.Findings.Kind;
import io.pimdr.codec.Address;
import io.pimdr.codec.Assert;
import io.pimdr.codec.BfdControlPacket;
import io.pimdr.codec.Flow;
import io.pimdr.codec.Hello;
import io.pimdr.codec.internal.ClaimsPacket;
import io.pimdr.election.Advertisement;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Replays Hellos on every LAN of a capture, running holdtimes on the capture's clock. */
final class Observer {
  /** Every VLAN, in both families. */
  static final int MAX_LANS = 8192;

  static final int MAX_ROUTERS_PER_LAN = 1024;

  /** For all routers together, each charged its Hello and a fixed overhead. */
  private static final long MAX_BYTES = 32 << 20;

  private static final int ROUTER_OVERHEAD = 512;

  /** Hears of each change, in the order of time. */
  interface Timeline {
    void event(Moment at, LanId lan, String text);
  }

  private final Map<LanId, Lan> lans = new TreeMap<>();
  private final NavigableSet<Router> byExpiry =
      new TreeSet<>(
          Comparator.comparingLong(Router::expiry).thenComparingLong(r -> r.lastHeard.frame()));
  private final Timeline timeline;
  private final Findings findings;
  private final Joins joins;
  private final Copies copies = new Copies();
  private final Audit audit;
  private final BfdAudit bfd;
  private final ContestAudit contests;
  private final DeliveryAudit delivery;
  private long bytes;
  private long refused;

  Observer(Timeline timeline, Findings findings, Joins joins) {
    this.timeline = timeline;
    this.findings = findings;
    this.joins = joins;
    this.audit = new Audit(findings);
    this.bfd = new BfdAudit(findings);
    this.contests = new ContestAudit(findings);
    this.delivery = new DeliveryAudit(findings);
  }

  Collection<Lan> lans() {
    return lans.values();
  }

  /** How many Hellos found a table full. */
  long refused() {
    return refused;
  }

  /** How many Hellos were captured again. */
  long copies() {
    return copies.count();
  }

  /** When the next holdtime ends, in nanoseconds since the first frame. */
  long nextExpiry() {
    return byExpiry.isEmpty() ? Long.MAX_VALUE : byExpiry.first().expiry();
  }

  /** Lets time pass. Call it before each message. */
  void advance(Moment now) {
    while (nextExpiry() < now.nanos()) {
      Router router = byExpiry.first();
      Moment at = new Moment(router.expiry(), 0);
      delivery.advance(at.nanos());
      String how = "fell silent, and its holdtime of " + router.holdtime() + " s expired";
      if (!router.presumedLost) {
        findings.add(Kind.LOST_ROUTER, router.lan.id, at, router.address + " " + how);
      }
      remove(router, at, how);
    }
    delivery.advance(now.nanos());
  }

  void message(Message message, Moment at) {
    Packet packet = message.packet();
    Address source = packet.source();
    LanId id = joins.lanOf(packet);
    if (!audit.accept(message, id, at)) {
      return;
    }
    if (message.body() instanceof BfdControlPacket control) {
      bfd.packet(id, lans.get(id), source, packet.destination(), control, at);
    } else if (!(message.body() instanceof Hello hello)) {
      asserts(id, source, Message.assertsOf(message.body()), at);
    } else if (!copies.isCopy(id, LanId.of(packet), source, hello, at)) {
      HelloClaims claims = HelloClaims.of(hello);
      if (claims.isDamaged()) {
        findings.add(Kind.BAD_PACKET, id, at, source + " sends damaged claims in option 65102");
      }
      Router sender = hello(id, packet.medium(), source, hello, claims.carried(), at);
      if (sender != null && claims.packet() != null) {
        claims(sender, claims.packet(), at);
      }
    }
  }

  private void claims(Router sender, ClaimsPacket packet, Moment at) {
    sender.tally.add(packet);
    if (packet.acks().stream().anyMatch(ClaimsPacket.Ack::resync)) {
      sender.claimsFrom = at.frame();
    }
    packet.statements().forEach(statement -> delivery.heard(sender, statement, at));
    if (sender.registers != (packet.registerDuty() != null)) {
      sender.registers = !sender.registers;
      String deed = sender.registers ? " claims" : " gives up";
      timeline.event(at, sender.lan.id, sender.address + deed + " the Register duty");
    }
  }

  private void asserts(LanId id, Address source, List<Assert> asserts, Moment at) {
    Lan lan = lans.get(id);
    for (Assert one : asserts) {
      Flow flow = one.flow().orElse(null);
      if (flow != null) {
        contests.heard(id, source, flow, one.metric(), at, lan == null ? 0 : lan.lastChanged);
      }
    }
  }

  void end() {
    lans().forEach(audit::ended);
  }

  /** Returns the sender, unless it has left or there is no room for it. */
  private @Nullable Router hello(
      LanId id, Medium medium, Address source, Hello hello, boolean forClaims, Moment at) {
    Lan lan = lans.get(id);
    Router router = lan == null ? null : lan.get(source);
    if (hello.holdtime().orElse(-1) == 0) {
      if (router != null) {
        remove(router, at, "said goodbye");
      }
      return null;
    } else if (!hasRoom(lan, router, hello)) {
      refused++;
      return null;
    } else if (router != null) {
      refresh(router, hello, forClaims, at);
    } else {
      router =
          new Router(lans.computeIfAbsent(id, k -> new Lan(id, medium, at)), source, hello, at);
      add(router);
    }
    return router;
  }

  private boolean hasRoom(@Nullable Lan lan, @Nullable Router router, Hello hello) {
    if (router != null) {
      return bytes + cost(hello) - cost(router.hello) <= MAX_BYTES;
    }
    return bytes + cost(hello) <= MAX_BYTES
        && (lan == null ? lans.size() < MAX_LANS : lan.routers().size() < MAX_ROUTERS_PER_LAN);
  }

  private static int cost(Hello hello) {
    return ROUTER_OVERHEAD + hello.length();
  }

  private void add(Router router) {
    String how = router.lan.departed().containsKey(router.address) ? " is back" : " is first heard";
    router.lan.add(router);
    byExpiry.add(router);
    bytes += cost(router.hello);
    elect(router.lan, router.lastHeard, router.address + how);
    audit.changed(router);
    audit.heard(router, 0);
  }

  private void refresh(Router router, Hello hello, boolean forClaims, Moment at) {
    Hello previous = router.hello;
    Advertisement before = router.advertisement;
    long previousFrame = router.lastAdvertised;
    byExpiry.remove(router);
    boolean changed = router.hear(hello, at);
    byExpiry.add(router);
    if (changed) {
      bytes += cost(hello) - cost(previous);
      String cause = router.address + " " + Words.change(before, router);
      if (router.hasRestartedSince(before)) {
        findings.add(Kind.RESTART, router.lan.id, at, cause + " (new generation ID)");
      }
      Router lost = router.lan.inferLoss(router, previous);
      if (lost != null) {
        cause = router.address + " gave up on " + lost.address + " within its holdtime";
        findings.add(Kind.LOST_ROUTER, router.lan.id, at, cause + " (BFD, or a link fault)");
      }
      elect(router.lan, at, cause);
      audit.changed(router);
    }
    // Claims go in bursts while a role passes, and each repeats a Hello that is about to change.
    if (changed || !forClaims) {
      router.lastAdvertised = at.frame();
      audit.heard(router, previousFrame);
    }
  }

  private void remove(Router router, Moment at, String how) {
    byExpiry.remove(router);
    bytes -= cost(router.hello);
    router.lan.remove(router, how + " at " + at);
    elect(router.lan, at, router.address + " " + how);
  }

  private void elect(Lan lan, Moment at, String cause) {
    if (lan.elect(at)) {
      timeline.event(at, lan.id, cause + ": " + Words.roles(lan));
    }
    String candidates =
        lan.dr().flatMap(dr -> dr.hello.drlbList()).map(l -> Words.list(l.candidates())).orElse("");
    if (!candidates.equals(lan.candidates)) {
      lan.candidates = candidates;
      timeline.event(
          at, lan.id, candidates.isEmpty() ? "no candidate list" : "candidates are " + candidates);
    }
  }
}
