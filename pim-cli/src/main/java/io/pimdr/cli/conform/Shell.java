package io.pimdr.cli.conform;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Runs the target's commands, and reads the addresses that they print. */
final class Shell {
  private static final Duration LIMIT = Duration.ofSeconds(30);
  private static final int MAX_OUTPUT = 1 << 20;

  private Shell() {}

  /** Starts a command about this router. It fails with a message that a user can act on. */
  static CompletableFuture<List<Address>> run(String command, Address router) {
    CompletableFuture<List<Address>> result = new CompletableFuture<>();
    Thread thread =
        new Thread(
            () -> {
              try {
                result.complete(addresses(output(command, router), router.family()));
              } catch (IOException | InterruptedException | RuntimeException e) {
                result.completeExceptionally(e);
              }
            });
    thread.setDaemon(true);
    thread.start();
    return result;
  }

  /** Through files, as a daemon that the command starts would hold a pipe open. */
  private static String output(String command, Address router)
      throws IOException, InterruptedException {
    Path out = Files.createTempFile("pim-conform", ".out");
    Path err = Files.createTempFile("pim-conform", ".err");
    ProcessBuilder builder =
        new ProcessBuilder("/bin/sh", "-c", command)
            .redirectInput(new File("/dev/null"))
            .redirectOutput(out.toFile())
            .redirectError(err.toFile());
    builder.environment().put("PIM_ROUTER", router.toString());
    builder.environment().put("PIM_FAMILY", Target.word(router.family()));
    try (InputStream printed = Files.newInputStream(out);
        InputStream complained = Files.newInputStream(err)) {
      Process process;
      try {
        process = builder.start();
      } finally {
        Files.delete(out);
        Files.delete(err);
      }
      if (!process.waitFor(LIMIT.toSeconds(), TimeUnit.SECONDS)) {
        process.descendants().forEach(ProcessHandle::destroyForcibly);
        process.destroyForcibly();
        throw new IOException("it took more than " + LIMIT.toSeconds() + " s");
      }
      String text = new String(printed.readNBytes(MAX_OUTPUT), UTF_8);
      String complaint = new String(complained.readNBytes(200), UTF_8).strip();
      // That is how grep says that there are none.
      boolean none = process.exitValue() == 1 && text.isBlank() && complaint.isEmpty();
      if (process.exitValue() != 0 && !none) {
        throw new IOException(("exit status " + process.exitValue() + " " + complaint).strip());
      }
      return text;
    }
  }

  /** Returns the addresses of one family in any text. Zero stands only for the word "other". */
  static List<Address> addresses(String text, AddressFamily family) {
    if (text.strip().equals("other")) {
      return List.of(family.zero());
    }
    String form = family == AddressFamily.IPV4 ? "(\\d+\\.){3}\\d+" : "(?i)fe80:[0-9a-f:]+";
    Set<Address> found = new LinkedHashSet<>();
    for (MatchResult word : Pattern.compile(form).matcher(text).results().toList()) {
      try {
        found.add(Address.parse(word.group()));
      } catch (IllegalArgumentException notAnAddress) {
        // Such as a version number.
      }
    }
    found.remove(family.zero());
    return List.copyOf(found);
  }
}
