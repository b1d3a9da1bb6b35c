package io.pimdr.lab;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;

/** A process that the lab started. Its output goes to a file, so it never waits for a reader. */
final class Child {
  private final String name;
  private final Process process;
  private final Path output;

  Child(String name, Process process, Path output) {
    this.name = name;
    this.process = process;
    this.output = output;
  }

  String name() {
    return name;
  }

  long pid() {
    return process.pid();
  }

  boolean isAlive() {
    return process.isAlive();
  }

  String output() {
    try {
      return new String(Files.readAllBytes(output), UTF_8);
    } catch (IOException e) {
      throw new LabFailure("cannot read the output of " + name, e);
    }
  }

  List<String> lines(String regex) {
    return output().lines().filter(Pattern.compile(regex).asPredicate()).toList();
  }

  /** Returns the last line that matches, or an empty one. */
  String last(String regex) {
    List<String> lines = lines(regex);
    return lines.isEmpty() ? "" : lines.get(lines.size() - 1);
  }

  boolean said(String text) {
    return output().contains(text);
  }

  /** Writes a line to its input, and returns whether it could. */
  synchronized boolean tell(String line) {
    try {
      process.getOutputStream().write((line + "\n").getBytes(UTF_8));
      process.getOutputStream().flush();
      return true;
    } catch (IOException ended) {
      return false;
    }
  }

  /** Sends SIGTERM. */
  void terminate() {
    process.destroy();
  }

  /** Sends SIGKILL. */
  void kill() {
    process.destroyForcibly();
  }

  int exitStatus() {
    if (!endsWithin(Wait.PATIENCE)) {
      throw new LabFailure(name + " did not exit");
    }
    return process.exitValue();
  }

  boolean endsWithin(Duration limit) {
    try {
      return process.waitFor(limit.toMillis(), java.util.concurrent.TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }
}
