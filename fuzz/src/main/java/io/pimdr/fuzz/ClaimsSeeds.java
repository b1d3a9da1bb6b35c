package io.pimdr.fuzz;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.Claim;
import io.pimdr.codec.internal.ClaimsCodec;
import io.pimdr.codec.internal.ClaimsPacket;
import io.pimdr.codec.internal.ClaimsPacket.Ack;
import io.pimdr.codec.internal.ClaimsPacket.Kind;
import io.pimdr.codec.internal.ClaimsPacket.Statement;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Claims packets about the flows of a {@link WatchedRouter}. Each acknowledges that router. */
final class ClaimsSeeds {
  private ClaimsSeeds() {}

  /** Says the same of every flow. With claims to them goes one to the Register duty. */
  static byte[] all(AddressFamily family, Kind kind, long number, boolean resync) {
    Claim duty = new Claim(number, Claim.Role.OWNER, ClaimsCodec.NO_ROUTE);
    List<Statement> statements =
        WatchedRouter.flows(family).stream().map(flow -> statement(flow, kind, duty)).toList();
    return packet(family, kind == Kind.CLAIM ? duty : null, resync, statements);
  }

  /** Has each kind of statement, and claims a source that the router does not know. */
  static byte[] everyKind(AddressFamily family, Claim.Role role, long number) {
    Claim claim = new Claim(number, role, ClaimsCodec.NO_ROUTE);
    List<Flow> flows = new ArrayList<>(WatchedRouter.flows(family));
    flows.add(0, Flow.of(WatchedRouter.address(family, 201), flows.get(0).group()));
    List<Statement> statements = new ArrayList<>();
    for (Kind kind : Kind.values()) {
      statements.add(statement(flows.get(statements.size()), kind, claim));
    }
    return packet(family, claim, false, statements);
  }

  /** Claims every flow as a router with counters does. */
  static byte[] counted(AddressFamily family, long number, Claim.Traffic traffic, boolean rescue) {
    Claim.Role role = rescue ? Claim.Role.COVER : Claim.Role.OWNER;
    Claim like = new Claim(number, role, ClaimsCodec.NO_ROUTE, traffic, rescue);
    List<Flow> flows = WatchedRouter.flows(family);
    return packet(
        family,
        null,
        false,
        flows.stream().map(flow -> statement(flow, Kind.CLAIM, like)).toList());
  }

  private static Statement statement(Flow flow, Kind kind, Claim like) {
    AssertMetric route = new AssertMetric(!flow.hasSource(), 1, 1);
    Claim claim = new Claim(like.number(), like.role(), route, like.traffic(), like.rescue());
    return new Statement(flow, kind, kind == Kind.CLAIM ? claim : null, false);
  }

  private static byte[] packet(
      AddressFamily family, @Nullable Claim duty, boolean resync, List<Statement> statements) {
    Address router = WatchedRouter.address(family, WatchedRouter.SELF);
    List<Ack> acks = List.of(new Ack(router, 0, -1, resync));
    return ClaimsCodec.encode(new ClaimsPacket(1, true, false, duty, acks, statements), family);
  }
}
