package io.pimdr.lab;

import io.pimdr.cli.BadInputException;
import java.io.File;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/**
 * Owns a case's namespaces, processes and files, and removes those and no others when it is closed
 * or the JVM is told to stop.
 */
final class Sandbox implements AutoCloseable {
  private static final List<String> SYSTEM_PATH = List.of("/usr/sbin", "/sbin", "/usr/lib/frr");
  private static final Redirect NO_INPUT = Redirect.from(new File("/dev/null"));

  private final Path directory;
  private final Thread onSignal = new Thread(this::interrupt);
  private final List<String> namespaces = new ArrayList<>();
  private final List<Child> children = new ArrayList<>();
  private final List<Path> litter = new ArrayList<>();
  private volatile boolean interrupted;
  private int started;

  Sandbox() {
    try {
      // Readable by all, since FRR gives up root.
      directory = Files.createTempDirectory("pimlab-" + ProcessHandle.current().pid() + "-");
      Files.setPosixFilePermissions(directory, PosixFilePermissions.fromString("rwxr-xr-x"));
    } catch (IOException e) {
      throw new BadInputException("cannot make a temporary folder: " + e.getMessage(), e);
    }
    Runtime.getRuntime().addShutdownHook(onSignal);
  }

  /** Refuses to go on unless we are root on Linux. */
  static void requireRoot() {
    if (!System.getProperty("os.name").equals("Linux")
        || !System.getProperty("user.name").equals("root")) {
      throw new BadInputException("the lab makes network namespaces; run it on Linux, with sudo");
    }
    require("ip", "iproute2");
  }

  static void require(String program, String debianPackage) {
    if (find(program).isEmpty()) {
      throw new BadInputException(
          program + " is missing; install it (Debian: apt install " + debianPackage + ")");
    }
  }

  Path file(String name) {
    return directory.resolve(name);
  }

  synchronized Path write(String name, String text) {
    haltIfInterrupted();
    try {
      return Files.writeString(file(name), text);
    } catch (IOException e) {
      throw new LabFailure("cannot write " + name, e);
    }
  }

  /** Writes a file whose name is new, so that no guest remembers other contents. */
  synchronized Path writeNew(String name, String text) {
    return write(started++ + "-" + name, text);
  }

  /** Returns the full name of one of our namespaces, which the folder's name makes unique. */
  String namespace(String host) {
    return directory.getFileName() + "-" + host;
  }

  synchronized void addNamespace(String host) {
    haltIfInterrupted();
    namespaces.add(namespace(host));
    run("ip", "netns", "add", namespace(host));
  }

  /** Starts a process in a host's namespace. {@code ip} replaces itself with it. */
  Child start(String name, String host, List<String> command) {
    return start(name, host, command, NO_INPUT);
  }

  synchronized Child start(String name, String host, List<String> command, Redirect input) {
    List<String> inside = new ArrayList<>(List.of("ip", "netns", "exec", namespace(host)));
    inside.addAll(command);
    haltIfInterrupted();
    Child child = spawn(name, inside, input);
    children.add(child);
    return child;
  }

  /** Runs a command to its end, and returns its output. */
  String run(String... command) {
    Child child;
    synchronized (this) {
      haltIfInterrupted();
      child = spawn(command[0], List.of(command), NO_INPUT);
      children.add(child);
    }
    int status = child.exitStatus();
    synchronized (this) {
      children.remove(child);
    }
    if (status != 0) {
      throw new LabFailure(String.join(" ", command) + " failed: " + child.output().strip());
    }
    return child.output();
  }

  /** Takes charge of a process that a guest started. */
  synchronized void adopt(Child child) {
    children.add(child);
  }

  /** Names a file or folder that a child makes outside ours. */
  synchronized void alsoRemove(Path path) {
    litter.add(path);
  }

  /** Returns what the processes have printed, each line under its process's name. */
  synchronized List<String> logs() {
    return children.stream()
        .flatMap(child -> child.output().lines().map(line -> child.name() + " | " + line))
        .toList();
  }

  /** Once a signal has come, what fails is no news: the caller just waits for the JVM to end. */
  void haltIfInterrupted() {
    while (interrupted) {
      LockSupport.park();
    }
  }

  @Override
  public void close() {
    cleanUp();
    try {
      Runtime.getRuntime().removeShutdownHook(onSignal);
    } catch (IllegalStateException shuttingDown) {
      interrupted = true;
    }
    haltIfInterrupted();
  }

  private synchronized void interrupt() {
    interrupted = true;
    cleanUp();
  }

  private synchronized void cleanUp() {
    children.forEach(Child::kill);
    children.forEach(child -> child.endsWithin(Wait.PATIENCE));
    children.clear();
    for (String namespace : namespaces) {
      // In a session of its own, where a second Ctrl-C cannot reach it.
      spawn("ip", List.of("setsid", "ip", "netns", "delete", namespace), NO_INPUT)
          .endsWithin(Wait.PATIENCE);
    }
    namespaces.clear();
    litter.forEach(path -> delete(path.toFile()));
    delete(directory.toFile());
  }

  private Child spawn(String name, List<String> command, Redirect input) {
    Path output = file(started++ + "-" + name + ".log");
    List<String> words = new ArrayList<>(command);
    words.set(0, find(words.get(0)).orElse(words.get(0)));
    ProcessBuilder builder = new ProcessBuilder(words);
    builder.redirectInput(input);
    builder.redirectOutput(output.toFile()).redirectErrorStream(true);
    builder.environment().put("TZ", "UTC");
    builder.environment().put("PATH", String.join(":", searchPath()));
    try {
      return new Child(name, builder.start(), output);
    } catch (IOException e) {
      throw new LabFailure("cannot start " + name, e);
    }
  }

  private static List<String> searchPath() {
    String path = Objects.requireNonNullElse(System.getenv("PATH"), "/usr/bin:/bin");
    return Stream.concat(Stream.of(path.split(":")), SYSTEM_PATH.stream()).toList();
  }

  private static Optional<String> find(String program) {
    return searchPath().stream()
        .map(folder -> Path.of(folder, program))
        .filter(Files::isExecutable)
        .map(Path::toString)
        .findFirst();
  }

  private static void delete(File file) {
    File[] inside = Files.isSymbolicLink(file.toPath()) ? null : file.listFiles();
    for (File child : inside == null ? new File[0] : inside) {
      delete(child);
    }
    file.delete();
  }
}
