package io.pimdr.cli.inspect;

import io.pimdr.cli.capture.Content.Medium;
import io.pimdr.codec.Address;
import io.pimdr.codec.Hello;
import io.pimdr.election.Advertisement;
import io.pimdr.election.Election;
import io.pimdr.election.ElectionMode;
import io.pimdr.election.Roles;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * One election, as a silent observer can follow it.
 *
 * <p>{@link Election} does the electing. But routers know things that Hellos do not carry: who was
 * there before the capture began, and whom BFD has declared dead. Where options 37 and 38 show that
 * they know better, the observer follows them.
 */
final class Lan {
  private static final int MAX_DEPARTED = 8;

  final LanId id;
  private final Map<Address, Router> routers = new TreeMap<>();
  private final Map<Address, String> departed = new LinkedHashMap<>();
  private Roles roles = Roles.NONE;
  private Set<Address> listed = Set.of();
  private boolean ownersClaim;
  private Moment drSince;

  /** The kind of link that its first Hello was on. */
  final Medium medium;

  /** When a router last came, went or changed its Hello, in nanoseconds since the first frame. */
  long lastChanged;

  /** The candidates last reported, in words; empty for none. */
  String candidates = "";

  Lan(LanId id, Medium medium, Moment at) {
    this.id = id;
    this.medium = medium;
    this.drSince = at;
  }

  Roles roles() {
    return roles;
  }

  Moment drSince() {
    return drSince;
  }

  @Nullable Router get(Address address) {
    return routers.get(address);
  }

  Optional<Router> dr() {
    return roles.dr().map(routers::get);
  }

  Collection<Router> routers() {
    return routers.values();
  }

  /** The routers that take part in the election. */
  List<Router> present() {
    return routers().stream().filter(router -> !router.presumedLost).toList();
  }

  /** Returns whether it is the DR, or on the DR's list of those that share the flows. */
  boolean mayOwnFlows(Router router) {
    return roles.isDr(router.address) || listed.contains(router.drlb.candidateAddress());
  }

  /** Returns whether there is a DR, and every router that may own flows makes claims. */
  boolean ownersClaim() {
    return ownersClaim;
  }

  /** How the last few routers to leave did so. */
  Map<Address, String> departed() {
    return departed;
  }

  void add(Router router) {
    routers.put(router.address, router);
    departed.remove(router.address);
  }

  void remove(Router router, String how) {
    routers.remove(router.address);
    departed.put(router.address, how);
    if (departed.size() > MAX_DEPARTED) {
      departed.remove(departed.keySet().iterator().next());
    }
  }

  /** Elects again, and returns whether the result has changed. */
  boolean elect(Moment at) {
    lastChanged = at.nanos();
    Roles before = roles;
    Roles elected = election();
    if (present().stream().allMatch(Router::isLegacy)) {
      // Only our kind of router has a BDR.
      roles = new Roles(ElectionMode.STANDARD, elected.dr(), Optional.empty());
    } else {
      roles = deferToNamedDr(elected);
    }
    if (!roles.dr().equals(before.dr())) {
      drSince = at;
    }
    listed =
        dr().flatMap(dr -> dr.hello.drlbList())
            .map(list -> Set.copyOf(list.candidates()))
            .orElse(Set.of());
    ownersClaim =
        dr().isPresent()
            && present().stream().filter(this::mayOwnFlows).allMatch(r -> r.claimsFlags != null);
    return !roles.equals(before);
  }

  private Roles election() {
    return Election.elect(present().stream().map(router -> router.advertisement).toList());
  }

  /** The winner may name a DR that we have yet to hear, or that has yet to end its wait (E4). */
  private Roles deferToNamedDr(Roles elected) {
    Router winner = elected.dr().map(routers::get).orElse(null);
    Address named = winner == null ? null : winner.namedDr().orElse(null);
    if (winner == null || named == null) {
      return elected;
    }
    Router known = routers.get(named);
    boolean defer =
        known == null
            ? !departed.containsKey(named)
            : elected.mode() == ElectionMode.STICKY
                && known.advertisement.isWaiting()
                && known.lastChanged.frame() < winner.lastChanged.frame();
    Optional<Address> bdr = winner.hello.bdrAddress().filter(address -> !address.isZero());
    return defer ? new Roles(elected.mode(), Optional.of(named), bdr) : elected;
  }

  /**
   * Returns the DR or BDR that this router has just given up without a cause that we saw, having
   * marked it as presumed lost; or null. Call it before {@link #elect}.
   */
  @Nullable Router inferLoss(Router sender, Hello previous) {
    if (!sender.claimsDr()
        || sender.hasRestartedSince(Advertisement.of(sender.address, previous))) {
      return null;
    }
    Roles fresh = election();
    Router suspect = null;
    boolean wasFollowing =
        previous.drAddress().filter(dr -> dr.isZero() || roles.isDr(dr)).isPresent();
    if (!roles.isDr(sender.address) && wasFollowing) {
      suspect = dr().filter(dr -> fresh.isDr(dr.address) || isStickyDr(fresh, dr)).orElse(null);
    } else if (roles.isDr(sender.address)
        && previous.bdrAddress().equals(roles.bdr())
        && !sender.hello.bdrAddress().equals(roles.bdr())
        && fresh.bdr().equals(roles.bdr())) {
      suspect = roles.bdr().map(routers::get).orElse(null);
    }
    if (suspect != null) {
      suspect.presumedLost = true;
    }
    return suspect;
  }

  /** Nobody who can hear such a DR takes its role, however much better they are. */
  private static boolean isStickyDr(Roles roles, Router dr) {
    return roles.mode() == ElectionMode.STICKY && dr.claimsDr() && dr.isWilling();
  }
}
