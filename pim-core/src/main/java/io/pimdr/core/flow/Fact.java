package io.pimdr.core.flow;

/** What may be true of a flow, beside its {@link Delivery} state. */
public enum Fact {
  /** It has local receivers. */
  RECEIVERS,
  /** A downstream router has joined it through us. */
  JOINED,
  /** The plane held it when we started, and its receivers may be yet to report. */
  HELD,
  /** The host has seen its traffic. */
  SENDING,
  /** Its upstream tree is ready. */
  READY,
  /** It has had to do without a tree for a while, or has lost the one that it had. */
  TREELESS,
  /** Its owner's last report was that it does not deliver it. */
  OWNER_CANNOT,
  /** It is ours to forward. */
  MINE,
  /** It is an (S,G) whose (*,G) we forward, so that only standby keeps it off the LAN. */
  IN_GROUP;

  /** The low bits hold the state. */
  @SuppressWarnings("EnumOrdinal")
  final int mask = 16 << ordinal();
}
