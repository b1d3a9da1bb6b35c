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
import org.jspecify.annotations.Nullable;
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
    COMPARE,
    COLLECTOR,
    INTERFACES,
    COUNTERS
  }

  @ParentCommand Main main;

  @Parameters(
      paramLabel = "FIGURE",
      arity = "1..*",
      description =
          "crash, drain, lateness (beside FRR), compare (with FRR), collector, interfaces (beside BIRD) or counters.")
  List<Figure> figures;

  @Option(names = "--family", description = "ipv4 (the default) or ipv6.", paramLabel = "FAMILY")
  AddressFamily family = AddressFamily.IPV4;

  @Option(
      names = "--trials",
      paramLabel = "N",
      description = "Failovers to time (default 20; for compare, 3).")
  @Nullable Integer trials;

  @Option(
      names = "--events",
      split = ",",
      paramLabel = "EVENT",
      description = "For compare: any of ${COMPLETION-CANDIDATES} (default all).")
  List<Comparison.Event> events = List.of(Comparison.Event.values());

  @Option(names = "--cold", description = "Start the routers without their warm-up.")
  boolean cold;

  @Option(
      names = "--seconds",
      paramLabel = "N",
      description = "For collector (default 600) and interfaces (30).")
  @Nullable Integer seconds;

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
    if (trials(1) < 1
        || seconds(1).toSeconds() < 1
        || intervals.stream().anyMatch(ms -> !(ms >= 1 && ms <= 1000))) {
      throw new BadInputException("give at least 1 trial and 1 second, and intervals of 1 to 1000");
    }
    boolean frr = figures.contains(Figure.LATENESS) || figures.contains(Figure.COMPARE);
    if (frr && family == AddressFamily.IPV6) {
      throw new BadInputException("the figures with FRR are for IPv4 only; leave out --family");
    }
    Sandbox.requireRoot();
    Sandbox.require("tshark", "tshark");
    if (figures.contains(Figure.COMPARE)) {
      Sandbox.require("nft", "nftables");
    }
    if (frr) {
      Frr.require();
    }
  }

  private void measure(Figure figure) {
    main.out().println("\n" + figure.name().toLowerCase(Locale.ROOT) + ", " + family);
    switch (figure) {
      case CRASH -> time(FailoverTrials::crash);
      case DRAIN -> time(FailoverTrials::drain);
      case LATENESS -> time(FailoverTrials::lateness);
      case COMPARE -> new Comparison(main.out(), main.err(), trials(3)).run(events);
      case INTERFACES -> ManyInterfaces.run(family, seconds(30), main.out());
      case COUNTERS -> inSandbox(network -> CounterCost.run(network, main.out()));
      case COLLECTOR ->
          CollectorSoak.run(
              family,
              intervals.stream().map(ms -> Duration.ofNanos(Math.round(ms * 1e6))).toList(),
              seconds(600),
              main.out());
    }
  }

  private Duration seconds(int usual) {
    return Duration.ofSeconds(seconds == null ? usual : seconds);
  }

  private int trials(int usual) {
    return trials == null ? usual : trials;
  }

  private void time(Consumer<FailoverTrials> which) {
    inSandbox(network -> which.accept(new FailoverTrials(network, main.out(), trials(20), cold)));
  }

  private void inSandbox(Consumer<Network> steps) {
    try (Sandbox sandbox = new Sandbox()) {
      try {
        steps.accept(new Network(sandbox, family));
      } catch (LabFailure failure) {
        sandbox.haltIfInterrupted();
        sandbox.logs().forEach(main.err()::println);
        throw failure;
      }
    }
  }
}
