package io.pimdr.core.hello;

import io.pimdr.codec.Address;
import io.pimdr.codec.Hello;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.OptionalLong;

/**
 * The last few neighbours that have said goodbye or restarted. Claims come in bursts of Hellos, and
 * one that was overtaken must not bring its sender back to life for a whole holdtime.
 */
public final class EndedLives {
  private static final int KEPT = 16;

  private record Life(Address router, OptionalLong generationId) {}

  private final Deque<Life> lives = new ArrayDeque<>(0);

  public void add(Address router, Hello last) {
    if (lives.size() == KEPT) {
      lives.remove();
    }
    lives.add(new Life(router, last.generationId()));
  }

  public boolean contains(Address router, Hello hello) {
    return lives.contains(new Life(router, hello.generationId()));
  }
}
