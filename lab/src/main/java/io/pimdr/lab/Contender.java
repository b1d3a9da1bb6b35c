package io.pimdr.lab;

/** A running last-hop router of either make. */
interface Contender {
  Host host();

  boolean namesDr(Host dr);

  boolean bfdIsUp(Host peer);

  /** Returns whether it has done all that it does to prepare for taking over. */
  boolean isReady();

  /** Asks it to stop, with SIGTERM. */
  void stop();

  /** Ends it with SIGKILL. Its link stays up. */
  void crash();

  boolean isRunning();
}
