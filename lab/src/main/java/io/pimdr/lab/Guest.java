package io.pimdr.lab;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.pimdr.cli.BadInputException;
import io.pimdr.codec.AddressFamily;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * A kernel with multicast routing, on taps of the switch. A shell in it takes commands, and their
 * output goes to the sandbox's folder, as any child's does.
 */
final class Guest {
  /** For what an emulated processor must start: a kernel, or a JVM. */
  static final Duration PATIENCE = Duration.ofMinutes(4);

  /** The first line of the input is read only once the guest is up. */
  private static final String SHELL = "while read -r line; do eval \"$line\"; done";

  private static final Path SCRIPTS =
      Path.of(Objects.requireNonNullElse(System.getenv("PIM_GUEST"), "lab/guest")).toAbsolutePath();

  private final Sandbox sandbox;
  private final Child shell;
  private int started;

  Guest(Sandbox sandbox, Host host, AddressFamily family, List<String> taps) {
    this.sandbox = sandbox;
    unpack("kernels"); // Here, since the switch has no way to a mirror.
    List<String> command = new ArrayList<>(List.of(SCRIPTS.resolve("run").toString()));
    if (family == AddressFamily.IPV4) {
      command.add("--ipv4");
    }
    taps.forEach(tap -> command.addAll(List.of("--tap", tap)));
    command.addAll(
        List.of("--limit", "1800", "--share", sandbox.file("").toString(), "bash", "-c", SHELL));
    shell = sandbox.start(host + "-guest", Network.SWITCH, command, Redirect.PIPE);
    ask("echo booted", "booted");
  }

  /** Returns the folder of lab/guest/unpack for these packages, which may take a download. */
  static Path unpack(String what) {
    try {
      Process unpack =
          new ProcessBuilder(SCRIPTS.resolve("unpack").toString(), what)
              .redirectError(Redirect.INHERIT)
              .start();
      String folder = new String(unpack.getInputStream().readAllBytes(), UTF_8).strip();
      if (folder.isEmpty()) {
        throw new BadInputException("cannot unpack Debian's " + what + " for the guests");
      }
      return Path.of(folder);
    } catch (IOException e) {
      throw new BadInputException("cannot prepare a guest: " + e.getMessage(), e);
    }
  }

  Child start(String name, List<String> command) {
    Child child = spawn(name, command);
    sandbox.adopt(child);
    return child;
  }

  /** Runs a command to its end, and returns its output. */
  String run(String... command) {
    Child child = spawn(command[0], List.of(command));
    if (child.exitStatus() != 0) {
      throw new LabFailure(String.join(" ", command) + " failed: " + child.output().strip());
    }
    return child.output();
  }

  private Child spawn(String name, List<String> command) {
    Path output = sandbox.writeNew(name + ".log", "");
    int job = started++;
    String words = command.stream().map(Guest::quoted).collect(joining(" "));
    String pid =
        ask(
            "(%s </dev/null &>%s & echo %3$d is $!; wait $! 2>&-; echo %3$d ended $?) &"
                .formatted(words, quoted(output.toString()), job),
            job + " is \\d+");
    return new Child(name, new Job(job, lastNumber(pid)), output);
  }

  private String ask(String command, String answer) {
    String line = "^" + answer + "$";
    shell.tell(command);
    Wait.until(
        "the guest answers", PATIENCE, () -> !shell.isAlive() || !shell.last(line).isEmpty());
    if (!shell.isAlive()) {
      throw new LabFailure(shell.name() + " has ended");
    }
    return shell.last(line);
  }

  private static int lastNumber(String line) {
    return Integer.parseInt(line.substring(line.lastIndexOf(' ') + 1));
  }

  private static String quoted(String word) {
    return "'" + word.replace("'", "'\\''") + "'";
  }

  /** A process in the guest, known by what the shell says of it. */
  private final class Job extends Process {
    private static final int KILLED = 137;

    private final int number;
    private final int pid;

    Job(int number, int pid) {
      this.number = number;
      this.pid = pid;
    }

    @Override
    public int exitValue() {
      String ended = shell.isAlive() ? shell.last("^" + number + " ended \\d+$") : "" + KILLED;
      if (ended.isEmpty()) {
        throw new IllegalThreadStateException("it is running");
      }
      return lastNumber(ended);
    }

    @Override
    public int waitFor() {
      Wait.until("a process in the guest ends", () -> !isAlive());
      return exitValue();
    }

    @Override
    public void destroy() {
      signal("TERM");
    }

    @Override
    public Process destroyForcibly() {
      signal("KILL");
      return this;
    }

    @Override
    public OutputStream getOutputStream() {
      return OutputStream.nullOutputStream();
    }

    @Override
    public InputStream getInputStream() {
      return InputStream.nullInputStream();
    }

    @Override
    public InputStream getErrorStream() {
      return InputStream.nullInputStream();
    }

    private void signal(String name) {
      if (isAlive()) {
        shell.tell("kill -" + name + " " + pid);
      }
    }
  }
}
