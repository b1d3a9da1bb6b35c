package io.pimdr.core.flow;

/**
 * Who delivers a flow, as one router sees it, and the one table by which that changes.
 *
 * <p>A router <em>delivers</em> a flow when it knows of the receivers, its tree is ready, and its
 * plane forwards. Two rules give the table. A router that forwards stops only on evidence that
 * another delivers (P2). And a router that has no such evidence, and can deliver, does (P1).
 *
 * <p>A drain, from the old router's side, is {@code OWNING}, {@code COVERING}, {@code SERVED}. From
 * its successor's it is {@code SERVED}, {@code JOINING}, {@code OWNING}. When an owner loses its
 * uplink it goes to {@code FAILING} and says so, and the others go through {@code PREPARING} to
 * {@code COVERING}. If it says nothing, they get there from {@code UNSURE}, a few seconds later.
 */
public enum Delivery {
  /** Nobody here wants the flow, or we are stopped. */
  NONE,
  /** It is ours, and its tree is on the way. */
  JOINING,
  /** It is ours, and we deliver it. */
  OWNING,
  /** It is ours, we have no tree, and we keep saying so. */
  FAILING,
  /** It is another's, and we forward it in its place. */
  COVERING,
  /** Nobody delivers it, so we build the tree in order to. */
  PREPARING,
  /** A router that does not own it delivers it. We keep our tree, and ask again each period. */
  BEHIND,
  /** We do not know that anybody delivers it, and ask. */
  UNSURE,
  /** Its owner delivers it, or is a router that cannot tell us otherwise. */
  SERVED;

  /** What happens to a flow. */
  public enum Event {
    /** It is ours: we are its DR or GDR, or a downstream router has joined it through us. */
    ASSIGNED,
    /** It is another's. */
    UNASSIGNED,
    /** Our plane forwards it in any case: with its (*,G), or since before we started. */
    CARRIED,
    TREE_READY,
    TREE_LOST,
    /** There is evidence that its owner delivers it. */
    OWNER_DELIVERS,
    /** There is evidence that some other router does. */
    OTHER_DELIVERS,
    /** The router that delivered it, or should have, says that it does not, or is gone. */
    NOBODY_DELIVERS,
    /** The evidence is old, or is from before a change of owner. */
    DOUBT,
    /** No tree has come, or no answer. */
    TIMEOUT
  }

  /** Returns the next state. An event that a row does not name changes nothing. */
  public Delivery on(Event event) {
    return switch (this) {
      case NONE ->
          switch (event) {
            case ASSIGNED -> JOINING;
            case UNASSIGNED -> UNSURE;
            case CARRIED -> COVERING;
            default -> onEvidence(event);
          };
      case JOINING, FAILING ->
          switch (event) {
            case UNASSIGNED -> UNSURE;
            case CARRIED -> COVERING;
            case TREE_READY -> OWNING;
            case NOBODY_DELIVERS, TIMEOUT -> FAILING;
            default -> onEvidence(event);
          };
      case OWNING ->
          switch (event) {
            case UNASSIGNED, CARRIED -> COVERING;
            case TREE_LOST -> FAILING;
            default -> onEvidence(event);
          };
      case COVERING ->
          switch (event) {
            case ASSIGNED -> JOINING;
            case TREE_LOST -> PREPARING;
            default -> onEvidence(event);
          };
      case PREPARING ->
          switch (event) {
            case ASSIGNED -> FAILING;
            case TREE_READY, CARRIED -> COVERING;
            default -> onEvidence(event);
          };
      case UNSURE ->
          switch (event) {
            case ASSIGNED -> JOINING;
            case CARRIED -> COVERING;
            case NOBODY_DELIVERS, TIMEOUT -> PREPARING;
            default -> onEvidence(event);
          };
      case BEHIND, SERVED ->
          switch (event) {
            case ASSIGNED -> JOINING;
            case CARRIED -> COVERING;
            case NOBODY_DELIVERS -> PREPARING;
            case DOUBT -> UNSURE;
            default -> onEvidence(event);
          };
    };
  }

  /** Evidence has the same effect in every state, and nothing else makes us stop a ready flow. */
  private Delivery onEvidence(Event event) {
    return switch (event) {
      case OWNER_DELIVERS -> SERVED;
      case OTHER_DELIVERS -> BEHIND;
      default -> this;
    };
  }

  /** Whether the plane is to put on the LAN whatever comes down the tree. */
  public boolean forwards() {
    return this == JOINING || this == OWNING || this == FAILING || this == COVERING;
  }
}
