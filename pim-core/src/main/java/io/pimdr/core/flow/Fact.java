package io.pimdr.core.flow;

/** What may be true of a flow, beside its {@link Delivery} state. */
public enum Fact {
  /** It has local receivers. */
  RECEIVERS,
  /** A downstream router has joined it through us. */
  JOINED,
  /** The plane held it when we started, and its receivers may be yet to report. */
  HELD,
  /** Its packets reach us, as the host or our counters say. */
  SENDING,
  /** Its upstream tree is ready. */
  READY,
  /** The host has said that its tree is gone, or will not come. */
  TREE_LOST,
  /** Its tree is lost or overdue. */
  TREELESS,
  /** It is ours to forward. */
  MINE,
  /** It is an (S,G) whose (*,G) we forward, so that only standby keeps it off the LAN. */
  IN_GROUP,
  /** It is a (*,G) from which a source has been held back. */
  INCOMPLETE,
  /** A claim to it stands, and the table has its number: ours if we forward, or the forwarder's. */
  CLAIMED,
  /** The forwarder's claim is to the (*,G) of this source. */
  BY_GROUP,
  /** It has had a forwarder, so its receivers notice each moment that we wait for the next. */
  URGENT,
  /** We can read its counters. */
  COUNTED,
  /** The switch shows us other routers' packets of it, so their absence means something. */
  SEEN,
  /** We forward it, and our counters show that another router does too. */
  DUPLICATED,
  /** We forward it beside a peer that is to stop for us, so the other packets may be that one's. */
  OUTRANKING,
  /** We forward it, and would stop for a router that says it delivers, if packets bore that out. */
  OFFERED,
  /**
   * We have looked for that router's packets for as long as it would take to find its path dead.
   */
  WAITED,
  /** Whoever forwards it, we or its forwarder, does so because the LAN lacked it. */
  RESCUED,
  /** We have rescued it from a router that said that it delivers, having waited for its packets. */
  UPHELD;

  /** The low bits hold the state. */
  @SuppressWarnings("EnumOrdinal")
  final int mask = 8 << ordinal();
}
