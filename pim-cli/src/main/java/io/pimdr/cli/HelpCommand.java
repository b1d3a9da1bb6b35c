package io.pimdr.cli;

import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code pim help [COMMAND]}. Picocli's own has a {@code -h} that clashes with ours. */
@Command(name = "help", description = "Show the help of a command.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class HelpCommand implements Runnable {
  @Spec CommandSpec spec;

  @Parameters(paramLabel = "COMMAND", description = "The command; with none, all are listed.")
  List<String> names = List.of();

  @Override
  public void run() {
    CommandLine command = spec.root().commandLine();
    for (String name : names) {
      command = command.getSubcommands().get(name);
      if (command == null) {
        throw new BadInputException("'" + name + "' is not a command; see pim help");
      }
    }
    command.usage(command.getOut());
  }
}
