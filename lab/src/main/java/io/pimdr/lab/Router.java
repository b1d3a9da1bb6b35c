package io.pimdr.lab;

import io.pimdr.cli.Main;
import io.pimdr.cli.run.RunCommand;
import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.core.PimConfig;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** One {@code pim run} process, known only by what it prints. */
final class Router implements Contender {
  static final Duration DEFAULT_WATCH_TIME = PimConfig.builder().build().watchTime();

  /** What a router is started with. */
  static final class Setup {
    private final Network network;
    private final Host host;
    private final Map<String, Object> keys = new LinkedHashMap<>();
    private final List<String> prefix = new ArrayList<>();
    private final List<String> jvmFlags = new ArrayList<>(RunCommand.jvmFlags());
    private final List<String> options = new ArrayList<>();
    private Class<?> main = Main.class;
    private Duration patience = Wait.PATIENCE.multipliedBy(3);

    private Setup(Network network, Host host) {
      this.network = network;
      this.host = host;
      with("interface", Network.LAN).with("hello-period", "500ms");
      // A busy machine stalls a relay for longer than the default, and its backup would step in.
      // This is the stall that BFD at 200 ms x 3 survives.
      watchTime(Duration.ofMillis(400));
    }

    /** Sets a key of the configuration file. */
    Setup with(String key, Object value) {
      keys.put(key, value);
      return this;
    }

    Setup priority(int priority) {
      return with("priority", priority);
    }

    Setup watchTime(Duration time) {
      return with("watch-time", time.toMillis() + "ms");
    }

    Setup bfd(Duration interval, String more) {
      return with(
          "bfd", "{interval: " + interval.toNanos() / 1000 + "us, multiplier: 3" + more + "}");
    }

    Setup flows(int count) {
      List<String> flows = new ArrayList<>();
      for (int n = 0; n < count; n++) {
        Flow flow = network.flow(n);
        String root = network.upstreamAddress(Host.SOURCE).toString();
        flows.add(
            "{group: '%s', %s: '%s'}"
                .formatted(flow.group(), flow.hasSource() ? "source" : "rp", root));
      }
      return with("upstream", Network.UPSTREAM).with("flows", flows);
    }

    /** Takes the flows from the receiver's IGMP or MLD reports. */
    Setup learning() {
      String rp = "{rp: '" + network.upstreamAddress(Host.SOURCE) + "'}";
      return with("family", network.family().name().toLowerCase(Locale.ROOT))
          .with("upstream", Network.UPSTREAM)
          .with("learn", rp);
    }

    /** Runs it in a guest, with the kernel's plane. ZGC fails in user-mode Linux. */
    Setup inGuest() {
      network.boot(host);
      jvmFlags.clear();
      jvmFlags.addAll(List.of("-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData"));
      patience = Guest.PATIENCE;
      return with("forwarding", "kernel");
    }

    /** Runs the JVM through another program, such as setpriv. */
    Setup under(String... command) {
      prefix.addAll(List.of(command));
      return this;
    }

    Setup option(String option) {
      options.add(option);
      return this;
    }

    Setup jvm(Class<?> main, List<String> moreFlags) {
      this.main = main;
      jvmFlags.addAll(moreFlags);
      return this;
    }

    Child launch() {
      StringBuilder yaml = new StringBuilder();
      keys.forEach((key, value) -> yaml.append(key).append(": ").append(value).append('\n'));
      List<String> command = new ArrayList<>(prefix);
      command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
      command.addAll(jvmFlags);
      command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName(), "run"));
      command.addAll(options);
      command.add(network.sandbox().writeNew(host + ".yaml", yaml.toString()).toString());
      return network.start(host.name(), host, command);
    }

    /** Starts the router, and waits until it is on the LAN. */
    Router start() {
      Child child = launch();
      Wait.until(host + " starts", patience, () -> child.said("running as") || !child.isAlive());
      if (!child.isAlive()) {
        throw new LabFailure(host + " did not start: " + child.output().strip());
      }
      return new Router(network, host, child);
    }
  }

  private final Network network;
  private final Host host;
  private final Child process;

  private Router(Network network, Host host, Child process) {
    this.network = network;
    this.host = host;
    this.process = process;
  }

  static Setup on(Network network, Host host) {
    return new Setup(network, host);
  }

  /** Returns the time at the start of a line of the log. */
  static Instant timeOf(String line) {
    return Instant.parse(line.substring(0, line.indexOf(' ')));
  }

  @Override
  public Host host() {
    return host;
  }

  Child process() {
    return process;
  }

  @Override
  public void stop() {
    process.terminate();
  }

  @Override
  public void crash() {
    process.kill();
  }

  @Override
  public boolean isRunning() {
    return process.isAlive();
  }

  boolean names(Host dr, Host bdr) {
    return roles().contains(" DR " + network.address(dr) + ", BDR " + network.address(bdr) + " (");
  }

  @Override
  public boolean namesDr(Host dr) {
    return roles().contains(" DR " + network.address(dr) + ",");
  }

  boolean isSticky() {
    return roles().contains("(sticky)");
  }

  /** Returns the latest line about a neighbour's coming or going. */
  String newsOf(Address neighbor) {
    return process.last(" neighbour \\Q" + neighbor + "\\E (appeared|restarted|lost)");
  }

  int losses() {
    return process.lines("^\\S+ neighbour \\S+ lost: ").size();
  }

  boolean hasNeighbor(Address neighbor) {
    String news = newsOf(neighbor);
    return !news.isEmpty() && !news.contains("lost");
  }

  boolean lost(Host neighbor, String why) {
    return newsOf(network.address(neighbor)).contains("lost: " + why);
  }

  @Override
  public boolean bfdIsUp(Host peer) {
    return bfdIsUp(network.address(peer));
  }

  boolean bfdIsUp(Address peer) {
    return process.last(" BFD .* \\Q" + peer + "\\E is ").contains(" is up");
  }

  int forwarding() {
    String line = process.last(" (relay|kernel): \\d+ forwarding");
    return line.isEmpty() ? 0 : Integer.parseInt(line.replaceAll(".*: (\\d+) forwarding.*", "$1"));
  }

  @Override
  public boolean isReady() {
    return process.last(" (relay|kernel): \\d+ forwarding").contains(" 0 forwarding, 2 on standby");
  }

  private String roles() {
    return process.last("^\\S+ DR ");
  }
}
