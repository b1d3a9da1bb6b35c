package io.pimdr.core;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Assert;
import io.pimdr.codec.DiscardReason;
import io.pimdr.codec.Flow;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.PackedAssert;
import io.pimdr.codec.PimCodec;
import io.pimdr.codec.PimMessage;
import io.pimdr.codec.internal.ClaimsPacket;
import io.pimdr.core.hello.Adjacencies;
import io.pimdr.core.hello.EndedLives;
import io.pimdr.core.hello.Neighbor;
import io.pimdr.core.hello.NeighborTable;
import io.pimdr.core.hello.ReceivedHello;
import io.pimdr.core.liveness.BfdMonitor;
import io.pimdr.core.report.Reporter;
import io.pimdr.election.Reason;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** Checks received packets, counts them, and hands each to the part that it concerns. */
final class PacketReader {
  /** Version 2, type 5. */
  private static final byte ASSERT_FIRST_BYTE = 0x25;

  private final Coordinator coordinator;
  private final NeighborTable neighbors;
  private final Flows flows;
  private final BfdMonitor bfd;
  private final Reporter reporter;
  private final Address allPimRouters;
  private final EndedLives ended = new EndedLives();

  PacketReader(
      AddressFamily family,
      Coordinator coordinator,
      NeighborTable neighbors,
      Flows flows,
      BfdMonitor bfd,
      Reporter reporter) {
    this.coordinator = coordinator;
    this.neighbors = neighbors;
    this.flows = flows;
    this.bfd = bfd;
    this.reporter = reporter;
    this.allPimRouters = family.allPimRouters();
  }

  Disposition receivePim(
      long now, Address source, Address destination, byte[] bytes, int offset, int length) {
    coordinator.begin(now);
    Adjacencies lan = coordinator.lan();
    Neighbor known = neighbors.get(source);
    if (lan != null
        && known != null
        && known.isRefresh(bytes, offset, length)
        && destination.equals(allPimRouters)) {
      reporter.received.hello++;
      lan.helloRefreshed(now, known);
      if (lan.hasNews()) {
        coordinator.finish();
      }
      return Disposition.ACCEPTED;
    }
    return decodePim(now, source, destination, bytes, offset, length);
  }

  private Disposition decodePim(
      long now, Address source, Address destination, byte[] bytes, int offset, int length) {
    if (coordinator.config().hostAsserts() && length > 0 && bytes[offset] == ASSERT_FIRST_BYTE) {
      flows.evidence().hostHeardAssert(now);
      return Disposition.NOT_HANDLED;
    }
    PimMessage message = PimCodec.decode(source, destination, bytes, offset, length);
    if (message instanceof PimMessage.Other) {
      return Disposition.NOT_HANDLED;
    }
    Adjacencies lan = coordinator.lan();
    DiscardReason objection = objectionTo(lan, source, destination);
    if (objection == null && lan != null) {
      if (message instanceof Hello hello) {
        objection =
            readHello(now, lan, source, hello, Arrays.copyOfRange(bytes, offset, offset + length));
        reporter.received.hello += objection == null ? 1 : 0;
      } else {
        objection = readAsserts(now, neighbors.get(source), message);
        reporter.received.asserts += objection == null ? 1 : 0;
      }
    }
    Disposition result =
        objection == null ? Disposition.ACCEPTED : reporter.discard(now, source, objection);
    coordinator.finish();
    return result;
  }

  private @Nullable DiscardReason objectionTo(
      @Nullable Adjacencies lan, Address source, Address destination) {
    if (lan == null) {
      return DiscardReason.NOT_RUNNING;
    }
    return destination.equals(allPimRouters)
        ? lan.objectionTo(source)
        : DiscardReason.BAD_DESTINATION;
  }

  private @Nullable DiscardReason readHello(
      long now, Adjacencies lan, Address source, Hello hello, byte[] packet) {
    PimConfig config = coordinator.config();
    if (hello.holdtime().equals(OptionalInt.of(0))) {
      lan.delete(now, source, Reason.Cause.GOODBYE);
      bfd.forget(now, source);
      ended.add(now, source, hello);
      return null;
    }
    Neighbor known = neighbors.get(source);
    if (known == null && neighbors.all().size() >= config.election().maxNeighbors()) {
      return DiscardReason.NEIGHBOR_LIMIT;
    }
    noteUnusableOptions(now, source, hello);
    ReceivedHello received = ReceivedHello.of(hello, config);
    ClaimsPacket claims = received.claims();
    boolean sameLife = known != null && known.hello.generationId().equals(hello.generationId());
    if (!sameLife && ended.hasOvertaken(now, source, received, config)) {
      return DiscardReason.NOT_A_NEIGHBOR;
    }
    if (known != null && !sameLife) {
      ended.add(now, source, known.hello);
    }
    if (known != null
        && !received.requestsHello()
        && claims != null
        && known.isRefresh(received.standing())) {
      lan.helloRefreshed(now, known);
    } else if (claims == null || !sameLife || !flows.claims().isOvertaken(source, claims)) {
      byte[] bytes = received.isPlain() ? packet : new byte[0];
      lan.helloChanged(
          now, new Neighbor(source, received.standing(), bytes, config), received.requestsHello());
    }
    if (received.carriesClaims()) {
      readClaims(now, source, claims);
    }
    return null;
  }

  /** The Hello stands, whatever is wrong with its claims. */
  private void readClaims(long now, Address source, @Nullable ClaimsPacket claims) {
    coordinator.reconcile();
    if (claims == null) {
      reporter.discard(now, source, DiscardReason.BAD_CLAIMS);
    } else if (!flows.claims().receive(now, source, claims)) {
      reporter.discard(now, source, DiscardReason.ASSERT_LIMIT);
    }
  }

  /** RFC 9186 section 2 asks this for option 39; it helps an operator with any. */
  private void noteUnusableOptions(long now, Address source, Hello hello) {
    for (HelloOption option : hello.options()) {
      if (option instanceof HelloOption.Opaque opaque && opaque.hasKnownType()) {
        reporter.notice(now, Problem.UNUSABLE_OPTION, "type " + option.type() + " from " + source);
        return;
      }
    }
  }

  /** Reads every record that it can, and returns what was wrong with the last that it could not. */
  private @Nullable DiscardReason readAsserts(
      long now, @Nullable Neighbor sender, PimMessage message) {
    List<Assert> records;
    if (message instanceof Assert single) {
      records = List.of(single);
    } else if (message instanceof PackedAssert packed) {
      records = packed.asserts();
    } else {
      return message instanceof PimMessage.Malformed malformed
          ? malformed.reason()
          : DiscardReason.PACKED_ASSERT;
    }
    if (sender == null) {
      return DiscardReason.NOT_A_NEIGHBOR;
    }
    DiscardReason objection = null;
    for (Assert record : records) {
      Flow flow = record.flow().orElse(null);
      // RFC 7761 section 4.9.6: only a (*,G) Assert, with the RPT bit, may have no source.
      if (flow == null
          || flow.family() != allPimRouters.family()
          || (!flow.hasSource() && !record.metric().rpt())) {
        objection = DiscardReason.BAD_ADDRESS;
      } else if (!flows.evidence().receive(now, sender.address, flow, record.metric())) {
        objection = DiscardReason.ASSERT_LIMIT;
      }
    }
    return objection;
  }

  Disposition receiveBfd(long now, Address source, int ttl, byte[] bytes, int offset, int length) {
    coordinator.begin(now);
    DiscardReason objection =
        coordinator.lan() == null
            ? DiscardReason.NOT_RUNNING
            : bfd.receive(now, source, ttl, bytes, offset, length);
    reporter.received.bfd += objection == null ? 1 : 0;
    Disposition result =
        objection == null ? Disposition.ACCEPTED : reporter.discard(now, source, objection);
    coordinator.finishBfd();
    return result;
  }
}
