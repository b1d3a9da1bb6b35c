package io.pimdr.cli.simulate;

import io.pimdr.cli.BadInputException;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A file that the user asked for, or nowhere. Each failure is one message with its name. */
final class OutputFile implements AutoCloseable {
  private final @Nullable Path path;
  private final OutputStream out;

  private OutputFile(@Nullable Path path, OutputStream out) {
    this.path = path;
    this.out = out;
  }

  static OutputFile open(@Nullable Path path) {
    try {
      return new OutputFile(
          path,
          path == null
              ? OutputStream.nullOutputStream()
              : new BufferedOutputStream(Files.newOutputStream(path)));
    } catch (IOException e) {
      throw failure(path, e);
    }
  }

  /** Refuses an output that would overwrite a scenario or the other output. */
  static void checkDistinct(List<Path> inputs, List<Path> outputs) {
    List<Path> taken = new ArrayList<>(inputs);
    for (Path output : outputs) {
      // "--svg scenarios/*.yaml" takes the first scenario for the output.
      if (output.toString().matches("(?i).*\\.ya?ml")
          || taken.stream().anyMatch(other -> isSame(other, output))) {
        throw new BadInputException(
            output
                + ": is a scenario or another output; give --pcap and --svg each a file of its own");
      }
      taken.add(output);
    }
  }

  private static boolean isSame(Path a, Path b) {
    try {
      return Files.isSameFile(a, b);
    } catch (IOException notThereYet) {
      return a.toAbsolutePath().normalize().equals(b.toAbsolutePath().normalize());
    }
  }

  void write(byte[] bytes) {
    try {
      out.write(bytes);
    } catch (IOException e) {
      throw failure(path, e);
    }
  }

  @Override
  public void close() {
    try {
      out.close();
    } catch (IOException e) {
      throw failure(path, e);
    }
  }

  private static BadInputException failure(@Nullable Path path, IOException e) {
    String cause = e instanceof FileSystemException system ? system.getReason() : e.getMessage();
    if (e instanceof NoSuchFileException) {
      cause = "its folder does not exist";
    } else if (e instanceof AccessDeniedException) {
      cause = "permission denied";
    }
    return new BadInputException(
        path + ": cannot be written: " + cause + "; choose another place", e);
  }
}
