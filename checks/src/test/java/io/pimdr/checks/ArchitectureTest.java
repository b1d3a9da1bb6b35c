package io.pimdr.checks;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noMethods;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.ArchRule;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
  private static final JavaClasses LIBRARY =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("io.pimdr");

  private static final JavaClasses PURE =
      LIBRARY.that(
          JavaClass.Predicates.resideInAnyPackage(packages("codec election drlb bfd core")));

  private static final Pattern EXPORT = Pattern.compile("exports\\s+([\\w.]+)\\s*;");

  /** What would bring in a clock, a thread, a lock, I/O, a logger or ambient randomness. */
  private static final String IMPURE =
      String.join(
          "|",
          "java\\.lang\\.(Thread|ThreadLocal|Runtime|Process)\\w*\\..*",
          "java\\.lang\\.System\\.(?!arraycopy).*",
          "java\\.lang\\.(Strict)?Math\\.random.*",
          "java\\.time\\.(?!Duration\\.).*",
          "java\\.util\\.(concurrent|logging)\\..*",
          "java\\.util\\.(Random|SplittableRandom|Timer|Date|UUID|IdentityHashMap)\\..*",
          "java\\.util\\.random\\.RandomGenerator\\.(getDefault|of)\\(.*",
          "java\\.security\\.SecureRandom\\..*",
          "java\\.(io|nio\\.file|nio\\.channels)\\..*",
          "java\\.net\\.(?!Inet6?Address\\.get(By)?Address\\().*",
          "com\\.google\\.common\\.(util|cache|io|base\\.(Stopwatch|Ticker)).*");

  private static final List<ArchRule> PURITY =
      List.of(
          noClasses()
              .should()
              .accessTargetWhere(
                  DescribedPredicate.<JavaAccess<?>>describe(
                      "the target is impure",
                      access -> access.getTarget().getFullName().matches(IMPURE))),
          fields().that().areStatic().should().beFinal(),
          noMethods().should().haveModifier(JavaModifier.SYNCHRONIZED));

  private static String[] packages(String modules) {
    return Stream.of(modules.split(" "))
        .map(module -> "io.pimdr." + module + "..")
        .toArray(String[]::new);
  }

  @ParameterizedTest
  @CsvSource({
    "codec, codec",
    "election, election codec",
    "drlb, drlb codec",
    "bfd, bfd codec",
    "core, core election drlb bfd codec",
    "spi, spi core election drlb bfd codec"
  })
  void moduleUsesOnlyWhatItsArrowsAllow(String module, String allowed) {
    String[] external = {"java..", "com.google.common..", "org.jspecify.."};

    classes()
        .that()
        .resideInAnyPackage(packages(module))
        .should()
        .onlyDependOnClassesThat(
            JavaClass.Predicates.resideInAnyPackage(packages(allowed))
                .or(JavaClass.Predicates.resideInAnyPackage(external)))
        .check(LIBRARY);
  }

  @Test
  void theLinuxModuleAddsOnlyJna() {
    classes()
        .that()
        .resideInAnyPackage(packages("linux"))
        .should()
        .onlyDependOnClassesThat(
            JavaClass.Predicates.resideInAnyPackage(packages("linux spi core codec"))
                .or(
                    JavaClass.Predicates.resideInAnyPackage(
                        "java..", "com.sun.jna..", "org.jspecify..")))
        .check(LIBRARY);
  }

  @Test
  void partsOfTheCoreCallNothingAboveThem() {
    SlicesRuleDefinition.slices()
        .matching("io.pimdr.core.(*)..")
        .should()
        .beFreeOfCycles()
        .check(LIBRARY);
    noClasses()
        .that()
        .resideInAPackage("io.pimdr.core.*..")
        .should()
        .dependOnClassesThat()
        .haveNameMatching("io\\.pimdr\\.core\\.(PimInterface|Coordinator|PacketReader)")
        .check(LIBRARY);
  }

  @ParameterizedTest
  @CsvSource({
    "core.claims, core.interop core.traffic",
    "core.interop, core.claims core.traffic",
    "core.traffic, core.claims core.interop"
  })
  void whatMovesFlowsKnowsNothingOfTheOthers(String part, String others) {
    noClasses()
        .that()
        .resideInAnyPackage(packages(part))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(packages(others))
        .check(PURE);
  }

  @Test
  void pureModulesArePure() {
    PURITY.forEach(rule -> rule.check(PURE));
  }

  static final class Impure {
    static long lastCall;

    synchronized void call() {
      lastCall = System.nanoTime();
    }
  }

  @Test
  void eachPurityRuleCanFail() {
    JavaClasses impure = new ClassFileImporter().importClasses(Impure.class);

    assertThat(PURITY).allMatch(rule -> rule.evaluate(impure).hasViolation());
  }

  /** Returns the packages that the module descriptors export to everyone. */
  private static Set<String> exportedPackages() throws IOException {
    Set<String> exported = new HashSet<>();
    try (DirectoryStream<Path> modules = Files.newDirectoryStream(Path.of(".."), "pim-*")) {
      for (Path module : modules) {
        Path descriptor = module.resolve("src/main/java/module-info.java");
        if (Files.exists(descriptor)) {
          EXPORT
              .matcher(Files.readString(descriptor))
              .results()
              .forEach(export -> exported.add(export.group(1)));
        }
      }
    }
    return exported;
  }

  @Test
  void publicSignaturesNameNoGuavaOrInternalType() throws IOException {
    Set<String> exported = exportedPackages();
    List<JavaMember> api =
        LIBRARY.stream()
            .filter(type -> type.getModifiers().contains(JavaModifier.PUBLIC))
            .filter(type -> exported.contains(type.getPackageName()))
            .flatMap(type -> type.getMembers().stream())
            .filter(member -> member.getModifiers().contains(JavaModifier.PUBLIC))
            .toList();

    assertThat(api.stream().map(member -> member.getOwner().getPackageName()).distinct())
        .containsExactlyInAnyOrderElementsOf(exported);
    assertThat(api)
        .filteredOn(
            member ->
                member.getAllInvolvedRawTypes().stream()
                    .map(JavaClass::getPackageName)
                    .filter(name -> name.matches("(com\\.google|io\\.pimdr)\\..*"))
                    .anyMatch(name -> !exported.contains(name)))
        .isEmpty();
  }
}
