package io.pimdr.linux;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.common.util.concurrent.Uninterruptibles;
import com.sun.jna.Function;
import com.sun.jna.Platform;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** An event loop in a network namespace of its own, which has no name and ends with it. */
final class TestHost implements AutoCloseable {
  private static final int CLONE_NEWNET = 0x4000_0000;

  final List<LinuxException> failures = new CopyOnWriteArrayList<>();
  EventLoop loop;
  LinkMonitor links;
  private final Thread thread;
  private String threadId;

  /** Skips the test where it cannot make a namespace. */
  TestHost() {
    assumeTrue(Platform.isLinux(), "needs Linux");
    CompletableFuture<Boolean> started = new CompletableFuture<>();
    thread = new Thread(() -> serve(started));
    thread.setDaemon(true);
    thread.start();
    assumeTrue(started.join(), "needs root, for a network namespace");
  }

  private void serve(CompletableFuture<Boolean> started) {
    try {
      if (Function.getFunction("c", "unshare").invokeInt(new Object[] {CLONE_NEWNET}) != 0) {
        started.complete(false);
        return;
      }
      threadId = Files.readSymbolicLink(Path.of("/proc/thread-self")).getFileName().toString();
      openLoop();
    } catch (IOException | RuntimeException e) {
      started.completeExceptionally(e);
      return;
    }
    started.complete(true);
    for (EventLoop last = null; last != loop; ) {
      last = loop;
      last.run();
    }
  }

  private void openLoop() {
    loop = new EventLoop();
    links = new LinkMonitor();
    links.watch(loop, (name, failure) -> failures.add(failure));
  }

  /** Drops the loop with all its timers and listeners, and goes on with a new one. */
  void restartLoop() {
    run(
        () -> {
          loop.stop();
          links.close();
          openLoop();
        });
  }

  <T> T call(Supplier<T> task) {
    try {
      return CompletableFuture.supplyAsync(task, loop::execute).join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw (RuntimeException) e.getCause();
    }
  }

  void run(Runnable task) {
    call(
        () -> {
          task.run();
          return null;
        });
  }

  /** Waits for something that the loop's thread can see. */
  void await(String what, BooleanSupplier condition) {
    long deadline = System.nanoTime() + Duration.ofSeconds(20).toNanos();
    while (!call(condition::getAsBoolean)) {
      assertThat(System.nanoTime() - deadline).as("waiting until %s", what).isNegative();
      Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(2));
    }
  }

  void ip(String... commands) {
    batch("ip", commands);
  }

  void batch(String program, String... commands) {
    try {
      Process process = call(() -> start(program));
      process.getOutputStream().write((String.join("\n", commands) + "\n").getBytes(UTF_8));
      process.getOutputStream().close();
      String said = new String(process.getInputStream().readAllBytes(), UTF_8);
      assertThat(process.onExit().join().exitValue()).as(said).isZero();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Process start(String program) {
    try {
      return new ProcessBuilder(program, "-batch", "-").redirectErrorStream(true).start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns what {@code ip} takes for this namespace. */
  String id() {
    return threadId;
  }

  /** Joins two hosts with a link for each name, which both ends share. */
  void connect(TestHost other, String... names) {
    for (String name : names) {
      ip(
          "link add %s address 02:00:00:00:00:01 type veth peer name %s address 02:00:00:00:00:02 netns %s"
              .formatted(name, name, other.id()),
          "link set " + name + " addrgenmode none",
          "link set " + name + " up");
      other.ip("link set " + name + " addrgenmode none", "link set " + name + " up");
    }
    for (String name : names) {
      awaitUp(name);
      other.awaitUp(name);
    }
  }

  void awaitUp(String name) {
    await(name + " is up", () -> links.find(name).filter(Link::up).isPresent());
  }

  /** For the loop's thread. */
  int index(String name) {
    return links.find(name).orElseThrow().index();
  }

  /** For the loop's thread: returns a file of this namespace's /proc/net. */
  static String procNet(String file) {
    try {
      return new String(Files.readAllBytes(Path.of("/proc/thread-self/net", file)), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    loop.execute(loop::stop);
    Uninterruptibles.joinUninterruptibly(thread);
    links.close();
    loop.close();
  }
}
