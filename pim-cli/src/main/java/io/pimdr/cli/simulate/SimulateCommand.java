package io.pimdr.cli.simulate;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.pimdr.cli.BadInputException;
import io.pimdr.cli.Main;
import io.pimdr.cli.scenario.ScenarioFile;
import io.pimdr.cli.scenario.YamlFile;
import io.pimdr.testkit.Result;
import io.pimdr.testkit.Scenario;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code pim simulate}. */
@Command(
    name = "simulate",
    description = {
      "Run scenarios on a simulated LAN, or with no file a demonstration.",
      "See docs/simulator.md for the format, and scenarios/ for examples."
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class SimulateCommand implements Callable<Integer> {
  @ParentCommand Main main;

  @Parameters(paramLabel = "FILE", description = "A scenario, in YAML.")
  List<Path> paths = new ArrayList<>();

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "Use this seed, whatever the file says.")
  @Nullable Long seed;

  @Option(
      names = "--pcap",
      paramLabel = "OUT",
      description = "Write the control packets to a capture.")
  @Nullable Path pcap;

  @Option(names = "--svg", paramLabel = "OUT", description = "Draw the roles, gaps and overlaps.")
  @Nullable Path svg;

  @Option(
      names = {"-v", "--verbose"},
      description =
          "Also print new neighbours, changed Hellos and BFD states; in the demonstration, the timelines.")
  boolean verbose;

  @Override
  public Integer call() {
    try {
      return simulate();
    } catch (OutOfMemoryError e) {
      throw new BadInputException("out of memory; use fewer flows, or set PIM_JAVA_OPTS=-Xmx4g", e);
    }
  }

  private int simulate() {
    // All input is read first, so that a bad file leaves earlier outputs as they were.
    List<ScenarioFile> files = paths.stream().map(YamlFile::read).map(ScenarioFile::of).toList();
    OutputFile.checkDistinct(paths, Stream.of(pcap, svg).filter(Objects::nonNull).toList());
    try (OutputFile packets = OutputFile.open(pcap);
        OutputFile drawing = OutputFile.open(svg)) {
      Capture capture = pcap == null ? null : new Capture(packets::write);
      List<Picture.Row> rows = new ArrayList<>();
      int status = files.isEmpty() ? demonstrate(capture, rows) : runAll(files, capture, rows);
      if (svg != null) {
        drawing.write(Picture.draw(rows).getBytes(UTF_8));
      }
      return status;
    }
  }

  private int runAll(List<ScenarioFile> files, @Nullable Capture capture, List<Picture.Row> rows) {
    List<Path> failed = new ArrayList<>();
    for (int i = 0; i < files.size(); i++) {
      ScenarioFile file = files.get(i);
      Path path = paths.get(i);
      Run run = run(file.scenario(), capture);
      String title = run.scenario().name().isEmpty() ? path.toString() : run.scenario().name();
      main.out().print(i == 0 ? "" : "\n");
      Timeline timeline =
          new Timeline(run, verbose, action -> path + ":" + file.lineOf(action) + ": ");
      timeline.print(main.out(), "%s (%s, seed %d)".formatted(title, path, run.scenario().seed()));
      if (!run.result().passed()) {
        failed.add(path);
      }
      if (svg != null) {
        rows.add(new Picture.Row(title, List.of(new Picture.Column("", run))));
      }
    }
    if (files.size() > 1) {
      main.out().println();
      main.out()
          .println(
              "%d of %d scenarios passed".formatted(files.size() - failed.size(), files.size()));
      failed.forEach(path -> main.out().println(Words.printable("FAILED " + path)));
    }
    return failed.isEmpty() ? 0 : 1;
  }

  private int demonstrate(@Nullable Capture capture, List<Picture.Row> rows) {
    rows.addAll(Demo.run(scenario -> run(scenario, capture)));
    for (Picture.Row row : verbose ? rows : List.<Picture.Row>of()) {
      for (Picture.Column column : row.columns()) {
        new Timeline(column.run(), true, action -> "")
            .print(main.out(), row.title() + ": " + column.title());
        main.out().println();
      }
    }
    main.out().print(Demo.table(rows));
    return 0;
  }

  private Run run(Scenario given, @Nullable Capture capture) {
    Scenario scenario = seed == null ? given : given.toBuilder().seed(seed).build();
    if (capture == null) {
      return new Run(scenario, scenario.run(), Duration.ZERO);
    }
    Result result = scenario.run(capture::write);
    capture.endRun(result.end());
    return new Run(scenario, result, Duration.ZERO);
  }
}
