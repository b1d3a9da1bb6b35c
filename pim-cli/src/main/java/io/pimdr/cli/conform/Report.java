package io.pimdr.cli.conform;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.pimdr.testkit.dialogue.Verdict.Outcome;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** The findings of a run, by section: as a table, as JSON lines, and as files. */
final class Report {
  private static final String JUNIT = "junit.xml";
  private static final Pattern OURS = Pattern.compile("junit\\.xml|failure-\\d+\\.(txt|pcap)");

  private final List<Finding> findings;
  private final List<Finding> failures;
  private final Path folder;

  Report(List<Finding> findings, Path folder) {
    this.findings =
        findings.stream()
            .sorted(
                Comparator.comparing((Finding finding) -> sortKey(finding.rule().source()))
                    .thenComparing(finding -> finding.rule().statement())
                    .thenComparing(Finding::family))
            .toList();
    this.failures = this.findings.stream().filter(finding -> finding.is(Outcome.FAIL)).toList();
    this.folder = folder;
  }

  /** The base specification comes first, and our own rulings last. */
  private static String sortKey(String source) {
    return (source.startsWith("RFC 7761") ? "0" : source.startsWith("Ruling") ? "2" : "1") + source;
  }

  /** Makes the folder, with no results of an earlier run to be taken for this one's. */
  static void prepare(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(Files.createDirectories(folder))) {
      for (Path file : files.toList()) {
        if (OURS.matcher(file.getFileName().toString()).matches()) {
          Files.delete(file);
        }
      }
    }
    Files.delete(Files.createFile(folder.resolve(JUNIT)));
  }

  boolean passed() {
    return failures.isEmpty();
  }

  private long count(Outcome outcome) {
    return findings.stream().filter(finding -> finding.is(outcome)).count();
  }

  private Path file(Finding failure, String suffix) {
    return folder.resolve("failure-" + (failures.indexOf(failure) + 1) + suffix);
  }

  void printTable(PrintWriter out) {
    boolean dual = findings.stream().map(Finding::family).distinct().count() > 1;
    String section = "";
    for (Finding finding : findings) {
      if (!section.equals(finding.rule().source())) {
        section = finding.rule().source();
        out.println(section);
      }
      out.printf(
          "  %-8s %s%s%n",
          finding.result(), dual ? finding.family() + "  " : "", finding.rule().statement());
      if (!finding.detail().isEmpty()) {
        out.println(" ".repeat(dual ? 19 : 13) + finding.detail());
      }
    }
    for (Finding failure : failures) {
      out.print("\n" + failure.story());
      if (failure.capture().length > 0) {
        out.println("The packets are in " + file(failure, ".pcap"));
      }
    }
    out.printf(
        "%n%d passed, %d failed, %d skipped%n",
        count(Outcome.PASS), failures.size(), count(Outcome.SKIPPED));
  }

  void printJson(PrintWriter out) {
    ObjectMapper json = new ObjectMapper();
    for (Finding finding : findings) {
      ObjectNode line =
          json.createObjectNode()
              .put("property", finding.rule().statement())
              .put("source", finding.rule().source())
              .put("result", finding.result())
              .put("family", Target.word(finding.family()));
      if (!finding.detail().isEmpty()) {
        line.put("detail", finding.detail());
      }
      if (finding.capture().length > 0) {
        finding.verdict().steps().forEach(line.putArray("case")::add);
        line.put("capture", file(finding, ".pcap").toString());
      }
      out.println(line);
    }
  }

  void writeFiles() throws IOException {
    for (Finding failure : failures) {
      Files.writeString(file(failure, ".txt"), failure.story());
      if (failure.capture().length > 0) {
        Files.write(file(failure, ".pcap"), failure.capture());
      }
    }
    StringWriter text = new StringWriter();
    try {
      junit(XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(text));
    } catch (XMLStreamException e) {
      throw new IOException(e);
    }
    Files.writeString(folder.resolve(JUNIT), text + "\n");
  }

  private void junit(XMLStreamWriter xml) throws XMLStreamException {
    xml.writeStartDocument("UTF-8", "1.0");
    xml.writeStartElement("testsuite");
    xml.writeAttribute("name", "pim conform");
    xml.writeAttribute("tests", String.valueOf(findings.size()));
    xml.writeAttribute("failures", String.valueOf(failures.size()));
    xml.writeAttribute("errors", "0");
    xml.writeAttribute("skipped", String.valueOf(count(Outcome.SKIPPED)));
    for (Finding finding : findings) {
      xml.writeCharacters("\n");
      xml.writeStartElement("testcase");
      xml.writeAttribute("classname", finding.rule().source());
      xml.writeAttribute("name", finding.rule().statement() + " (" + finding.family() + ")");
      xml.writeAttribute(
          "time", String.format(Locale.ROOT, "%.3f", finding.took().toMillis() / 1000.0));
      if (!finding.is(Outcome.PASS)) {
        xml.writeStartElement(finding.is(Outcome.FAIL) ? "failure" : "skipped");
        xml.writeAttribute("message", finding.detail());
        xml.writeCharacters(finding.is(Outcome.FAIL) ? finding.story() : "");
        xml.writeEndElement();
      }
      xml.writeEndElement();
    }
    xml.writeEndDocument();
    xml.close();
  }
}
