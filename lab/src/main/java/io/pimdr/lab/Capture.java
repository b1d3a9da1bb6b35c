package io.pimdr.lab;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The LAN's PIM and BFD packets, as Wireshark captures and decodes them. */
final class Capture {
  /**
   * A packet.
   *
   * @param bfd whether it is BFD, and not PIM
   * @param fault what is wrong with it, or nothing
   */
  record Packet(Instant time, Address source, Address destination, boolean bfd, String fault) {}

  private static final int WARNING = 0x0060_0000;
  private static final String GOOD = "1";

  private final Network network;
  private final Path file;
  private final Child dumpcap;

  Capture(Network network) {
    this.network = network;
    file = network.sandbox().file("lan.pcapng");
    String filter = "ip proto 103 or ip6 proto 103 or udp port 3784";
    List<String> command =
        List.of("dumpcap", "-q", "-i", "lan", "-f", filter, "-w", file.toString());
    dumpcap = network.sandbox().start("dumpcap", Network.SWITCH, command);
    Wait.until("dumpcap starts", () -> dumpcap.said("File: "));
  }

  /** Ends the capture, and returns what it holds. */
  List<Packet> finish() {
    Wait.sleep(Duration.ofMillis(600)); // The kernel hands dumpcap its packets in timed blocks.
    dumpcap.terminate();
    dumpcap.exitStatus();
    boolean ipv4 = network.family() == AddressFamily.IPV4;
    List<String> command = new ArrayList<>(List.of("tshark", "-n", "-r", file.toString()));
    command.addAll(List.of("-o", "udp.check_checksum:TRUE", "-o", "ip.check_checksum:TRUE"));
    command.addAll(List.of("-T", "fields"));
    for (String field :
        List.of(
            "frame.time_epoch",
            ipv4 ? "ip.src" : "ipv6.src",
            ipv4 ? "ip.dst" : "ipv6.dst",
            ipv4 ? "ip.ttl" : "ipv6.hlim",
            "pim.cksum.status",
            "udp.checksum.status",
            "udp.srcport",
            "bfd.version",
            "_ws.malformed",
            "_ws.expert.severity",
            "_ws.expert.message")) {
      command.addAll(List.of("-e", field));
    }
    String rows = network.sandbox().run(command.toArray(String[]::new));
    return rows.lines().filter(row -> row.contains("\t")).map(Capture::parse).toList();
  }

  static Packet parse(String row) {
    String[] fields = row.split("\t", -1);
    long nanos = new BigDecimal(fields[0]).movePointRight(9).longValue();
    boolean bfd = !fields[6].isEmpty();
    String fault = "";
    if (!fields[8].isEmpty() || hasWarning(fields[9])) {
      fault = "malformed: " + fields[10];
    } else if (!fields[bfd ? 5 : 4].equals(GOOD)) {
      fault = "bad checksum";
    } else if (!fields[3].equals(bfd ? "255" : "1")) {
      fault = "TTL " + fields[3];
    } else if (bfd && (!fields[7].equals("1") || Integer.parseInt(fields[6]) < 49152)) {
      fault = "BFD version " + fields[7] + " from port " + fields[6];
    }
    return new Packet(
        Instant.ofEpochSecond(0, nanos),
        Address.parse(fields[1]),
        Address.parse(fields[2]),
        bfd,
        fault);
  }

  private static boolean hasWarning(String severities) {
    return !severities.isEmpty()
        && Stream.of(severities.split(",")).anyMatch(level -> Integer.decode(level) >= WARNING);
  }
}
