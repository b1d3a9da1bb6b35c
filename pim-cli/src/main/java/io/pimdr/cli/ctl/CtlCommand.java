package io.pimdr.cli.ctl;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.util.concurrent.Uninterruptibles;
import io.pimdr.cli.BadInputException;
import io.pimdr.cli.Main;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** The {@code ctl} command. */
@Command(
    name = "ctl",
    description = "Show or steer a router that was run with --control.",
    footer = {
      "%nActions:",
      "  show      print its interfaces, neighbours and flows",
      "  drain     hand every role and flow to other routers, and keep running",
      "  resume    end a drain",
      "  reload    apply its file again; a bad file changes nothing",
      "  restart   start the program again while the kernel goes on forwarding"
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class CtlCommand implements Callable<Integer> {
  private static final int DEFAULT_DOWNTIME = 30;
  private static final int LONGEST_DOWNTIME = 600;
  private static final int PATIENCE_SECONDS = 3;

  enum Action {
    SHOW,
    DRAIN,
    RESUME,
    RELOAD,
    RESTART;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  @ParentCommand Main main;

  @Parameters(index = "0", paramLabel = "PATH", description = "The router's control socket.")
  Path path;

  @Parameters(index = "1", paramLabel = "ACTION", description = "One of those below.")
  Action action;

  @Option(names = "--json", description = "With show: RFC 7951 JSON of ietf-pim-base.")
  boolean json;

  @Option(
      names = "--wait",
      description = "With drain: wait for its end, and exit 1 if a flow was not taken over.")
  boolean await;

  @Option(
      names = "--downtime",
      paramLabel = "SECONDS",
      description = "With restart: how long neighbours wait for the router (default: 30).")
  @Nullable String downtime;

  @Override
  public Integer call() {
    requireAction(json, "--json", Action.SHOW);
    requireAction(await, "--wait", Action.DRAIN);
    requireAction(downtime != null, "--downtime", Action.RESTART);
    Reply reply;
    try {
      reply =
          action == Action.RESTART
              ? restart()
              : ask(action + (json ? " json" : await ? " wait" : ""));
    } catch (IOException e) {
      throw new BadInputException(
          "no router answers at %s: %s; it needs run --control, and only its user may ask"
              .formatted(path, e.getMessage()),
          e);
    }
    if (reply.status() == Reply.REFUSED) {
      throw new BadInputException(reply.text());
    }
    main.out().print(reply.text());
    return reply.status();
  }

  private void requireAction(boolean given, String option, Action only) {
    if (given && action != only) {
      throw new BadInputException(option + " is for " + only + ", not " + action);
    }
  }

  private Reply restart() throws IOException {
    int seconds = seconds();
    Reply reply = ask("restart " + seconds);
    if (reply.status() != 0) {
      return reply;
    }
    long deadline = System.nanoTime() + Duration.ofSeconds(seconds).toNanos();
    while (System.nanoTime() - deadline < 0) {
      Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(100));
      try (SocketChannel channel = connect()) {
        // The old process may accept as it execs, and leave the new one a socket that it never
        // reads.
        CompletableFuture.delayedExecutor(PATIENCE_SECONDS, TimeUnit.SECONDS)
            .execute(() -> abandon(channel));
        reply = ask(channel, "restarted");
        if (reply.status() != Reply.REFUSED) {
          return reply;
        }
      } catch (IOException notBackYet) {
        // Try again.
      }
    }
    return new Reply(1, "the router has not come back in " + seconds + " s; see its log\n");
  }

  private int seconds() {
    if (downtime == null) {
      return DEFAULT_DOWNTIME;
    }
    int seconds = downtime.matches("\\d{1,5}s?") ? Integer.parseInt(downtime.replace("s", "")) : 0;
    if (seconds < 1 || seconds > LONGEST_DOWNTIME) {
      throw new BadInputException(
          "--downtime is '%s'; it must be from 1 to %d seconds"
              .formatted(downtime, LONGEST_DOWNTIME));
    }
    return seconds;
  }

  private SocketChannel connect() throws IOException {
    return SocketChannel.open(UnixDomainSocketAddress.of(path));
  }

  private static void abandon(SocketChannel channel) {
    try {
      channel.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Reply ask(String request) throws IOException {
    try (SocketChannel channel = connect()) {
      return ask(channel, request);
    }
  }

  private static Reply ask(SocketChannel channel, String request) throws IOException {
    Channels.newOutputStream(channel).write((request + "\n").getBytes(UTF_8));
    String reply = new String(Channels.newInputStream(channel).readAllBytes(), UTF_8);
    if (!reply.matches("(?s)[0-2]\n.*")) {
      throw new IOException("the socket closed with no reply");
    }
    return new Reply(reply.charAt(0) - '0', reply.substring(2));
  }
}
