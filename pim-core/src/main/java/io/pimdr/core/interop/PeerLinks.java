package io.pimdr.core.interop;

import io.pimdr.codec.Address;
import org.jspecify.annotations.Nullable;

/** Says which of our own routers must count as another make, because claims do not get across. */
public interface PeerLinks {
  /** Whether claims, and not Asserts, decide between us and this router. */
  boolean exchangesClaims(@Nullable Address router);

  /** Whether it is one of ours whose host runs its own Assert machine. */
  boolean hasHostAsserts(Address router);

  /** Whether it is one of ours that we hear, and that does not hear us. */
  boolean isOneWay(@Nullable Address router);
}
