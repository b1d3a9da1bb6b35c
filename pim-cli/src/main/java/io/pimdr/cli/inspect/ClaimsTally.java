package io.pimdr.cli.inspect;

import io.pimdr.codec.internal.Claim;
import io.pimdr.codec.internal.ClaimsPacket;

/** What one router's claims packets have held. Flows are counted, as there may be 100,000. */
final class ClaimsTally {
  private long packets;
  private long claims;
  private long live;
  private long quiet;
  private long rescues;
  private long releases;
  private long queries;
  private long withdrawals;
  private long acks;

  void add(ClaimsPacket packet) {
    packets++;
    acks += packet.acks().size();
    for (ClaimsPacket.Statement statement : packet.statements()) {
      switch (statement.kind()) {
        case CLAIM -> claims++;
        case RELEASE -> releases++;
        case QUERY -> queries++;
        case WITHDRAW -> withdrawals++;
      }
      Claim claim = statement.claim();
      if (claim != null) {
        live += claim.traffic() == Claim.Traffic.LIVE ? 1 : 0;
        quiet += claim.traffic() == Claim.Traffic.QUIET ? 1 : 0;
        rescues += claim.rescue() ? 1 : 0;
      }
    }
  }

  boolean isEmpty() {
    return packets == 0;
  }

  /** A router without counters has none of these. */
  private String counted() {
    return live + quiet + rescues == 0
        ? ""
        : " (" + live + " live, " + quiet + " quiet, " + Words.count(rescues, "rescue") + ")";
  }

  @Override
  public String toString() {
    return (Words.count(packets, "Hello") + " for claims: ")
        + String.join(
            ", ",
            Words.count(claims, "claim") + counted(),
            Words.count(releases, "release"),
            queries + (queries == 1 ? " query" : " queries"),
            Words.count(withdrawals, "withdrawal"),
            Words.count(acks, "ack"));
  }
}
