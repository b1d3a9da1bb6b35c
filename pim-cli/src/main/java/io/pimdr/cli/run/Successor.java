package io.pimdr.cli.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import io.pimdr.cli.BadInputException;
import io.pimdr.codec.AddressFamily;
import io.pimdr.linux.LinuxException;
import io.pimdr.linux.internal.Libc;
import java.io.IOException;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The next process of a warm restart: this one's command line, run again in its place. The kernel's
 * tables last as long as their sockets, which stay open across the exec. No other process holds
 * them, so a crash at any time still stops the forwarding.
 */
final class Successor {
  // In the environment: a descriptor of the saved state, and those of each family's table.
  private static final String STATE = "PIM_RESTART_STATE";
  private static final String TABLE = "PIM_RESTART_";

  private static final Path DESCRIPTORS = Path.of("/proc/self/fd");
  private static final int F_SETFD = 2;
  private static final int FD_CLOEXEC = 1;

  private Successor() {}

  /** Returns what the process before this one left, if this is a warm restart. */
  static RestartState inherit() {
    List<Integer> state = numbers(STATE);
    if (state.isEmpty()) {
      return RestartState.NONE;
    }
    Map<AddressFamily, List<Integer>> tables = new EnumMap<>(AddressFamily.class);
    for (AddressFamily family : AddressFamily.values()) {
      List<Integer> descriptors = numbers(TABLE + family.name());
      if (!descriptors.isEmpty()) {
        tables.put(family, descriptors);
      }
    }
    try {
      return RestartState.read(Files.readAllBytes(path(state.get(0))), tables);
    } catch (IOException e) {
      return RestartState.read(new byte[0], tables);
    } finally {
      Libc.close(state.get(0));
    }
  }

  /** Has the program that is now on disk start and read the file, since it cannot fail later. */
  static void rehearse() {
    try {
      List<String> command = commandLine();
      command.add(command.indexOf("run") + 1, "--check");
      ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
      builder.environment().keySet().removeIf(name -> name.startsWith(TABLE));
      Process check = builder.start();
      check.getOutputStream().close();
      String said = new String(check.getInputStream().readAllBytes(), UTF_8).strip();
      if (check.onExit().join().exitValue() != 0) {
        throw new BadInputException("the next process would not start: " + said);
      }
    } catch (IOException e) {
      throw new BadInputException("the next process would not start: " + e.getMessage(), e);
    }
  }

  /** Returns only by throwing. */
  static void exec(RestartState left) {
    try {
      int state = Libc.check(Libc.memfd_create("pim-restart", 0), "save the state");
      Files.write(path(state), left.state());
      Set<Integer> kept = new HashSet<>(List.of(0, 1, 2, state));
      Libc.setenv(STATE, Integer.toString(state), 1);
      for (AddressFamily family : AddressFamily.values()) {
        List<Integer> descriptors = left.descriptors().getOrDefault(family, List.of());
        kept.addAll(descriptors);
        Libc.setenv(
            TABLE + family.name(),
            descriptors.stream().map(String::valueOf).collect(Collectors.joining(",")),
            1);
      }
      try (Stream<Path> open = Files.list(DESCRIPTORS)) {
        open.map(path -> Integer.parseInt(path.getFileName().toString()))
            .forEach(fd -> Libc.fcntl(fd, F_SETFD, kept.contains(fd) ? 0 : FD_CLOEXEC));
      }
      exec(commandLine());
    } catch (IOException e) {
      throw new LinuxException("cannot restart: " + e.getMessage(), e);
    }
  }

  private static void exec(List<String> command) {
    byte[] words = (String.join("\0", command) + "\0").getBytes(UTF_8);
    int pointers = 8 * (command.size() + 1);
    ByteBuffer argv = Libc.allocate(pointers + words.length).put(pointers, words);
    for (int at = 0; at < words.length; at++) {
      if (at == 0 || words[at - 1] == 0) {
        argv.putLong(Libc.addressOf(argv) + pointers + at);
      }
    }
    try {
      Libc.check(Libc.execv(command.get(0), Libc.addressOf(argv)), "run " + command.get(0));
    } finally {
      Reference.reachabilityFence(argv);
    }
  }

  /** A class path of lib/* is still unexpanded here, so the next process finds upgraded jars. */
  private static List<String> commandLine() throws IOException {
    String line = new String(Files.readAllBytes(Path.of("/proc/self/cmdline")), UTF_8);
    List<String> words =
        new ArrayList<>(Splitter.on('\0').splitToList(line.substring(0, line.length() - 1)));
    words.set(0, Path.of(System.getProperty("java.home"), "bin", "java").toString());
    return words;
  }

  private static List<Integer> numbers(String variable) {
    String value = System.getenv().getOrDefault(variable, "");
    return value.matches("\\d{1,9}(,\\d{1,9})*+")
        ? Splitter.on(',').splitToStream(value).map(Integer::valueOf).toList()
        : List.of();
  }

  private static Path path(int descriptor) {
    return DESCRIPTORS.resolve(Integer.toString(descriptor));
  }
}
