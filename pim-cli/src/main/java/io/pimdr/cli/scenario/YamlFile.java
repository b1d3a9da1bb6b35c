package io.pimdr.cli.scenario;

import com.google.common.net.InetAddresses;
import io.pimdr.cli.BadInputException;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.reader.StreamReader;

/** Parses YAML into nodes that keep their lines and their text. No object is ever constructed. */
public final class YamlFile {
  /** An IPv6 address that starts or ends with "::", which YAML takes for punctuation. */
  private static final Pattern BARE_IPV6 =
      Pattern.compile("(?<=[ \\[{,])(::[\\p{XDigit}:.]*|[\\p{XDigit}:]+::)(?=[\\s,\\]}]|$)");

  private YamlFile() {}

  /**
   * {@return the one document in a file}
   *
   * @throws BadInputException naming the file, the line and the cause
   */
  public static YamlNode read(Path path) {
    return parse(path.toString(), TextFile.read(path));
  }

  /** {@return the one document in this text} Messages call it {@code file}. */
  public static YamlNode parse(String file, String text) {
    checkCharacters(file, text);
    List<YamlNode> documents;
    try {
      documents = compose(file, text);
    } catch (BadInputException asWritten) {
      documents = compose(file, BARE_IPV6.matcher(text).replaceAll(match -> quote(match.group())));
    }
    if (documents.isEmpty()) {
      throw new BadInputException(
          file + ":1: the file is empty; see docs/simulator.md for its keys");
    }
    if (documents.size() > 1) {
      throw documents.get(1).error("a second YAML document starts here; give it a file of its own");
    }
    return documents.get(0);
  }

  private static String quote(String token) {
    return Matcher.quoteReplacement(InetAddresses.isInetAddress(token) ? '"' + token + '"' : token);
  }

  private static void checkCharacters(String file, String text) {
    for (int i = 0; i < text.length(); i = text.offsetByCodePoints(i, 1)) {
      if (!StreamReader.isPrintable(text.codePointAt(i))) {
        throw new BadInputException(
            "%s:%d: has the control character U+%04X; remove it, if this is a YAML file at all"
                .formatted(file, TextFile.lineAt(text, i), text.codePointAt(i)));
      }
    }
  }

  private static List<YamlNode> compose(String file, String text) {
    LoaderOptions options = new LoaderOptions();
    options.setCodePointLimit(2 * TextFile.LARGEST);
    // Aliases are followed only as deep as the format goes, so they cannot multiply.
    options.setMaxAliasesForCollections(Integer.MAX_VALUE);
    List<YamlNode> documents = new ArrayList<>();
    try {
      for (Node node : new Yaml(options).composeAll(new StringReader(text))) {
        documents.add(new YamlNode(file, "the file", node));
      }
    } catch (MarkedYAMLException e) {
      throw new BadInputException(explain(file, text, e), e);
    } catch (YAMLException | NumberFormatException e) {
      throw new BadInputException(file + ":1: is not YAML that can be read: " + e.getMessage(), e);
    }
    documents.removeIf(YamlNode::isNull);
    return documents;
  }

  private static String explain(String file, String text, MarkedYAMLException e) {
    Mark start = e.getContextMark();
    Mark at = e.getProblemMark() != null ? e.getProblemMark() : start;
    String problem = String.valueOf(e.getProblem());
    String mend = "check the indentation, brackets, commas and quotes";
    if (problem.contains("TAB")) {
      problem = "a tab";
      mend = "use spaces";
    } else if (text.contains(":\u00a0")) {
      return "%s:%d: has a no-break space after a colon; type an ordinary space"
          .formatted(file, TextFile.lineAt(text, text.indexOf(":\u00a0")));
    } else if (problem.contains("'`")) {
      mend = "remove the Markdown fence, or put the text in quotes";
    } else if (problem.contains("mapping values are not allowed")) {
      mend = "check the indentation, and put text that holds ': ' in quotes";
    } else if (problem.contains("undefined alias")) {
      mend = "define its &anchor first, or put the text in quotes";
    } else if (start != null && at != null && start.getLine() != at.getLine()) {
      mend += " from line " + (start.getLine() + 1) + " on";
    }
    return "%s:%d: bad YAML: %s; %s"
        .formatted(file, at == null ? 1 : at.getLine() + 1, problem, mend);
  }
}
