package io.pimdr.cli.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.testkit.Action;
import io.pimdr.testkit.Scenario;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs the files in scenarios/. The largest get a twentieth of the seeds, and run in .ci/run. */
class ScenariosTest {
  private static final int SEEDS = Integer.getInteger("seeds", 3);

  static List<Path> files() throws IOException {
    try (Stream<Path> files = Files.list(Path.of("../scenarios"))) {
      return files.filter(file -> file.toString().endsWith(".yaml")).sorted().toList();
    }
  }

  @ParameterizedTest
  @MethodSource("files")
  void holdsUnderEverySeed(Path file) {
    Scenario scenario = ScenarioFile.of(YamlFile.read(file)).scenario();
    assertThat(scenario.timeline()).anyMatch(step -> step.action() instanceof Action.Expect);
    boolean large = scenario.flows().stream().anyMatch(range -> range.count() >= 10_000);
    for (int seed = 1; seed <= (large ? SEEDS / 20 : SEEDS); seed++) {
      assertThat(scenario.toBuilder().seed(seed).build().run().failures())
          .as("%s --seed %d", file, seed)
          .isEmpty();
    }
  }

  @ParameterizedTest
  @MethodSource("files")
  void readsBackAsItIsPrinted(Path file) {
    Scenario scenario = ScenarioFile.of(YamlFile.read(file)).scenario();
    Scenario again = ScenarioFile.of(YamlFile.parse("printed", scenario.toYaml())).scenario();
    assertThat(parts(again)).isEqualTo(parts(scenario));
  }

  static List<Object> parts(Scenario s) {
    return List.of(s.name(), s.seed(), s.lan(), s.routers(), s.flows(), s.timeline());
  }
}
