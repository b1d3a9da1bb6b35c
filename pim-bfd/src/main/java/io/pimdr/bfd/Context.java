package io.pimdr.bfd;

import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** What the sessions of one engine share. */
final class Context {
  final RandomGenerator random;
  final GuardedSink sink;
  final byte[] packet = new byte[Authenticator.PACKET_LENGTH];
  BfdConfig config;
  @Nullable Authenticator authenticator;

  Context(BfdConfig config, RandomGenerator random, BfdSink sink) {
    this.random = random;
    this.sink = new GuardedSink(sink);
    this.config = config;
    configure(config);
  }

  void configure(BfdConfig config) {
    this.config = config;
    authenticator = config.authentication().map(Authenticator::new).orElse(null);
  }
}
