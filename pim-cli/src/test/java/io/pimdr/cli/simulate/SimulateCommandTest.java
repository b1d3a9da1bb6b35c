package io.pimdr.cli.simulate;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.pimdr.cli.Main;
import io.pimdr.cli.scenario.ScenarioFile;
import io.pimdr.cli.scenario.YamlFile;
import io.pimdr.testkit.RouterUnderTest;
import io.pimdr.testkit.conformance.Conformance;
import io.pimdr.testkit.conformance.Feature;
import io.pimdr.testkit.conformance.Property;
import io.pimdr.testkit.conformance.PropertyFailure;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.w3c.dom.Document;

class SimulateCommandTest {
  private static final String HANDOVER =
      """
      name: "<script>&"
      defaults: {standby: none}
      routers:
        A: {address: 192.0.2.1, priority: 30}
        "<b>": {address: 192.0.2.10}
      flows: [{group: 232.1.1.1, source: 198.51.100.7, count: 10}]
      timeline:
        - {at: 0s, start: [A, "<b>"]}
        - {at: 200s, expect: {dr: A}}
        - {at: 201s, stop: A}
        - {at: 210s, expect: {max-gap: %s}}
      """;

  @TempDir Path folder;

  private record Outcome(int status, String out, String err) {}

  private static Outcome simulate(Object... args) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    String[] words =
        Stream.concat(Stream.of("simulate"), Stream.of(args).map(Object::toString))
            .toArray(String[]::new);
    int status = Main.run(words, InputStream.nullInputStream(), out, err);
    return new Outcome(status, out.toString(UTF_8), err.toString(UTF_8));
  }

  private Path file(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  private Path handover(String bound) throws IOException {
    return file(bound + ".yaml", HANDOVER.replace("%s", bound));
  }

  @Test
  void printsRolesWithReasonsAndWhatReceiversSaw() throws IOException {
    Outcome outcome = simulate(handover("1s"), "--seed", 42);
    assertThat(outcome.status()).isZero();
    assertThat(outcome.out())
        .contains("seed 42")
        .contains("201.000100s  <b>        DR <b>, BDR none (sticky): A lost: said goodbye")
        .contains("201.000000s  receivers  gap of 500 ms on 10 flows")
        .contains("5,001 packets lost");
  }

  @Test
  void aFailureHasItsLineWhatWasExpectedAndWhatWasFound() throws IOException {
    Outcome outcome = simulate(handover("1ms"), handover("1s"));
    assertThat(outcome.status()).isEqualTo(1);
    assertThat(outcome.out())
        .contains("1ms.yaml:11: expected max-gap: 1ms, found 500.1ms", "1 of 2 scenarios passed");
  }

  @Test
  void badInputIsOneLineAndOverwritesNothing() throws IOException {
    Path old = file("old.svg", "old");
    Path good = handover("1s");
    for (Outcome outcome :
        List.of(
            simulate(good, handover("soon"), "--svg", old),
            simulate(folder.resolve("missing.yaml")),
            simulate(folder),
            simulate(file("empty.yaml", "# nothing\n")),
            simulate(good, "--seed", "x"),
            simulate(good, "--pcap", folder.resolve("no/such.pcap")),
            simulate(good, "--pcap", old, "--svg", old),
            simulate("--svg", good))) {
      assertThat(outcome.status()).isEqualTo(2);
      assertThat(outcome.err()).hasLineCount(1);
      assertThat(outcome.out()).isEmpty();
    }
    assertThat(old).hasContent("old");
    assertThat(simulate(good).status()).isZero();
  }

  @Test
  void thePictureKeepsUserTextAsText() throws Exception {
    Path svg = folder.resolve("out.svg");
    simulate(handover("1ms"), "--svg", svg);
    Document picture =
        DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(svg.toFile());
    assertThat(picture.getElementsByTagName("script").getLength()).isZero();
    assertThat(picture.getDocumentElement().getTextContent())
        .contains("<script>&", "<b>", "gap of 500 ms on 10 flows", "FAILED max-gap: 1ms");
  }

  /** The payload has an odd length, which the UDP checksum must pad. */
  @ParameterizedTest
  @CsvSource({
    "192.0.2.1, pim, 01005e00000d0200c0000201080045c0001700000000016716b2c0000201e000000d2000df",
    "192.0.2.1, bfd, 01005e00000d0200c0000201080045c0001f00000000ff1118ffc0000201e000000dc0000ec8000b8fff2000df",
    "fe80::1, bfd, 33330000000d02000000000186dd6c000000000b11fffe800000000000000000000000000001ff02000000000000000000000000000dc0000ec8000b347d2000df"
  })
  void theCaptureHoldsEthernetFrames(String from, String protocol, String frame)
      throws IOException {
    String yaml =
        "{routers: {A: {address: '%s'}}, timeline: [{at: 1.5s, inject: {from: A, %s: 2000df}}]}"
            .formatted(from, protocol);
    Path pcap = folder.resolve("out.pcap");
    simulate(file("inject.yaml", yaml), "--pcap", pcap);
    String length = HexFormat.of().toHexDigits(frame.length() / 2);
    assertThat(HexFormat.of().formatHex(Files.readAllBytes(pcap)))
        .isEqualTo(
            "a1b2c3d40002000400000000000000000004000000000001000000010007a120"
                + length
                + length
                + frame);
  }

  @Test
  void theDocsShowTheDemonstrationAsItIs() throws IOException {
    Path svg = folder.resolve("demo.svg");
    Outcome outcome = simulate("--svg", svg);
    assertThat(outcome.status()).isZero();
    assertThat(Path.of("../docs/demo.svg"))
        .as("run: examples/pim simulate --svg docs/demo.svg")
        .hasSameTextualContentAs(svg);
    assertThat(Files.readAllLines(Path.of("../README.md")))
        .containsSequence(outcome.out().lines().filter(line -> line.startsWith("|")).toList());
  }

  @Test
  void aFailureOfTheConformanceKitReplays() throws IOException {
    RouterUnderTest.Factory preempting =
        (addresses, config, random, ports) ->
            RouterUnderTest.library()
                .create(addresses, config.toBuilder().sticky(false).build(), random, ports);
    List<Property> suite = Conformance.router(preempting, Feature.STICKY);
    PropertyFailure failure =
        assertThrows(PropertyFailure.class, () -> suite.forEach(Property::check));

    Path file = file("failure.yaml", failure.getMessage());

    assertThat(ScenarioFile.of(YamlFile.read(file)).scenario().timeline())
        .isEqualTo(failure.scenario().orElseThrow().timeline());
    assertThat(simulate(file).status()).as("with our router in its place").isZero();
  }
}
