package io.pimdr.core.claims;

import static io.pimdr.core.flow.FlowTable.NONE;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.Claim;
import io.pimdr.codec.internal.ClaimsPacket;
import io.pimdr.codec.internal.ClaimsPacket.Ack;
import io.pimdr.codec.internal.ClaimsPacket.Kind;
import io.pimdr.codec.internal.ClaimsPacket.Statement;
import io.pimdr.core.flow.Delivery;
import io.pimdr.core.flow.DeliveryMachine;
import io.pimdr.core.flow.Fact;
import io.pimdr.core.flow.FlowTable;
import io.pimdr.core.flow.Owners;
import io.pimdr.core.hello.HelloScheduler;
import io.pimdr.core.hello.Neighbor;
import io.pimdr.core.plane.FlowInstaller;
import io.pimdr.core.restart.SavedState;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The way into this package: news of flows and packets go in, and claims come out. */
public final class Claims {
  /** What claims tell the rest of the interface, and ask of it. */
  public interface Listener {
    /** Hears of each statement of a peer, once it has been acted on. */
    void heard(long now, Statement statement);

    /** Whether a router that makes no claims has won a flow from us, so that we may not resume. */
    boolean isBeaten(int slot);

    /** Takes the end of the claim that stood to such a flow. */
    void releasedWhileBeaten(long now, int slot);
  }

  /**
   * What bears on the Register duty, beside roles and claims.
   *
   * @param uplinkUp ours
   * @param drLacksUplink whether the DR has said that its own is down
   * @param drIsPresumedTo whether it will never claim the duty, and has had the time to take it up
   */
  public record Registering(boolean uplinkUp, boolean drLacksUplink, boolean drIsPresumedTo) {}

  private final FlowTable table;
  private final Owners owners;
  private final Listener listener;
  private final Peers peers = new Peers();
  private final OurClaims ours;
  private final ClaimRule rule;
  private final Releases releases;
  private final RegisterDuty duty;
  private final Exchange exchange;
  private Map<Address, Integer> restored = Map.of();

  public Claims(
      FlowTable table,
      Owners owners,
      DeliveryMachine machine,
      FlowInstaller installer,
      Listener listener) {
    this.table = table;
    this.owners = owners;
    this.listener = listener;
    ours = new OurClaims(table, owners, machine, installer, peers);
    rule = new ClaimRule(table, machine, ours, listener::isBeaten);
    releases = new Releases(table, owners, machine, ours, listener);
    duty = new RegisterDuty(owners, installer, peers, ours);
    exchange = new Exchange(table, peers, ours);
    reconfigure();
  }

  public void reconfigure() {
    exchange.setRate(owners.config().assertsPerSecond());
  }

  // Life cycle.

  /** The generation ID is random, so no ack meant for an earlier life fits a packet of this one. */
  public void start(long generationId, SavedState.@Nullable Numbers saved) {
    ours.start(saved == null ? OptionalLong.empty() : OptionalLong.of(saved.claim()));
    exchange.continueAfter(saved == null ? (int) generationId : saved.packet());
    restored = saved == null ? Map.of() : saved.newest();
    duty.start(saved != null && saved.covering());
  }

  public SavedState.Numbers save() {
    Map<Address, Integer> newest = new HashMap<>();
    for (Peer peer : peers.all()) {
      if (!peer.resyncDue) {
        newest.put(peer.address, peer.ack(false).newest());
      }
    }
    return new SavedState.Numbers(ours.highest(), exchange.lastPacket(), newest, duty.covers());
  }

  public void stop() {
    peers.all().clear();
  }

  /** Follows the neighbours. Those that are {@code gone} have begun a new life, if any. */
  public void setNeighbors(Collection<Neighbor> neighbors, Set<Address> gone) {
    peers.all().removeIf(peer -> gone.contains(peer.address) || !owners.isPeer(peer.address));
    Set<Address> known = peers.addresses();
    for (Neighbor neighbor : neighbors) {
      if (owners.isPeer(neighbor.address) && !known.contains(neighbor.address)) {
        add(new Peer(neighbor.address), restored.get(neighbor.address));
      }
    }
    restored = Map.of();
  }

  public boolean knows(Address router) {
    return peers.get(router) != null;
  }

  private void add(Peer peer, @Nullable Integer newest) {
    peers.all().add(peer);
    if (newest == null) {
      exchange.resync(peer);
    } else {
      // Our last life's claims stand until we have learnt our receivers and trees again.
      peer.take(newest);
      peer.window.answered();
      peer.packetDue = true;
    }
  }

  /** Voids our last life's claims, of which we may have made some no more. */
  public void endRestart() {
    peers.all().forEach(exchange::resync);
  }

  // Our flows.

  public void moved(int slot, Delivery before) {
    if (peers.isEmpty()) {
      return;
    }
    if (table.forwards(slot)) {
      ours.renew(slot);
    } else if (before == Delivery.FORWARDING) {
      ours.repeat(slot);
    }
    boolean dropped = table.state(slot) == Delivery.NONE;
    if (table.is(slot, Fact.IN_GROUP) && (dropped || table.forwards(slot))) {
      // The group carries this source again, which a router that also delivers it must learn.
      repeatIfClaimed(table.groupOf(table.flow(slot)));
    }
    for (Peer peer : dropped ? peers.all() : Set.<Peer>of()) {
      if (peer.settle(slot)) {
        peer.owe(table.flow(slot), Kind.RELEASE);
      }
    }
  }

  private void repeatIfClaimed(int slot) {
    if (slot != NONE && ours.has(slot)) {
      ours.repeat(slot);
    }
  }

  public void reranked(int slot) {
    if (peers.isEmpty() || !table.forwards(slot)) {
      return;
    }
    if (ours.has(slot) || ours.cannotDeliver(slot)) {
      ours.repeat(slot);
    } else {
      ours.renew(slot);
    }
  }

  public void observed(int slot) {
    ours.observed(slot);
    if (table.is(slot, Fact.IN_GROUP)) {
      ours.observed(table.groupOf(table.flow(slot)));
    }
  }

  /** Asks who delivers a flow. */
  public void query(int slot) {
    ours.repeat(slot);
  }

  /** Says that we have dropped a flow though no receiver has left. */
  public void withdraw(Flow flow) {
    peers.owe(flow, Kind.WITHDRAW);
  }

  /** Call it after each forwarding batch. It may call for another. */
  public void installed(long now) {
    ours.installed(now);
  }

  /** Call it before and after each forwarding batch. */
  public void reviewRegisterDuty(Registering facts) {
    duty.review(facts);
  }

  // Packets.

  /** Whether a peer has sent a later packet than this, and so a later Hello. */
  public boolean isOvertaken(Address from, ClaimsPacket packet) {
    Peer peer = peers.get(from);
    return peer != null && !peer.isNew(packet);
  }

  /** Takes a packet. Returns false if the limit on held-back sources has refused a claim. */
  public boolean receive(long now, Address from, ClaimsPacket packet) {
    Peer peer = peers.get(from);
    Ack ack =
        packet.acks().stream()
            .filter(each -> each.router().equals(owners.self()))
            .findFirst()
            .orElse(null);
    if (peer == null) {
      return true;
    }
    if (ack == null) {
      packet.statements().forEach(statement -> remind(peer, statement));
      return true;
    }
    if (!exchange.receive(now, peer, packet, ack)) {
      return true;
    }
    if (ack.resync()) {
      releases.forget(now, from);
      ours.introduce(peer);
      peer.packetDue = true;
    }
    Claim registers = packet.registerDuty();
    peer.registerDuty = registers == null ? null : bid(from, registers);
    boolean obeyed = true;
    for (Statement statement : packet.statements()) {
      Claim claim = statement.claim();
      if (claim != null) {
        obeyed &= rule.receive(now, statement.flow(), bid(from, claim));
      } else {
        releases.receive(now, from, statement.flow(), statement.kind());
      }
      listener.heard(now, statement);
    }
    return obeyed;
  }

  /** A router that claims our flow and does not name us may have forgotten us. Our Hello helps. */
  private void remind(Peer peer, Statement statement) {
    int slot = statement.claim() == null ? NONE : table.slotFor(statement.flow());
    peer.packetDue |= slot != NONE && table.forwards(slot);
  }

  private Bid bid(Address from, Claim claim) {
    ours.see(claim);
    return new Bid(from, claim);
  }

  public void send(long now, HelloScheduler hellos) {
    if (hellos.takeChanged()) {
      // An earlier packet of ours, with the old Hello, must not be the last to arrive.
      peers.owePacket();
    }
    exchange.send(now, hellos, duty.claim());
  }

  public void advance(long now) {
    exchange.advance(now);
  }

  public long earliest(long other) {
    return exchange.earliest(other);
  }

  // Questions.

  /** Whether a router makes claims, and has not long since stopped acknowledging ours. */
  public boolean reaches(@Nullable Address router) {
    Peer peer = peers.get(router);
    return peer != null && !peer.window.isDeaf();
  }

  /** Whether a peer is alive and does not hear us, so that it may never tell us what it does. */
  public boolean isOneWay(@Nullable Neighbor neighbor) {
    Peer peer = neighbor == null ? null : peers.get(neighbor.address);
    return neighbor != null && peer != null && peer.window.isOneWay(neighbor.heardAt);
  }

  /** Whether a peer has long been asked, and has never shown that it hears us. */
  public boolean hasNeverHeardUs(@Nullable Address router) {
    Peer peer = peers.get(router);
    return peer != null && peer.window.isDeaf() && !peer.window.hasAnswered();
  }

  /** Whether a claim that we have not heard may only be waiting for its turn. */
  public boolean hasBacklog(long now) {
    return exchange.hasBacklog(now);
  }
}
