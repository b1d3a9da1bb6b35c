package io.pimdr.lab;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** FRR's zebra, bfdd and pimd on the LAN as {@link Host#PEER}. IPv4 only, and it cannot forward. */
final class Frr {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Pattern GROUP = Pattern.compile("\\b23\\d(\\.\\d+){3}");

  private final Network network;
  private final Sandbox sandbox;
  private final List<String> prefix;
  private final Path directory;
  private final Child bfdd;
  private final Child pimd;

  /** Starts the daemons, each through {@code prefix}, and waits until PIM runs. */
  Frr(Network network, @Nullable Duration bfdInterval, List<String> prefix) {
    this.network = network;
    this.sandbox = network.sandbox();
    this.prefix = prefix;
    network.add(Host.PEER);
    directory = sandbox.file("frr");
    sandbox.run("install", "-d", "-o", "frr", "-g", "frr", directory.toString());
    start("zebra", "");
    String profile = bfdInterval == null ? "" : bfdProfile(bfdInterval);
    bfdd = start("bfdd", profile, "--bfdctl", directory.resolve("bfdd.sock").toString());
    String pim = "interface " + Network.LAN + "\n ip pim\n ip pim hello 1 105\n";
    pimd = start("pimd", bfdInterval == null ? pim : pim + " ip pim bfd profile lab\n");
    Wait.until("FRR runs PIM", () -> !dr().isEmpty() && !dr().equals("0.0.0.0"));
  }

  static void require() {
    Sandbox.require("pimd", "frr");
  }

  static String bfdProfile(Duration interval) {
    return """
        bfd
         profile lab
          detect-multiplier 3
          receive-interval %1$d
          transmit-interval %1$d
        """
        .formatted(interval.toMillis());
  }

  boolean namesDr(Host dr) {
    return dr().equals(network.address(dr).toString());
  }

  boolean hasNeighbor(Host host) {
    return show("ip pim neighbor").path(Network.LAN).has(network.address(host).toString());
  }

  /** Returns the groups for which it has an entry of any kind. */
  Set<String> groups() {
    Set<String> groups = new TreeSet<>();
    String tables =
        vtysh(
            "show ip pim upstream", "show ip pim state", "show ip pim join", "show ip pim assert");
    GROUP.matcher(tables).results().forEach(match -> groups.add(match.group()));
    return groups;
  }

  boolean bfdIsUp(Host host) {
    for (JsonNode peer : show("bfd peers")) {
      if (peer.path("peer").asText().equals(network.address(host).toString())) {
        return peer.path("status").asText().equals("up");
      }
    }
    return false;
  }

  /** Returns when pimd logged the loss of a neighbour through BFD, each time that it did. */
  List<Instant> bfdLosses(Host host) {
    return pimd.lines("NEIGHBOR DOWN: neighbor \\Q" + network.address(host) + "\\E .*BFD").stream()
        .map(line -> line.substring(0, 26).replace('/', '-').replace(' ', 'T') + "Z")
        .map(Instant::parse)
        .toList();
  }

  void configureInterface(String command) {
    vtysh("configure terminal", "interface " + Network.LAN, command);
  }

  void crash() {
    bfdd.kill();
    pimd.kill();
  }

  private String dr() {
    return show("ip pim interface").path(Network.LAN).path("pimDesignatedRouter").asText();
  }

  private JsonNode show(String what) {
    String output = vtysh("show " + what + " json");
    try {
      return JSON.readTree(output);
    } catch (JsonProcessingException e) {
      throw new LabFailure("vtysh printed " + output, e);
    }
  }

  private String vtysh(String... commands) {
    List<String> words = new ArrayList<>(List.of("vtysh", "--vty_socket", directory.toString()));
    for (String command : commands) {
      words.addAll(List.of("-c", command));
    }
    return sandbox.run(words.toArray(String[]::new));
  }

  /** In the foreground, so that the process is our child. */
  private Child start(String daemon, String config, String... more) {
    Path file = sandbox.write(daemon + ".conf", "log timestamp precision 6\n" + config);
    List<String> command = new ArrayList<>(prefix);
    command.addAll(List.of("/usr/lib/frr/" + daemon, "-f", file.toString(), "-P", "0"));
    command.addAll(List.of("--log", "stdout", "--vty_socket", directory.toString()));
    command.addAll(List.of("-i", directory.resolve(daemon + ".pid").toString()));
    command.addAll(List.of("-z", directory.resolve("zserv").toString()));
    command.addAll(List.of(more));
    Child child = sandbox.start(daemon, Host.PEER.name(), command);
    sandbox.alsoRemove(Path.of("/var/tmp/frr", daemon + "." + child.pid()));
    Wait.until(daemon + " starts", () -> Files.exists(directory.resolve(daemon + ".vty")));
    return child;
  }
}
