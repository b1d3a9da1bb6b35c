package io.pimdr.cli.run;

import io.pimdr.cli.BadInputException;
import io.pimdr.cli.ctl.ControlServer;
import io.pimdr.cli.ctl.Reply;
import io.pimdr.cli.scenario.YamlFile;
import io.pimdr.linux.EventLoop;
import io.pimdr.spi.RouterSnapshot;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Answers {@code ctl}, on the control socket's threads. Files are read and states worded here, and
 * not on the event loop.
 */
final class Operator implements ControlServer.Handler {
  private final Path file;
  private final EventLoop loop;
  private final LiveRouter router;
  private final EventLog log;
  private volatile @Nullable RestartState left;

  Operator(Path file, EventLoop loop, LiveRouter router, EventLog log) {
    this.file = file;
    this.loop = loop;
    this.router = router;
    this.log = log;
  }

  /** Returns what to leave to the next process, if the loop has stopped for a warm restart. */
  Optional<RestartState> restartState() {
    return Optional.ofNullable(left).filter(unused -> router.isSuspended());
  }

  @Override
  public void handle(String request, Consumer<Reply> answer) {
    if (request.matches("restart [1-9]\\d{0,4}")) {
      restart(Duration.ofSeconds(Long.parseLong(request.substring("restart ".length()))), answer);
      return;
    }
    answer.accept(
        switch (request) {
          case "show" -> Reply.ok(snapshot().toText());
          case "show json" -> Reply.ok(snapshot().toJson());
          case "drain" -> Reply.ok(onLoop(router::drain).description());
          case "drain wait" -> drainAndWait();
          case "resume" -> {
            runOnLoop(router::resume);
            yield Reply.ok("in service");
          }
          case "reload" -> reload();
          case "restarted" -> restarted();
          default -> throw new BadInputException("this router does not know the request");
        });
  }

  private RouterSnapshot snapshot() {
    return onLoop(router::snapshot).join();
  }

  private Reply drainAndWait() {
    CompletableFuture<DrainWatch.Outcome> done = new CompletableFuture<>();
    runOnLoop(
        () -> {
          router.drain();
          router.awaitDrain(done::complete);
        });
    return new Reply(done.join().clean() ? 0 : 1, done.join().words());
  }

  private Reply reload() {
    try {
      RunConfig config = RunConfig.of(YamlFile.read(file));
      return Reply.ok(onLoop(() -> router.reload(config)));
    } catch (BadInputException e) {
      runOnLoop(() -> log.add("reload refused, so nothing has changed: " + e.getMessage()));
      throw e;
    }
  }

  private void restart(Duration downtime, Consumer<Reply> answer) {
    RunConfig config = RunConfig.of(YamlFile.read(file));
    runOnLoop(() -> router.checkRestart(config));
    Successor.rehearse();
    left =
        onLoop(
            () -> {
              router.checkRestart(config);
              return router.suspend(downtime);
            });
    try {
      answer.accept(Reply.ok("suspended"));
    } finally {
      loop.execute(loop::stop);
    }
  }

  private Reply restarted() {
    Optional<List<Plan.Key>> cold =
        onLoop(() -> Optional.of(router.startedCold()).filter(unused -> !router.isSuspended()));
    if (cold.isEmpty()) {
      throw new BadInputException("the router is restarting");
    }
    return cold.get().isEmpty()
        ? Reply.ok("resumed")
        : new Reply(1, "started cold: " + cold.get() + "; the router's log says why");
  }

  private void runOnLoop(Runnable task) {
    onLoop(
        () -> {
          task.run();
          return true;
        });
  }

  private <T> T onLoop(Supplier<T> task) {
    try {
      return CompletableFuture.supplyAsync(task, loop::execute).join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }
}
