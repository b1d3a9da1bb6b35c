package io.pimdr.cli.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.Resources;
import io.pimdr.cli.BadInputException;
import io.pimdr.cli.ctl.ControlServer;
import io.pimdr.cli.scenario.YamlFile;
import io.pimdr.linux.EventLoop;
import io.pimdr.linux.LinkMonitor;
import io.pimdr.linux.LinuxException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code run} command. */
@Command(
    name = "run",
    description = "Run a last-hop router on Linux interfaces.",
    footer =
        "%nSIGTERM or Ctrl-C drains, says goodbye and exits: 0, or 1 if a neighbour failed to take"
            + " over a flow with traffic. A second one skips the drain.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class RunCommand implements Callable<Integer> {
  private static final int REAL_TIME_PRIORITY = 10;
  private static final Logger JNA_LOG = Logger.getLogger("com.sun.jna");

  @Parameters(paramLabel = "CONFIG", description = "A YAML file; see docs/linux.md.")
  Path file;

  @Option(
      names = "--realtime",
      description = "Run the event loop under SCHED_FIFO, ahead of other processes.")
  boolean realTime;

  @Option(names = "--cold", description = "Start sooner, without rehearsing failovers first.")
  boolean cold;

  @Option(
      names = "--control",
      paramLabel = "PATH",
      description = "Open a Unix socket here for ctl, which only its owner can use.")
  @Nullable Path control;

  @Option(names = "--check", description = "Hold the file against this machine, and exit.")
  boolean check;

  /** {@return the JVM flags that the launcher gives this command} */
  public static List<String> jvmFlags() {
    String own = Objects.requireNonNullElse(System.getenv("PIM_JAVA_OPTS"), "");
    try {
      List<String> ours =
          Resources.readLines(Resources.getResource(RunCommand.class, "jvm.flags"), UTF_8);
      return Stream.concat(ours.stream(), Stream.of(own.split("\\s+")))
          .filter(word -> word.startsWith("-"))
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public Integer call() {
    RunConfig config = RunConfig.of(YamlFile.read(file));
    Preflight.checkPlatform();
    // JNA would log a stack trace for a folder that it cannot use. We say that in a line.
    JNA_LOG.setLevel(Level.OFF);
    try (EventLoop loop = new EventLoop();
        LinkMonitor links = new LinkMonitor()) {
      if (check) {
        Preflight.check(config, links, Set.of());
        return 0;
      }
      return run(config, loop, links);
    } catch (LinuxException e) {
      throw Preflight.explain(e);
    }
  }

  private int run(RunConfig config, EventLoop loop, LinkMonitor links) {
    RestartState earlier = Successor.inherit();
    try (ControlServer server = control == null ? null : ControlServer.bind(control);
        EventLog log = EventLog.onStandardOutput();
        LiveRouter router = new LiveRouter(config, earlier, loop, links, log)) {
      Signals.handle("TERM", () -> loop.execute(router::signalled));
      Signals.handle("INT", () -> loop.execute(router::signalled));
      Operator operator = new Operator(file, loop, router, log);
      if (server != null) {
        server.serve(operator);
      }
      if (!cold) {
        int rehearsed = WarmUp.run(router.plans(), loop, links);
        System.gc(); // What is left is long-lived: move it out of the way of young collections.
        log.add("warmed up on " + rehearsed + " simulated changes of role");
      }
      if (realTime) {
        useRealTimePriority();
      }
      router.start(earlier);
      loop.run();
      Optional<RestartState> left = operator.restartState();
      if (left.isPresent()) {
        log.flush();
        Successor.exec(left.get());
      }
      return router.exitStatus();
    }
  }

  private static void useRealTimePriority() {
    try {
      EventLoop.useRealTimePriority(REAL_TIME_PRIORITY);
    } catch (LinuxException e) {
      throw new BadInputException(
          e.getMessage() + "; --realtime needs CAP_SYS_NICE, so grant it or leave that out", e);
    }
  }
}
