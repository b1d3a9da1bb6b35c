package io.pimdr.bfd;

import io.pimdr.codec.Address;

/**
 * Takes the outputs of a {@link BfdEngine}, in order, during the call that causes them.
 *
 * <p>A sink must not give the engine an input. If it throws, the engine finishes its work, other
 * outputs included, and then throws the first exception to its caller. The output is not repeated.
 */
public interface BfdSink {
  /**
   * Sends a UDP datagram on the engine's interface, to port 3784 with a TTL of 255.
   *
   * @param destination a neighbour, or ALL-PIM-ROUTERS
   * @param sourcePort the session's UDP source port
   * @param packet holds the payload from index 0, and is reused once this call returns
   * @param length the size of the payload
   */
  void send(Address destination, int sourcePort, byte[] packet, int length);

  /** A session has changed state. */
  void sessionChanged(BfdEvent event);

  /**
   * We were silent for so long that peers have given us up (ruling B5). Called once for each stall.
   */
  default void stalled() {}

  /**
   * Asks the host to run a session, and to {@linkplain BfdEngine#stateChanged report} its state. If
   * a session with this local discriminator is running already, its timers or keys have changed.
   */
  default void openSession(BfdSession session) {}

  /** Asks the host to shut down, with AdminDown, the session with this local discriminator. */
  default void closeSession(BfdSession session) {}
}
