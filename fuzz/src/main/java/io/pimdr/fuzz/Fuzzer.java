package io.pimdr.fuzz;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Jazzer's entry point. {@code fuzz/run} starts it in the target's own folder. */
public final class Fuzzer {
  static final Map<String, Target> TARGETS =
      Map.of(
          "pim",
          new PimTarget(),
          "bfd",
          new BfdTarget(),
          "restart",
          new RestartTarget(),
          "capture",
          new CaptureTarget(),
          "membership",
          new MembershipTarget(),
          "scenario",
          new ScenarioTarget());

  private static @Nullable Target target;

  private Fuzzer() {}

  /** Chooses the target that the one argument names, and adds its seeds to the corpus. */
  public static void fuzzerInitialize(String[] args) throws IOException {
    target = requireNonNull(TARGETS.get(args[0]), args[0]);
    List<byte[]> seeds = target.seeds();
    for (int i = 0; i < seeds.size(); i++) {
      Files.write(Path.of("corpus", "seed-" + i), seeds.get(i));
    }
  }

  /** Runs one input. */
  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    requireNonNull(target).run(input);
  }
}
