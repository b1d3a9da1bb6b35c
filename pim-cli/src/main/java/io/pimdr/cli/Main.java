package io.pimdr.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.Resources;
import io.pimdr.cli.conform.ConformCommand;
import io.pimdr.cli.ctl.CtlCommand;
import io.pimdr.cli.inspect.InspectCommand;
import io.pimdr.cli.run.RunCommand;
import io.pimdr.cli.simulate.SimulateCommand;
import io.pimdr.cli.vectors.VectorsCommand;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.net.URL;
import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/**
 * The {@code pim} command.
 *
 * <p>A subcommand is a {@code Callable<Integer>} that returns its exit status, or throws {@link
 * BadInputException}. It takes its streams from a {@code @ParentCommand Main} field.
 */
@Command(
    name = "pim",
    description = "Tools for PIM designated router redundancy.",
    versionProvider = Main.Version.class,
    synopsisSubcommandLabel = "COMMAND",
    exitCodeListHeading = "Exit status:%n",
    exitCodeList = {"0:success", "1:an expectation failed", "2:bad input or usage"},
    subcommands = {
      // One a line, in the order of --help.
      SimulateCommand.class,
      InspectCommand.class,
      RunCommand.class,
      CtlCommand.class,
      ConformCommand.class,
      VectorsCommand.class,
      HelpCommand.class,
    })
public final class Main {
  private static final int BAD_INPUT = 2;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(
      names = {"-V", "--version"},
      versionHelp = true,
      description = "Show the version.")
  boolean version;

  /** The version of the project, which the build writes into a resource. */
  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() throws IOException {
      URL resource = Main.class.getResource("version");
      String version = resource == null ? "unknown" : Resources.toString(resource, UTF_8).strip();
      return new String[] {"pim " + version};
    }
  }

  private final InputStream in;
  private final PrintWriter out;
  private final PrintWriter err;

  private Main(InputStream in, OutputStream out, OutputStream err) {
    this.in = in;
    this.out = new PrintWriter(new StrictOutput(out), true, UTF_8);
    this.err = new PrintWriter(err, true, UTF_8);
  }

  /** Runs the command on the process's own streams, and exits. */
  public static void main(String[] args) {
    // System.out would hide a failed write.
    System.exit(run(args, System.in, new FileOutputStream(FileDescriptor.out), System.err));
  }

  /** {@return the exit status of the command, run on these streams} None of them is closed. */
  public static int run(String[] args, InputStream in, OutputStream out, OutputStream err) {
    return new Main(in, out, err).execute(args);
  }

  /** {@return standard input} */
  public InputStream in() {
    return in;
  }

  /**
   * {@return standard output, in UTF-8} {@code println} flushes and {@code print} does not. A write
   * that fails throws an unchecked exception, which ends the command.
   */
  public PrintWriter out() {
    return out;
  }

  /** {@return standard error, in UTF-8} */
  public PrintWriter err() {
    return err;
  }

  /** {@return whether standard error is a terminal, as the launcher found} */
  public boolean errIsTerminal() {
    return Boolean.getBoolean("pim.terminal");
  }

  /** Prints one line on standard error, with nothing in it that a terminal would obey. */
  public void warn(@Nullable String message) {
    String line = String.valueOf(message).strip().replaceAll("\\s*\\R\\s*", " ");
    err.println("pim: " + line.replaceAll("\\p{Cc}", "?"));
  }

  private int execute(String[] args) {
    CommandLine command = new CommandLine(this);
    ServiceLoader.load(ExtraCommand.class).forEach(command::addSubcommand);
    command
        .setOut(out)
        .setErr(err)
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true);
    if (args.length == 0) {
      command.usage(err);
      return BAD_INPUT;
    }
    try {
      int status = dispatch(command, args);
      out.flush();
      return status;
    } catch (StrictOutput.Failure failure) {
      if (failure.isClosedPipe()) {
        return 0;
      }
      warn("cannot write the output: " + failure.getMessage());
      return BAD_INPUT;
    }
  }

  /** Not {@code CommandLine.execute}, which prints a stack trace for whatever it catches. */
  private int dispatch(CommandLine command, String[] args) {
    try {
      return new CommandLine.RunLast().execute(command.parseArgs(args));
    } catch (ParameterException e) {
      warn(e.getMessage() + "; " + advice(e));
      return BAD_INPUT;
    } catch (CommandLine.ExecutionException e) {
      if (e.getCause() instanceof BadInputException bad) {
        out.flush();
        warn(bad.getMessage());
        return BAD_INPUT;
      }
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  private static String advice(ParameterException e) {
    return e instanceof UnmatchedArgumentException unknown && !unknown.getSuggestions().isEmpty()
        ? "did you mean " + unknown.getSuggestions().get(0) + "?"
        : "see " + e.getCommandLine().getCommandSpec().qualifiedName() + " --help";
  }
}
