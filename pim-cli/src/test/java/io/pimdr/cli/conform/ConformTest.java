package io.pimdr.cli.conform;

import static io.pimdr.codec.AddressFamily.IPV4;
import static io.pimdr.codec.AddressFamily.IPV6;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.Lists;
import io.pimdr.cli.BadInputException;
import io.pimdr.cli.scenario.YamlFile;
import io.pimdr.codec.Address;
import io.pimdr.codec.HelloOption.DrPriority;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.linux.Link;
import io.pimdr.testkit.conformance.Profile;
import io.pimdr.testkit.dialogue.Bench;
import io.pimdr.testkit.dialogue.Dialogue;
import io.pimdr.testkit.dialogue.Verdict;
import io.pimdr.testkit.dialogue.Verdict.Outcome;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.Element;

/** All of {@code conform} but its socket, which the lab tries. */
class ConformTest {
  private static final String ROUTER = "192.0.2.2";
  private static final Duration LISTEN = Duration.ofSeconds(31);

  private final ScriptedTap tap = new ScriptedTap();

  private static Target target(String more) {
    return Target.of(YamlFile.parse("t.yaml", "interface: eth0\nrouter: " + ROUTER + "\n" + more));
  }

  private static Link link(String address, int prefixLength) {
    return new Link(
        "eth0",
        2,
        true,
        1500,
        List.of(new Link.Assigned(Address.parse(address), prefixLength, false, false)));
  }

  private Survey.Subject subject() {
    tap.hellos(ROUTER, 1, 0, 1000, 2000);
    return Survey.of(target(""), tap, LISTEN).subject(IPV4).orElseThrow();
  }

  private LiveBench bench(String keys) {
    return new LiveBench(target(keys), tap, subject(), List.of(Address.parse("192.0.2.7")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "features: [stiky] | sticky",
        "commands: {neighbours: x} | neighbors",
        "tolerance: 0s | from 10ms",
        "spare: [224.0.0.1] | unicast",
        "spare: ['2001:db8::1'] | link-local"
      })
  void badKeyGetsItsLineAndCause(String line, String cause) {
    assertThatThrownBy(() -> target(line)).hasMessageContainingAll("t.yaml:3", cause);
  }

  @Test
  void periodIsFoundAmongTriggeredHellos() {
    tap.hellos(ROUTER, 1, 0, 200, 4000, 4200, 30_000, 60_000, 90_000);
    assertThat(Survey.of(target(""), tap, LISTEN).subject(IPV4).orElseThrow().helloPeriod())
        .isBetween(Duration.ofSeconds(25), Duration.ofSeconds(30));
  }

  @ParameterizedTest
  @ValueSource(strings = {"192.0.2.3", "fe80::3"})
  void routerWithDefaultTimersIsHeardBeforeAnythingIsSent(String other) {
    tap.hellos(ROUTER, 1, 0, 1000, 2000).hellos(other, 2, 29_999);
    assertThatThrownBy(() -> Survey.of(target(""), tap, LISTEN))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("heard PIM from " + other);
    assertThat(tap.sent).isEmpty();
  }

  @Test
  void ipv6AddressIsFoundByTheRoutersMac() {
    tap.hellos(ROUTER, 1, 0, 1000).hellos("fe80::9", 1, 0, 2000);
    assertThat(
            Survey.of(target("features: [ipv6]"), tap, LISTEN)
                .subject(IPV6)
                .orElseThrow()
                .address())
        .isEqualTo(Address.parse("fe80::9"));
  }

  @Test
  void silentRouterFailsOneRuleAndSkipsTheRest() {
    Target target = target("");
    assertThat(Survey.of(target, tap, LISTEN).subject(IPV4)).isEmpty();
    List<Dialogue> rules = Dialogue.all(target.profile());
    Examination examination = new Examination(target, 0, finding -> {});
    examination.addSilent(IPV4, rules);
    assertThat(examination.run(rules))
        .hasSameSizeAs(rules)
        .filteredOn(finding -> !finding.is(Outcome.SKIPPED))
        .map(finding -> finding.result() + ": " + finding.rule().statement())
        .containsExactly("fail: a Hello goes out each period");
  }

  @Test
  void routerThatComesLaterEndsTheRunWithGoodbyes() {
    try (LiveBench bench = bench("")) {
      bench.send(ScriptedTap.hello("192.0.2.7", new Holdtime(105), new DrPriority(9)));
      tap.hellos("192.0.2.7", 2, 40_000);
      assertThatThrownBy(() -> bench.listen(Duration.ofMinutes(1)))
          .hasMessageContaining("heard PIM from 192.0.2.7");
    }
    assertThat(tap.sent)
        .map(
            frame ->
                Frames.read(frame).flatMap(Frames::hello).orElseThrow().holdtime().orElseThrow())
        .containsExactly(105, 0);
  }

  @Test
  void closingResumesADrainedRouterAndSendsNothingAfter(@TempDir Path folder) {
    Path mark = folder.resolve("resumed");
    LiveBench bench = bench("commands: {drain: 'true', resume: 'touch " + mark + "'}");
    bench.run(Bench.Command.DRAIN).join();
    bench.close();
    assertThat(mark).exists();
    assertThatThrownBy(() -> bench.send(ScriptedTap.hello("192.0.2.7")))
        .isInstanceOf(LiveBench.Closed.class);
  }

  @Test
  void spareAddressesAreInTheSubnetAndNobodysOwn() {
    Survey.Subject subject = subject();
    assertThat(SpareAddresses.of(target(""), link("192.0.2.1", 29), subject, Set.of()))
        .map(Address::toString)
        .containsExactly("192.0.2.3", "192.0.2.4", "192.0.2.5", "192.0.2.6");
    assertThatThrownBy(
            () ->
                SpareAddresses.of(
                    target(""), link("192.0.2.1", 29), subject, Set.of(Address.parse("192.0.2.4"))))
        .hasMessageContaining("need 4 free addresses, and there are 3");
  }

  private static List<String> printed(String command) {
    return Lists.transform(Shell.run(command, Address.parse(ROUTER)).join(), Address::toString);
  }

  @Test
  void addressesAreFoundInAnyOutput() {
    assertThat(printed("echo '{\"dr\":\"192.0.2.7/24\"},' 0.0.0.0 fe80::1 300.1.1.1 $PIM_ROUTER"))
        .containsExactly("192.0.2.7", ROUTER);
    assertThat(Shell.addresses("192.0.2.7 FE80::A%eth0, ::", IPV6))
        .containsExactly(Address.parse("fe80::a"));
    assertThat(printed("echo | grep DR")).isEmpty();
    assertThatThrownBy(() -> printed("echo no socket >&2; exit 1"))
        .hasMessageContaining("exit status 1 no socket");
  }

  @Test
  void commandThatFailsAtTheStartIsBadInput() {
    String keys = "commands: {dr: 'exit 3'}";
    assertThatThrownBy(() -> new Examination(target(keys), 0, finding -> {}).add(bench(keys)))
        .hasMessageContainingAll("t.yaml:3", "the dr command failed: exit status 3");
  }

  @Test
  void whatACommandPrintsStaysTextInEveryReport(@TempDir Path folder) throws Exception {
    Path notes = Files.writeString(folder.resolve("notes.txt"), "mine");
    Path stale = Files.writeString(folder.resolve("failure-9.txt"), "old");
    Verdict verdict = Verdict.of(Outcome.FAIL, "<a> & \"b\"\n]]>\u001b\uffff");
    Dialogue rule = Dialogue.all(Profile.of()).get(0);
    Report report =
        new Report(List.of(new Finding(rule, IPV4, verdict, Duration.ZERO, new byte[1])), folder);
    Report.prepare(folder);
    report.writeFiles();
    StringWriter json = new StringWriter();
    report.printJson(new PrintWriter(json, true));

    String shown = "<a> & \"b\" ]]>??";
    Element suite =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(folder.resolve("junit.xml").toFile())
            .getDocumentElement();
    assertThat(suite.getAttribute("failures")).isEqualTo("1");
    assertThat(suite.getTextContent()).contains(shown);
    JsonNode line = new ObjectMapper().readTree(json.toString());
    assertThat(line.get("detail").asText()).isEqualTo(shown);
    assertThat(line.get("result").asText()).isEqualTo("fail");
    assertThat(Path.of(line.get("capture").asText())).exists();
    assertThat(notes).exists();
    assertThat(stale).doesNotExist();
  }
}
