package io.pimdr.core;

import io.pimdr.codec.Address;
import io.pimdr.codec.Assert;
import io.pimdr.codec.DiscardReason;
import io.pimdr.codec.Flow;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.PimCodec;
import io.pimdr.codec.PimMessage;
import io.pimdr.election.Reason;
import java.util.Arrays;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** Checks received packets, counts them, and hands each to the part that it concerns. */
final class PacketReader {
  /** Version 2, type 5. */
  private static final byte ASSERT_FIRST_BYTE = 0x25;

  private final Router router;
  private final Reporter reporter;
  private final Address allPimRouters;

  PacketReader(Router router) {
    this.router = router;
    this.reporter = router.reporter();
    this.allPimRouters = router.family().allPimRouters();
  }

  Disposition receivePim(
      long now, Address source, Address destination, byte[] bytes, int offset, int length) {
    router.begin(now);
    Session session = router.session();
    Neighbor known = router.neighbors().get(source);
    if (session != null
        && known != null
        && known.isRefresh(bytes, offset, length)
        && destination.equals(allPimRouters)) {
      reporter.received.hello++;
      session.helloRefreshed(known);
      if (session.hasNews()) {
        router.finish();
      }
      return Disposition.ACCEPTED;
    }
    return decodePim(now, source, destination, bytes, offset, length);
  }

  private Disposition decodePim(
      long now, Address source, Address destination, byte[] bytes, int offset, int length) {
    Session session = router.session();
    Neighbor known = router.neighbors().get(source);
    if (router.config().hostAsserts() && length > 0 && bytes[offset] == ASSERT_FIRST_BYTE) {
      return Disposition.NOT_HANDLED;
    }
    PimMessage message = PimCodec.decode(source, destination, bytes, offset, length);
    if (message instanceof PimMessage.Other) {
      return Disposition.NOT_HANDLED;
    }
    DiscardReason objection = objectionTo(source, destination);
    if (objection == null && session != null) {
      if (message instanceof Hello hello) {
        byte[] packet = Arrays.copyOfRange(bytes, offset, offset + length);
        objection = readHello(session, new Neighbor(source, hello, packet, router.config()), known);
      } else if (message instanceof Assert assertion) {
        objection = known == null ? DiscardReason.NOT_A_NEIGHBOR : readAssert(source, assertion);
      } else {
        objection =
            message instanceof PimMessage.Malformed bad
                ? bad.reason()
                : DiscardReason.PACKED_ASSERT;
      }
    }
    Disposition result =
        objection == null ? Disposition.ACCEPTED : reporter.discard(now, source, objection);
    router.finish();
    return result;
  }

  private @Nullable DiscardReason objectionTo(Address source, Address destination) {
    Session session = router.session();
    if (session == null) {
      return DiscardReason.NOT_RUNNING;
    }
    return destination.equals(allPimRouters)
        ? session.objectionTo(source)
        : DiscardReason.BAD_DESTINATION;
  }

  private @Nullable DiscardReason readHello(
      Session session, Neighbor sender, @Nullable Neighbor known) {
    if (sender.hello.holdtime().equals(OptionalInt.of(0))) {
      router.deleteNeighbor(sender.address, Reason.Cause.GOODBYE);
      router.bfd().forget(router.now(), sender.address);
    } else if (known == null
        && router.neighbors().all().size() >= router.config().election().maxNeighbors()) {
      return DiscardReason.NEIGHBOR_LIMIT;
    } else {
      noteUnusableOptions(sender);
      session.helloChanged(sender, known);
    }
    reporter.received.hello++;
    return null;
  }

  /** RFC 9186 section 2 asks this for option 39; it helps an operator with any. */
  private void noteUnusableOptions(Neighbor sender) {
    for (HelloOption option : sender.hello.options()) {
      if (option instanceof HelloOption.Opaque opaque && opaque.hasKnownType()) {
        String subject = "type " + option.type() + " from " + sender.address;
        reporter.notice(router.now(), Problem.UNUSABLE_OPTION, subject);
        return;
      }
    }
  }

  private @Nullable DiscardReason readAssert(Address source, Assert assertion) {
    Flow flow = assertion.flow().orElse(null);
    // RFC 7761 section 4.9.6: only a (*,G) Assert, with the RPT bit, may have no source.
    if (flow == null
        || flow.family() != router.family()
        || (!flow.hasSource() && !assertion.metric().rpt())) {
      return DiscardReason.BAD_ADDRESS;
    }
    if (!router.flows().asserts().receive(router.now(), source, flow, assertion.metric())) {
      return DiscardReason.ASSERT_LIMIT;
    }
    reporter.received.asserts++;
    return null;
  }

  Disposition receiveBfd(long now, Address source, int ttl, byte[] bytes, int offset, int length) {
    router.begin(now);
    DiscardReason objection =
        router.session() == null
            ? DiscardReason.NOT_RUNNING
            : router.bfd().receive(now, source, ttl, bytes, offset, length);
    reporter.received.bfd += objection == null ? 1 : 0;
    Disposition result =
        objection == null ? Disposition.ACCEPTED : reporter.discard(now, source, objection);
    router.finishBfd();
    return result;
  }
}
