package io.pimdr.bfd;

import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** What the sessions of one engine share. */
final class Context {
  final RandomGenerator random;
  final Jitter jitter;
  final GuardedSink sink;
  final byte[] packet = new byte[Authenticator.PACKET_LENGTH];
  BfdConfig config;
  @Nullable Authenticator authenticator;

  // Packets that the fast path handled in loans that have ended.
  long fastReceived;
  long fastSent;

  Context(BfdConfig config, RandomGenerator random, Jitter jitter, BfdSink sink) {
    this.random = random;
    this.jitter = jitter;
    this.sink = new GuardedSink(sink);
    this.config = config;
    configure(config);
  }

  void configure(BfdConfig config) {
    this.config = config;
    authenticator = config.authentication().map(Authenticator::new).orElse(null);
  }
}
