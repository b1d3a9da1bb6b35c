package io.pimdr.core.liveness;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.bfd.BfdSession;
import io.pimdr.codec.Address;
import io.pimdr.codec.BfdState;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.codec.internal.Timer;
import io.pimdr.core.Problem;
import io.pimdr.core.report.Reporter;
import io.pimdr.election.Roles;
import java.util.Collection;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Says when BFD is on but is not protecting the LAN, and what to mend (P5). */
final class Coverage {
  /** Outlasts a triggered Hello and a handshake at one packet a second. */
  private static final long GRACE = 10 * Timer.SECOND;

  private static final int MOST_NAMED = 4;

  private final Reporter reporter;
  private final Collection<Peer> peers;
  private final Trouble oneWay =
      new Trouble(Problem.ONE_WAY_LINK, Coverage::isDeaf, Coverage::whyDeaf);
  private final Trouble unwatched =
      new Trouble(Problem.NOT_WATCHED, this::isUnwatched, this::whyUnwatched);

  private BfdConfig config = BfdConfig.builder().build();
  private Roles roles = Roles.NONE;
  private Set<Address> candidates = Set.of();

  /** {@code peers} is a live view. */
  Coverage(Reporter reporter, Collection<Peer> peers) {
    this.reporter = reporter;
    this.peers = peers;
  }

  /** Returns whether that calls for a review. */
  boolean setRoles(Roles next, Optional<DrlbList> list) {
    // Until we know a DR, the neighbours may not know us.
    Set<Address> listed =
        list.isPresent() && next.dr().isPresent() ? Set.copyOf(list.get().candidates()) : Set.of();
    boolean changed = !next.equals(roles) || !listed.equals(candidates);
    roles = next;
    candidates = listed;
    return changed;
  }

  /** Whether a change in this peer alone calls for a review, which looks at them all. */
  boolean concerns(Peer peer) {
    return oneWay.concerns(peer) || unwatched.concerns(peer);
  }

  void review(long now, BfdConfig config) {
    this.config = config;
    oneWay.review(now);
    unwatched.review(now);
  }

  /** RFC 5880 section 6.2: Init means that we hear the peer, and it has not heard us. */
  private static boolean isDeaf(Peer peer) {
    return peer.state == BfdState.INIT;
  }

  private static String whyDeaf(Peer peer) {
    return "we hear the BFD of "
        + peer.address
        + ", but it does not hear ours; check the path to it, filters on UDP port 3784, and its keys";
  }

  private boolean isUnwatched(Peer peer) {
    boolean missed =
        roles.isDr(peer.address)
            || roles.isBdr(peer.address)
            || candidates.contains(peer.neighbor.drlb.candidateAddress());
    return missed && !peer.hasFailed() && !peer.isWatched() && !peer.isPaused() && !isDeaf(peer);
  }

  private String whyUnwatched(Peer peer) {
    String role = roles.isDr(peer.address) ? "DR" : roles.isBdr(peer.address) ? "BDR" : "candidate";
    return "the " + role + " " + peer.address + " " + diagnose(peer);
  }

  private String diagnose(Peer peer) {
    boolean isHead = peer.neighbor.hello.bfdDiscriminator().isPresent();
    if (peer.lastDiscard != null) {
      return "sends BFD that we discard ("
          + peer.lastDiscard.description()
          + "); make the settings agree";
    } else if (config.mode() == BfdConfig.Mode.MULTIPOINT && !isHead) {
      return peer.sendsPointToPoint
          ? "speaks point-to-point BFD; set our mode to auto"
          : "is no multipoint head; make it one, or turn on its point-to-point BFD and set our mode to auto";
    } else if (peer.type == null) {
      return "finds no room; raise our limit on BFD sessions";
    } else if (peer.type == BfdSession.Type.POINT_TO_POINT && isHead) {
      return "speaks multipoint BFD; set our mode to auto";
    }
    return isHead
        ? "announces a BFD head that we do not hear; let multicast to UDP port 3784 through"
        : "does not answer our BFD; turn BFD on there, and let UDP port 3784 through";
  }

  /**
   * A problem that lasts while one router has it. It is put into words only when a notice is due.
   */
  private final class Trouble {
    private final Problem problem;
    private final Predicate<Peer> test;
    private final Function<Peer, String> words;
    private @Nullable Peer first;

    Trouble(Problem problem, Predicate<Peer> test, Function<Peer, String> words) {
      this.problem = problem;
      this.test = test;
      this.words = words;
    }

    boolean concerns(Peer peer) {
      return first == null ? test.test(peer) : first == peer;
    }

    /** The brief troubles of several routers must not add up to a lasting one. */
    void review(long now) {
      if (first == null || !peers.contains(first) || !test.test(first)) {
        first = peers.stream().filter(test).findFirst().orElse(null);
        reporter.lasting(now, problem, null, 0);
        if (first != null) {
          reporter.lasting(now, problem, this, GRACE + 3 * config.interval().toNanos());
        }
      }
    }

    @Override
    public String toString() {
      return peers.stream()
          .filter(test)
          .limit(MOST_NAMED)
          .map(words)
          .collect(Collectors.joining(". Also, "));
    }
  }
}
