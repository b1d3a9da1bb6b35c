package io.pimdr.core.interleaving;

import io.pimdr.codec.internal.Claim;
import io.pimdr.codec.internal.ClaimsPacket;
import io.pimdr.codec.internal.ClaimsPacket.Kind;
import io.pimdr.codec.internal.ClaimsPacket.Statement;
import java.util.List;

/** A fault planted in the rule, by changing on the wire what the rule reads. */
enum Flaw {
  NONE,
  /** Every claim seems the higher, so that a router stops for rank alone, as for an Assert. */
  STOPS_FOR_A_LOWER_NUMBER,
  /** The same, for the Register duty. */
  STOPS_REGISTERING_FOR_A_LOWER_NUMBER,
  TAKES_EVERY_NUMBER_FOR_LOWER,
  IGNORES_CLAIMS,
  IGNORES_WITHDRAWALS;

  private static final long FAR = 1_000_000;

  byte[] plantIn(int from, byte[] packet) {
    return this == NONE ? packet : Packet.rewrite(from, packet, this::plantIn);
  }

  private ClaimsPacket plantIn(ClaimsPacket packet) {
    long shift =
        this == STOPS_FOR_A_LOWER_NUMBER ? FAR : this == TAKES_EVERY_NUMBER_FOR_LOWER ? -FAR : 0;
    List<Statement> statements =
        packet.statements().stream()
            .filter(each -> this != IGNORES_WITHDRAWALS || each.kind() != Kind.WITHDRAW)
            .filter(each -> this != IGNORES_CLAIMS || each.kind() != Kind.CLAIM)
            .map(s -> new Statement(s.flow(), s.kind(), shifted(s.claim(), shift), s.joined()))
            .toList();
    Claim duty =
        shifted(packet.registerDuty(), this == STOPS_REGISTERING_FOR_A_LOWER_NUMBER ? FAR : 0);
    return new ClaimsPacket(
        packet.number(), packet.wantsAck(), packet.more(), duty, packet.acks(), statements);
  }

  private static Claim shifted(Claim claim, long by) {
    return claim == null ? null : new Claim(claim.number() + by, claim.role(), claim.route());
  }
}
