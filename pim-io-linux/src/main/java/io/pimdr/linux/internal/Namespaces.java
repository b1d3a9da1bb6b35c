package io.pimdr.linux.internal;

import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Opens sockets in other network namespaces, where they stay whichever thread uses them. */
public final class Namespaces {
  private static final int CLONE_NEWNET = 0x4000_0000;

  private Namespaces() {}

  /** {@return the result of {@code task}, run in a namespace that {@code ip netns add} made} */
  public static <T> T call(String name, Supplier<T> task) {
    Supplier<T> inside =
        () -> {
          int fd = Libc.check(Libc.open("/var/run/netns/" + name, Libc.CLOEXEC), "open " + name);
          try {
            Libc.check(Libc.setns(fd, CLONE_NEWNET), "enter " + name);
          } finally {
            Libc.close(fd);
          }
          return task.get();
        };
    // A new thread, so that none of ours is left in the wrong namespace.
    return CompletableFuture.supplyAsync(inside, work -> new Thread(work).start()).join();
  }
}
