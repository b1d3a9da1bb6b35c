package io.pimdr.testkit;

import static com.google.common.base.Preconditions.checkArgument;

import io.pimdr.codec.Address;
import java.time.Duration;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Something done to a simulated LAN. Routers are given by name. Later releases may add kinds. */
public sealed interface Action {
  /** What can be done to a router's process. */
  enum Verb {
    /** Starts a new process, with the router's present settings. */
    START,
    /** Says goodbye and ends the process. Forwarding ends with it. */
    STOP,
    /** Ends the process in silence. Forwarding ends with it. */
    CRASH,
    /** A crash, if it is running, and a start. */
    RESTART,
    /** Begins a graceful shutdown. */
    DRAIN,
    /** Ends a graceful shutdown. */
    RESUME;

    /** {@return this, done to these routers} */
    public Control of(String... routers) {
      return new Control(this, List.of(routers));
    }
  }

  /** How a port can fail. */
  enum Fault {
    /** The forwarding port throws from every method. */
    FORWARDING_THROWS,
    /** The forwarding port refuses every change but to idle. */
    FORWARDING_FULL,
    /** The packet port throws from every send. */
    PACKETS_THROW,
    /** The packet port refuses every send. */
    PACKETS_FULL,
    /** Each read of the counters leaves every flow out. */
    COUNTERS_MISSING,
    /** Each read of the counters throws. */
    COUNTERS_THROW
  }

  /**
   * Acts on processes. Starting one that runs, or acting on one that does not, does nothing.
   *
   * @param verb what to do
   * @param routers to whom, in order
   */
  record Control(Verb verb, List<String> routers) implements Action {
    /** Copies the list. */
    public Control {
      routers = List.copyOf(routers);
    }
  }

  /**
   * Changes settings, or the address: live if the router runs, and for its later starts.
   *
   * @param router whose
   * @param changes the keys to change; the others keep their values
   */
  record Configure(String router, RouterSettings changes) implements Action {}

  /**
   * Freezes a process. Its packets queue, and its forwarding plane carries on.
   *
   * @param router whose
   * @param duration for how long
   */
  record Pause(String router, Duration duration) implements Action {
    /** Checks the duration. */
    public Pause {
      Durations.check("pause", duration);
    }
  }

  /**
   * Makes a port fail for a time, across restarts too.
   *
   * @param router whose
   * @param fault which port, and how
   * @param duration for how long
   */
  record Fail(String router, Fault fault, Duration duration) implements Action {
    /** Checks the duration. */
    public Fail {
      Durations.check("for", duration);
    }
  }

  /**
   * Splits the LAN, in place of any earlier partition.
   *
   * @param parts the routers that still hear each other; those not named form one more part
   */
  record Partition(List<List<String>> parts) implements Action {
    /** Copies the lists, and checks that no router is in two. */
    public Partition {
      parts = parts.stream().map(List::copyOf).toList();
      Set<String> seen = new HashSet<>();
      for (List<String> part : parts) {
        part.forEach(name -> checkArgument(seen.add(name), "%s is in the partition twice", name));
      }
    }
  }

  /**
   * Cuts a link one way, for control packets and data.
   *
   * @param from the sender
   * @param to the router that no longer hears it
   */
  record Cut(String from, String to) implements Action {}

  /**
   * Sets which trees a router cannot have, in place of any earlier set and across restarts. They
   * break at once, and cannot be joined.
   *
   * @param router whose
   * @param all whether its uplink is down
   * @param roots otherwise, the sources and RPs to which it has no route
   */
  record Unreachable(String router, boolean all, List<Address> roots) implements Action {
    /** Copies the list. */
    public Unreachable {
      roots = List.copyOf(roots);
      checkArgument(!all || roots.isEmpty(), "roots is %s; with all it must be empty", roots);
    }

    /** {@return the loss of a router's uplink} */
    public static Unreachable all(String router) {
      return new Unreachable(router, true, List.of());
    }

    /** {@return the loss of just these routes; with none, the return of all} */
    public static Unreachable only(String router, Address... roots) {
      return new Unreachable(router, false, List.of(roots));
    }
  }

  /**
   * Sets which trees bring a router no packets, in place of any earlier set and across restarts.
   * Its host does not know: the routes stay, and the trees seem to come.
   *
   * @param router whose
   * @param all whether nothing passes its uplink
   * @param roots otherwise, the sources and RPs from which nothing comes
   */
  record Blackhole(String router, boolean all, List<Address> roots) implements Action {
    /** Copies the list. */
    public Blackhole {
      roots = List.copyOf(roots);
      checkArgument(!all || roots.isEmpty(), "roots is %s; with all it must be empty", roots);
    }

    /** {@return the silent death of a router's uplink} */
    public static Blackhole all(String router) {
      return new Blackhole(router, true, List.of());
    }

    /** {@return the silent death of just these paths; with none, the return of all} */
    public static Blackhole only(String router, Address... roots) {
      return new Blackhole(router, false, List.of(roots));
    }
  }

  /**
   * Makes a plane take state and count packets from upstream, but put none on the LAN, across
   * restarts too. Its host does not know.
   *
   * @param router whose
   * @param mute false to mend it
   */
  record Mute(String router, boolean mute) implements Action {}

  /**
   * Stops every source, or starts it again. Each router sees that after its path delay.
   *
   * @param sending which
   */
  record Sending(boolean sending) implements Action {}

  /**
   * Sets every packet counter of a plane to zero, as an operator may.
   *
   * @param router whose
   */
  record ClearCounters(String router) implements Action {}

  /**
   * Takes a router's LAN interface down or up, across restarts too. Its host sees that at once.
   *
   * @param router whose
   * @param up which
   */
  record Link(String router, boolean up) implements Action {}

  /**
   * Sets a plain PIM router of priority 0 on the LAN, which joins every flow and follows Assert
   * winners. There is at most one.
   *
   * @param via its next hop; empty to prune every flow and take it away
   */
  record Downstream(Optional<String> via) implements Action {}

  /**
   * A planned restart: the process saves its state and is gone for a time, while its plane
   * forwards. A router that cannot do that stops, and starts after the same time.
   *
   * @param router whose
   * @param duration for how long
   */
  record WarmRestart(String router, Duration duration) implements Action {
    /** Checks the duration. */
    public WarmRestart {
      Durations.check("warm-restart", duration);
    }
  }

  /**
   * Repeats a running router's last Hello, as if its timer fell due now. Just before a failure,
   * this makes the neighbours wait a whole holdtime whatever the phase of that timer.
   *
   * @param router whose
   */
  record RepeatHello(String router) implements Action {}

  /** Ends the partition and every cut. */
  record Heal() implements Action {}

  /**
   * Drops control packets from now on, at each receiver independently.
   *
   * @param share from 0 to 1
   */
  record Loss(double share) implements Action {
    /** Checks the share. */
    public Loss {
      checkShare("loss", share);
    }
  }

  /**
   * Delivers control packets twice from now on.
   *
   * @param share from 0 to 1
   */
  record Duplicate(double share) implements Action {
    /** Checks the share. */
    public Duplicate {
      checkShare("duplicate", share);
    }
  }

  /**
   * Delays each delivery of a control packet by a further random time, from now on.
   *
   * @param upTo the longest such time
   */
  record Reorder(Duration upTo) implements Action {
    /** Checks the duration. */
    public Reorder {
      Durations.check("reorder", upTo);
    }
  }

  /**
   * Sends a stranger's bytes to ALL-PIM-ROUTERS, as given. Every running router gets them.
   *
   * @param from the source address
   * @param protocol PIM or BFD
   * @param hex the message, in hexadecimal
   * @param ttl the TTL or hop limit
   */
  record Inject(Address from, Packet.Protocol protocol, String hex, int ttl) implements Action {
    /** Checks the bytes and the TTL. */
    public Inject {
      int length = HexFormat.of().parseHex(hex).length;
      checkArgument(
          length <= 65_507, "the message has %s bytes; at most 65507 fit a packet", length);
      checkArgument(ttl >= 0 && ttl <= 255, "ttl is %s; it must be from 0 to 255", ttl);
    }
  }

  /**
   * Checks the LAN, then starts a new window for the bounds on gaps, overlaps and Hellos.
   *
   * @param expectations all that must hold, at most one of each kind
   */
  record Expect(List<Expectation> expectations) implements Action {
    /** Copies the list, and checks that it can be written as the keys of one map. */
    public Expect {
      expectations = List.copyOf(expectations);
      Set<String> keys = new HashSet<>();
      for (Expectation expectation : expectations) {
        String key = ScenarioYaml.key(expectation);
        checkArgument(keys.add(key), "%s is expected twice", key);
      }
    }

    /** {@return a check of these} */
    public static Expect that(Expectation... expectations) {
      return new Expect(List.of(expectations));
    }
  }

  /** {@return this action as a scenario file writes it, such as {@code crash: A}} */
  default String toYaml() {
    return ScenarioYaml.action(this);
  }

  private static void checkShare(String name, double share) {
    checkArgument(share >= 0 && share <= 1, "%s is %s; it must be from 0 to 1", name, share);
  }
}
