package io.pimdr.lab;

import io.pimdr.cli.BadInputException;
import io.pimdr.cli.ExtraCommand;
import io.pimdr.cli.Main;
import io.pimdr.cli.run.RunCommand;
import io.pimdr.codec.AddressFamily;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** The {@code measure} command. */
@Command(name = "measure", description = "Measure failover in the lab (as root).")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class MeasureCommand implements ExtraCommand {
  /** What can be measured. */
  enum Figure {
    CRASH,
    DRAIN,
    LATENESS,
    COLLECTOR
  }

  @ParentCommand Main main;

  @Parameters(
      paramLabel = "FIGURE",
      arity = "1..*",
      description = "crash, drain, lateness (beside FRR) or collector.")
  List<Figure> figures;

  @Option(names = "--family", description = "ipv4 (the default) or ipv6.", paramLabel = "FAMILY")
  AddressFamily family = AddressFamily.IPV4;

  @Option(names = "--trials", paramLabel = "N", description = "Failovers to time (default 20).")
  int trials = 20;

  @Option(names = "--cold", description = "Start the routers without their warm-up.")
  boolean cold;

  @Option(names = "--seconds", paramLabel = "N", description = "For collector (default 600).")
  int seconds = 600;

  @Option(
      names = "--intervals",
      split = ",",
      defaultValue = "3.3,5,10,20,50",
      paramLabel = "MS",
      description = "BFD intervals for collector (default ${DEFAULT-VALUE}).")
  List<Double> intervals;

  @Override
  public Integer call() {
    checkNeeds();
    main.out().println("JVM flags: " + String.join(" ", RunCommand.jvmFlags()));
    try {
      figures.forEach(this::measure);
      return 0;
    } catch (LabFailure failure) {
      main.warn(failure.getMessage());
      return 1;
    }
  }

  private void checkNeeds() {
    if (trials < 1 || seconds < 1 || intervals.stream().anyMatch(ms -> !(ms >= 1 && ms <= 1000))) {
      throw new BadInputException("give at least 1 trial and 1 second, and intervals of 1 to 1000");
    }
    if (figures.contains(Figure.LATENESS) && family == AddressFamily.IPV6) {
      throw new BadInputException("lateness needs FRR, which is for IPv4 only; leave out --family");
    }
    Sandbox.requireRoot();
    Sandbox.require("tshark", "tshark");
    if (figures.contains(Figure.LATENESS)) {
      Frr.require();
    }
  }

  private void measure(Figure figure) {
    main.out().println("\n" + figure.name().toLowerCase(Locale.ROOT) + ", " + family);
    switch (figure) {
      case CRASH -> trials(FailoverTrials::crash);
      case DRAIN -> trials(FailoverTrials::drain);
      case LATENESS -> trials(FailoverTrials::lateness);
      case COLLECTOR ->
          CollectorSoak.run(
              family,
              intervals.stream().map(ms -> Duration.ofNanos(Math.round(ms * 1e6))).toList(),
              Duration.ofSeconds(seconds),
              main.out());
    }
  }

  private void trials(Consumer<FailoverTrials> which) {
    try (Sandbox sandbox = new Sandbox()) {
      try {
        which.accept(new FailoverTrials(new Network(sandbox, family), main.out(), trials, cold));
      } catch (LabFailure failure) {
        sandbox.haltIfInterrupted();
        sandbox.logs().forEach(main.err()::println);
        throw failure;
      }
    }
  }
}
