package io.pimdr.testkit;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import io.pimdr.codec.Address;
import io.pimdr.election.ElectionMode;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Something that must hold on a simulated LAN. Later releases may add kinds.
 *
 * <p>A <i>peer</i> is a router's name or, for a stranger, an address. The <i>window</i> is the time
 * since the previous {@link Action.Expect}.
 */
public sealed interface Expectation {
  /** The two elected roles. */
  enum Role {
    /** The designated router. */
    DR,
    /** Its backup, of which legacy routers have no view. */
    BDR
  }

  /**
   * Every running, settled router names this peer. No DR means that none is settled; anything else
   * needs one that is.
   *
   * @param role which
   * @param peer who; empty for nobody
   */
  record Elected(Role role, Optional<String> peer) implements Expectation {}

  /**
   * Each of these routers has its own view of a role.
   *
   * @param role which
   * @param views the peer that each names; empty for nobody
   */
  record Views(Role role, Map<String, Optional<String>> views) implements Expectation {
    /** Copies the map. */
    public Views {
      views = ImmutableMap.copyOf(views);
    }
  }

  /**
   * Every running router that is not legacy uses this election.
   *
   * @param mode which
   */
  record Mode(ElectionMode mode) implements Expectation {}

  /**
   * These routers have exactly these neighbours.
   *
   * @param neighbors the peers of each
   */
  record Neighbors(Map<String, List<String>> neighbors) implements Expectation {
    /** Copies the map. */
    public Neighbors {
      neighbors = copy(neighbors);
    }
  }

  /**
   * These routers put this many flows on the LAN, and the others none.
   *
   * @param flows the number for each
   */
  record Forwarding(Map<String, Integer> flows) implements Expectation {
    /** Copies the map. */
    public Forwarding {
      flows = ImmutableMap.copyOf(flows);
    }
  }

  /**
   * Exactly these routers forward each flow of these groups.
   *
   * @param groups the routers for each
   */
  record Forwarder(Map<Address, List<String>> groups) implements Expectation {
    /** Copies the map. */
    public Forwarder {
      groups = copy(groups);
    }
  }

  /**
   * Exactly these running routers report that they are drained.
   *
   * @param routers their names
   */
  record Drained(List<String> routers) implements Expectation {
    /** Copies the list. */
    public Drained {
      routers = List.copyOf(routers);
    }
  }

  /**
   * Exactly these routers' planes are set to send Registers.
   *
   * @param routers their names
   */
  record Registering(List<String> routers) implements Expectation {
    /** Copies the list. */
    public Registering {
      routers = List.copyOf(routers);
    }
  }

  /**
   * The LAN was never longer without a router that registers and has an uplink, in the window.
   *
   * @param bound inclusive
   */
  record MaxRegisterGap(Duration bound) implements Expectation {}

  /**
   * No flow was without a forwarder for longer, in the window.
   *
   * @param bound inclusive
   */
  record MaxGap(Duration bound) implements Expectation {}

  /**
   * Some flow was without a forwarder for this long, in the window.
   *
   * @param bound inclusive
   */
  record MinGap(Duration bound) implements Expectation {}

  /**
   * No flow had two forwarders for longer, in the window.
   *
   * @param bound inclusive
   */
  record MaxOverlap(Duration bound) implements Expectation {}

  /**
   * No more flows had any gap, in the window.
   *
   * @param bound inclusive
   */
  record MaxGappedFlows(int bound) implements Expectation {}

  /**
   * No flow's set of forwarders changed more often, in the window. A handover with a gap or an
   * overlap is two changes.
   *
   * @param bound inclusive
   */
  record MaxMoves(int bound) implements Expectation {}

  /**
   * No flow stayed dark for longer, nor the LAN without Registers, while a router that is not
   * legacy could have mended that. This and the next four must be in the scenario's own timeline.
   *
   * @param bound inclusive
   */
  record MaxNeedlessGap(Duration bound) implements Expectation {}

  /**
   * No flow stayed dark for longer while a router with counters stood by, got the flow, and had
   * seen it on the LAN.
   *
   * @param bound inclusive
   */
  record MaxWatchedGap(Duration bound) implements Expectation {}

  /**
   * Routers that are not legacy gave up a flow, or the Register duty, that nobody else had no more
   * often, in the window.
   *
   * @param bound inclusive
   */
  record MaxAbandoned(int bound) implements Expectation {}

  /**
   * No two routers that are not legacy, in one part of the LAN, forwarded a flow for longer.
   *
   * @param bound inclusive
   */
  record MaxOwnOverlap(Duration bound) implements Expectation {}

  /**
   * No gap, duplicate or missing tree that a router could know of lasted longer with no notice of
   * it from that router.
   *
   * @param bound inclusive
   */
  record MaxUnnoticed(Duration bound) implements Expectation {}

  /**
   * No one router sent more Hellos, in the window. Those that carry claims do not count.
   *
   * @param bound inclusive
   */
  record MaxHellos(int bound) implements Expectation {}

  /**
   * No one router sent more Assert packets, in the window.
   *
   * @param bound inclusive
   */
  record MaxAsserts(int bound) implements Expectation {}

  /**
   * Each of these routers raised a notice, in the window.
   *
   * @param routers their names; if there are none, nobody may have raised one
   */
  record Notices(List<String> routers) implements Expectation {
    /** Copies the list. */
    public Notices {
      routers = List.copyOf(routers);
    }
  }

  /**
   * A router runs, and in each part of the LAN the running routers are settled, name the same one
   * of themselves DR, agree on the BDR, and give every flow exactly one forwarder.
   */
  record Converged() implements Expectation {}

  private static <K> Map<K, List<String>> copy(Map<K, List<String>> map) {
    return ImmutableMap.copyOf(Maps.transformValues(map, List::copyOf));
  }
}
