package io.pimdr.cli.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.Resources;
import io.pimdr.cli.BadInputException;
import io.pimdr.cli.scenario.YamlFile;
import io.pimdr.linux.EventLoop;
import io.pimdr.linux.LinkMonitor;
import io.pimdr.linux.LinuxException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code run} command. */
@Command(
    name = "run",
    description = "Run one router on a Linux interface.",
    footer = "%nSIGTERM or Ctrl-C drains, says goodbye and exits 0. A second one skips the drain.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class RunCommand implements Callable<Integer> {
  private static final int REAL_TIME_PRIORITY = 10;

  @Parameters(paramLabel = "CONFIG", description = "A YAML file; see docs/linux.md.")
  Path file;

  @Option(
      names = "--realtime",
      description = "Run the event loop under SCHED_FIFO, ahead of other processes.")
  boolean realTime;

  @Option(names = "--cold", description = "Start sooner, without rehearsing failovers first.")
  boolean cold;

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
    try (EventLoop loop = new EventLoop();
        LinkMonitor links = new LinkMonitor();
        EventLog log = EventLog.onStandardOutput()) {
      AddressChoice choice = Preflight.check(config, links);
      try (LiveRouter router = new LiveRouter(config, choice, loop, links, log)) {
        Signals.handle("TERM", () -> loop.execute(router::signalled));
        Signals.handle("INT", () -> loop.execute(router::signalled));
        if (!cold) {
          int rehearsed = WarmUp.run(config.settings(), choice.family());
          System.gc(); // What is left is long-lived: move it out of the way of young collections.
          log.add("warmed up on " + rehearsed + " simulated changes of role");
        }
        if (realTime) {
          useRealTimePriority();
        }
        router.start();
        loop.run();
      }
    } catch (LinuxException e) {
      throw Preflight.explain(e);
    }
    return 0;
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
