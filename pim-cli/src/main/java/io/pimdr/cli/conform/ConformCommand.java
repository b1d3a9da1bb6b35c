package io.pimdr.cli.conform;

import io.pimdr.cli.BadInputException;
import io.pimdr.cli.Main;
import io.pimdr.cli.scenario.YamlFile;
import io.pimdr.codec.AddressFamily;
import io.pimdr.linux.Link;
import io.pimdr.linux.LinkMonitor;
import io.pimdr.linux.LinuxException;
import io.pimdr.testkit.dialogue.Dialogue;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** Tests a router on a real interface. */
@Command(
    name = "conform",
    description = "Test a router of any make by playing its neighbours. Linux; needs CAP_NET_RAW.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class ConformCommand implements Callable<Integer> {
  @ParentCommand Main main;

  @Parameters(paramLabel = "TARGET", description = "A YAML file: see docs/conform.md.")
  Path file;

  @Option(names = "--json", description = "Print one object a line in place of the table.")
  boolean json;

  @Option(
      names = "--out",
      paramLabel = "FOLDER",
      description = "For junit.xml, and each failure's case and capture (default conform-results).")
  Path folder = Path.of("conform-results");

  @Option(
      names = "--only",
      paramLabel = "TEXT",
      description = "Check the properties with this in their source or name. May be repeated.")
  List<String> only = new ArrayList<>();

  @Option(names = "--seed", paramLabel = "N", description = "The first case's seed (default 0).")
  long seed;

  @Option(
      names = "--listen",
      paramLabel = "SECONDS",
      description = "How long to listen for other routers before sending anything (default 31).")
  int listen = 31;

  @Override
  public Integer call() {
    Target target = Target.of(YamlFile.read(file));
    if (listen < 1) {
      throw new BadInputException("--listen is " + listen + "; it must be at least 1");
    }
    List<Dialogue> rules =
        Dialogue.all(target.profile()).stream()
            .filter(rule -> only.isEmpty() || only.stream().anyMatch(rule.toString()::contains))
            .toList();
    if (rules.isEmpty()) {
      throw new BadInputException(
          "--only " + only + " matches no property of the target's features");
    }
    List<Tap> taps = new ArrayList<>();
    try {
      Report report = new Report(examine(target, rules, taps), folder);
      if (json) {
        report.printJson(main.out());
      } else {
        report.printTable(main.out());
      }
      report.writeFiles();
      return report.passed() ? 0 : 1;
    } catch (LinuxException e) {
      throw new BadInputException(e.getMessage() + "; conform needs root or CAP_NET_RAW", e);
    } catch (IOException e) {
      throw new BadInputException(
          folder + ": cannot be written (" + e + "); choose another with --out", e);
    } catch (LiveBench.Closed interrupted) {
      return 1;
    } finally {
      taps.forEach(Tap::close);
    }
  }

  private List<Finding> examine(Target target, List<Dialogue> rules, List<Tap> taps)
      throws IOException {
    Link link = link(target);
    Survey survey;
    try (Tap tap = new SocketTap(link)) {
      main.warn(
          "listening on " + link.name() + " for at least " + listen + " s before sending anything");
      survey = Survey.of(target, tap, Duration.ofSeconds(listen));
    }
    int total = rules.size() * survey.families().size();
    AtomicInteger done = new AtomicInteger();
    try (Examination examination =
        new Examination(
            target, seed, finding -> progress(finding, done.incrementAndGet(), total))) {
      for (AddressFamily family : survey.families()) {
        Survey.Subject subject = survey.subject(family).orElse(null);
        if (subject == null) {
          examination.addSilent(family, rules);
          continue;
        }
        main.warn(
            subject.address() + " sends a Hello every " + subject.helloPeriod().toMillis() + " ms");
        Tap tap = new SocketTap(link);
        taps.add(tap);
        examination.add(
            new LiveBench(
                target, tap, subject, SpareAddresses.of(target, link, subject, survey.hosts())));
      }
      Report.prepare(folder);
      Runtime.getRuntime().addShutdownHook(new Thread(examination::close));
      return examination.run(rules);
    }
  }

  private void progress(Finding finding, int done, int total) {
    main.warn(
        "[%d/%d] %s %s: %s"
            .formatted(
                done, total, finding.family(), finding.result(), finding.rule().statement()));
  }

  private static Link link(Target target) {
    if (!System.getProperty("os.name").equals("Linux")) {
      throw new BadInputException("conform needs Linux");
    }
    try (LinkMonitor links = new LinkMonitor()) {
      Link link =
          links
              .find(target.lan())
              .orElseThrow(
                  () ->
                      target.error(
                          "interface",
                          "there is no interface "
                              + target.lan()
                              + "; there are "
                              + links.names()));
      if (!link.up()) {
        throw target.error("interface", link.name() + " is down");
      }
      return link;
    }
  }
}
