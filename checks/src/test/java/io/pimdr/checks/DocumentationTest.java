package io.pimdr.checks;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Keeps the manual true: its code runs, its links lead somewhere, and the tests it names exist. */
class DocumentationTest {
  private static final Path ROOT = Path.of("..").toAbsolutePath().normalize();
  private static final Pattern JAVA = Pattern.compile("(?s)```java\n(.*?)```");
  private static final Pattern TYPE =
      Pattern.compile("(?m)^(?:public |final )*class (\\w+)(?s:.*)\\}\\s*\\z");
  private static final Pattern TEST = Pattern.compile("`(\\w+Test|\\w+Suite)(?:#(\\w+))?`");
  private static final Pattern LINK = Pattern.compile("\\]\\((?!https?:)([^)#]*)(?:#([^)]*))?\\)");
  private static final Pattern HEADING = Pattern.compile("(?m)^#+ (.*)");

  /** A line such as {@code System.out.println(x); // prints 5} is held to its comment. */
  private static final Pattern PRINTS =
      Pattern.compile("System\\.out\\.println\\((.*)\\); // prints (.*)");

  private static List<Path> files(String suffix) throws IOException {
    try (Stream<Path> files = Files.walk(ROOT)) {
      return files
          .filter(file -> file.toString().endsWith(suffix))
          .filter(file -> !ROOT.relativize(file).toString().matches("(.*/)?(target|\\.\\w+)/.*"))
          .sorted()
          .toList();
    }
  }

  private static String read(Path file) {
    try {
      return Files.readString(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Stream<MatchResult> find(Pattern pattern, Path page) {
    return pattern.matcher(read(page)).results();
  }

  @TestFactory
  Stream<DynamicTest> codeCompilesAndRuns(@TempDir Path scratch) throws IOException {
    List<DynamicTest> tests = new ArrayList<>();
    for (Path page : files(".md")) {
      for (MatchResult block : find(JAVA, page).toList()) {
        Path folder = scratch.resolve("block" + tests.size());
        tests.add(
            DynamicTest.dynamicTest(
                ROOT.relativize(page) + " at " + block.start(), () -> run(block.group(1), folder)));
      }
    }
    assertThat(tests).isNotEmpty();
    return tests.stream();
  }

  /** A block is imports and statements, which are run, or imports and a class. */
  private static void run(String block, Path folder) throws Exception {
    Optional<String> type = TYPE.matcher(block).results().map(found -> found.group(1)).findFirst();
    String name = type.orElse("Example");
    Path source = Files.createDirectory(folder).resolve(name + ".java");
    Files.writeString(source, type.isPresent() ? block : wrap(block));
    String classPath = System.getProperty("java.class.path");

    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, "-proc:none", "-cp", classPath, source.toString()))
        .as("javac's status for%n%s", block)
        .isZero();
    try (URLClassLoader loader =
        new URLClassLoader(
            new URL[] {folder.toUri().toURL()}, DocumentationTest.class.getClassLoader())) {
      if (type.isEmpty()) {
        loader.loadClass(name).getMethod("run").invoke(null);
      } else {
        assertThat(Launch.testsOf(loader.loadClass(name))).as("tests that passed").isPositive();
      }
    }
  }

  private static String wrap(String block) {
    Map<Boolean, String> isImport =
        block
            .lines()
            .collect(
                Collectors.partitioningBy(
                    line -> line.startsWith("import "), Collectors.joining("\n")));
    String body =
        PRINTS
            .matcher(isImport.get(false))
            .replaceAll(
                "org.junit.jupiter.api.Assertions.assertEquals(\"$2\", String.valueOf($1));");
    return isImport.get(true)
        + "\npublic class Example { public static void run() throws Exception {\n"
        + body
        + "\n}}";
  }

  @Test
  void everyTestThatItNamesExists() throws IOException {
    Map<String, String> sources = new HashMap<>();
    for (Path file : files(".java")) {
      sources.merge(file.getFileName().toString(), read(file), String::concat);
    }
    List<MatchResult> named = files(".md").stream().flatMap(page -> find(TEST, page)).toList();

    assertThat(named)
        .hasSizeGreaterThan(100)
        .filteredOn(test -> !declares(sources.get(test.group(1) + ".java"), test.group(2)))
        .extracting(MatchResult::group)
        .isEmpty();
  }

  private static boolean declares(String source, String method) {
    String annotated = "@(Test|ParameterizedTest|Property|Example|TestFactory)\\b[^;]*?\\b";
    return source != null
        && (method == null || Pattern.compile(annotated + method + "\\(").matcher(source).find());
  }

  @Test
  void everyLinkLeadsToAFileAndItsHeading() throws IOException {
    for (Path page : files(".md")) {
      for (MatchResult link : find(LINK, page).toList()) {
        Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
        assertThat(target).exists();
        if (link.group(2) != null) {
          assertThat(find(HEADING, target).map(heading -> anchor(heading.group(1))))
              .as("%s in %s", link.group(), page)
              .contains(link.group(2));
        }
      }
    }
  }

  private static String anchor(String heading) {
    return heading.toLowerCase(Locale.ROOT).replaceAll("[^\\w -]", "").replace(' ', '-');
  }
}
