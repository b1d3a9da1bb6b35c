package io.pimdr.testkit.dialogue;

import io.pimdr.codec.Address;
import io.pimdr.codec.Hello;
import io.pimdr.testkit.Packet;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * A LAN with one running router, on which an {@link Examiner} plays the neighbours. {@code
 * examples/pim conform} has one for a Linux interface. One thread makes every call.
 */
public interface Bench {
  /** What can be asked of the router, other than by packets. */
  enum Command {
    /** Gives the address that it takes for DR, or none; or zero for "some other router". */
    DR,
    /** Gives the primary addresses of its neighbours. */
    NEIGHBORS,
    /** Stops PIM in good order, and starts it again. */
    RESTART,
    /** Begins a graceful shutdown. */
    DRAIN,
    /** Ends one. */
    RESUME
  }

  /**
   * A packet from the router.
   *
   * @param at when it came, by {@link #now()}
   * @param packet what it was
   */
  record Heard(Duration at, Packet packet) {}

  /** {@return the router's primary address} */
  Address router();

  /** {@return at least four addresses that neighbours may take, always the same} */
  List<Address> spareAddresses();

  /** {@return the time between the router's periodic Hellos} */
  Duration helloPeriod();

  /** {@return how far from its due time something may happen} */
  Duration tolerance();

  /** {@return the time since any fixed moment} */
  Duration now();

  /** Puts a packet on the LAN. */
  void send(Packet packet);

  /** Lets this much time pass, and returns what the router has sent since the last call. */
  List<Heard> listen(Duration time);

  /** {@return the last well-formed Hello that has been heard from the router} */
  Hello latestHello();

  /** {@return whether a command can be run} */
  boolean has(Command command);

  /** Starts a command, which must end or fail by itself. The result is the addresses it gives. */
  CompletableFuture<List<Address>> run(Command command);

  /** {@return about the longest that a command takes to give addresses} */
  Duration answerTime();

  /** {@return whether waiting costs nothing} */
  default boolean isVirtual() {
    return false;
  }
}
