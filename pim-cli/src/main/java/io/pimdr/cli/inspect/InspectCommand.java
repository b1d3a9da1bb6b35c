package io.pimdr.cli.inspect;

import io.pimdr.cli.BadInputException;
import io.pimdr.cli.Main;
import io.pimdr.cli.capture.CaptureReader;
import io.pimdr.cli.capture.Content;
import io.pimdr.cli.capture.Dissector;
import io.pimdr.cli.capture.Frame;
import java.io.File;
import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code pim inspect FILE [--json] [--join LINKS]...}. */
@Command(name = "inspect", description = "Say who was DR in a capture, why, and what looks wrong.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class InspectCommand implements Callable<Integer> {
  @ParentCommand Main main;

  @Parameters(
      paramLabel = "FILE",
      description = "A pcap or pcapng file, gzipped or not; - for standard input.")
  String file;

  @Option(names = "--json", description = "Print each Hello, Assert and BFD packet as JSON.")
  boolean json;

  @Option(
      names = "--join",
      paramLabel = "LINKS",
      description = "Take these links for one LAN: names such as if0,if1, or all. May be repeated.")
  List<String> join = List.of();

  private long frames;
  private long unknownLinks;
  private int unknownLinkType;

  InspectCommand() {}

  @Override
  public Integer call() {
    String name = file.equals("-") ? "standard input" : file;
    try {
      if (file.equals("-")) {
        inspect(name, main.in(), 0);
      } else {
        try (InputStream in = new FileInputStream(file)) {
          inspect(name, in, new File(file).length());
        }
      }
      return 0;
    } catch (FileNotFoundException e) {
      throw new BadInputException(name + ": " + whyUnreadable(new File(file)), e);
    } catch (IOException e) {
      throw new BadInputException(name + ": " + e.getMessage(), e);
    }
  }

  private static String whyUnreadable(File file) {
    if (file.isDirectory()) {
      return "it is a folder; name a capture file";
    }
    return file.exists() ? "cannot open it; check its permissions" : "no such file; check the path";
  }

  private void inspect(String name, InputStream in, long size) throws IOException {
    Joins joins = new Joins(join);
    Screen screen =
        new Screen(main.out(), main.errIsTerminal() ? main.err() : null, System::nanoTime);
    CaptureReader reader = new CaptureReader(screen.watch(in, size));
    Report report = json ? null : new Report(screen::print, joins);
    IOException damage = null;
    try {
      read(reader, report, screen);
    } catch (IOException e) {
      damage = e; // What came before the damage is still worth a summary.
    }
    boolean readable = frames > unknownLinks || (frames == 0 && damage == null);
    if (report != null && readable) {
      report.end();
    }
    screen.finish();
    if (damage != null) {
      throw damage;
    }
    if (unknownLinks > 0) {
      String problem =
          (name + ": cannot read " + Words.count(unknownLinks, "frame"))
              + (" (link type "
                  + unknownLinkType
                  + "); capture on Ethernet or with tcpdump -i any");
      if (!readable) {
        throw new BadInputException(problem);
      }
      main.warn("warning: " + problem);
    }
    if (report != null && !joins.unseen().isEmpty()) {
      main.warn("warning: --join: no packet is from " + String.join(" or ", joins.unseen()));
    }
    if (reader.wasCutShort()) {
      main.warn("warning: " + name + " is cut short after " + Words.count(frames, "whole frame"));
    }
  }

  private void read(CaptureReader reader, @Nullable Report report, Screen screen)
      throws IOException {
    for (Frame frame = reader.next(); frame != null; frame = reader.next()) {
      frames++;
      Content content = Dissector.dissect(frame);
      if (content.equals(Content.Skipped.LINK_TYPE)) {
        unknownLinks++;
        unknownLinkType = frame.linkType();
      }
      Message message = content instanceof Content.Packet packet ? Message.decode(packet) : null;
      if (report != null) {
        report.frame(frame, content, message);
      } else if (message != null) {
        JsonLines.print(frame, message, screen::print);
      }
    }
  }
}
