package io.pimdr.lab;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.pimdr.cli.Main;
import java.io.File;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A router, and what {@code pim conform} must be told of it. */
final class ConformTarget {
  private static final Duration LONGEST_RUN = Duration.ofMinutes(20);
  private static final Duration BFD_INTERVAL = Duration.ofMillis(300);

  /** Nothing here is timed to the millisecond, and the router starts several times. */
  static final List<String> QUICK_START =
      List.of("-XX:-AlwaysPreTouch", "-XX:CompileThresholdScaling=1");

  /** Speaks to the control socket as {@code pim ctl} does, without starting a JVM each time. */
  private static final String SHOW =
      "python3 -Sc 'import socket, sys; s = socket.socket(socket.AF_UNIX); s.connect(sys.argv[1]);"
          + " s.sendall(b\"show\\n\"); print(s.makefile().read())' ";

  /**
   * The signal that asks pimd for its state holds up its timers until a packet comes. These are
   * IGMP of no known type, on the guest's loopback.
   */
  private static final String METRONOME =
      """
      import socket, time
      igmp = socket.socket(socket.AF_INET, socket.SOCK_RAW, socket.IPPROTO_IGMP)
      while True: igmp.sendto(bytes(8), ("127.0.0.1", 0)); time.sleep(0.25)
      """;

  private final String name;
  private final Network network;
  private final Sandbox sandbox;
  private final Map<String, Object> keys = new LinkedHashMap<>(Map.of("interface", Network.LAN));
  private final Map<String, String> commands = new LinkedHashMap<>();
  private final Map<String, Supplier<String>> services = new HashMap<>();
  private Duration period = Duration.ZERO;
  private @Nullable Child process;

  ConformTarget(String name, Network network) {
    this.name = name;
    this.network = network;
    sandbox = network.sandbox();
  }

  String name() {
    return name;
  }

  Network network() {
    return network;
  }

  Duration period() {
    return period;
  }

  Child log() {
    return requireNonNull(process);
  }

  /** Our router, with every feature. */
  void ours(Duration helloPeriod) {
    describe(
        Host.C,
        helloPeriod,
        "ipv6",
        "sticky",
        "drlb",
        "multipoint-bfd",
        "point-to-point-bfd",
        "drain");
    network.add(Host.C);
    network.ip(Host.C, "address add fe80::3/64 dev " + Network.LAN + " nodad");
    Path socket = sandbox.file("control");
    Router.Setup setup =
        Router.on(network, Host.C)
            .with("family", "both")
            .with("hello-period", helloPeriod.toSeconds() + "s")
            .with("drlb", "{}")
            .priority(5)
            .bfd(BFD_INTERVAL, ", mode: auto")
            .jvm(Main.class, QUICK_START)
            .option("--cold")
            .option("--control=" + socket);
    process = setup.start().process();
    commands.put("dr", SHOW + socket + " | grep '^  DR '");
    commands.put("neighbors", SHOW + socket + " | grep '^  Neighbour '");
    for (String action : List.of("drain", "resume")) {
      commands.put(
          action,
          pim("ctl", socket.toString(), action).stream()
              .map(word -> "'" + word + "'")
              .collect(Collectors.joining(" ")));
    }
    restartBy(() -> setup.start().process());
  }

  void frr(Duration helloPeriod) {
    describe(Host.PEER, helloPeriod, "point-to-point-bfd");
    String hello =
        "ip pim hello %d %d"
            .formatted(helloPeriod.toSeconds(), (helloPeriod.toSeconds() * 7 + 1) / 2);
    new Frr(network, BFD_INTERVAL, List.of()).configureInterface(hello);
    String vtysh = "vtysh --vty_socket " + sandbox.file("frr");
    commands.put("dr", vtysh + " -c 'show ip pim interface json' | grep '\"pimDesignatedRouter\"'");
    commands.put("neighbors", vtysh + " -c 'show ip pim neighbor'");
    String configure = vtysh + " -c configure -c 'interface " + Network.LAN + "'";
    commands.put(
        "restart",
        "%1$s -c 'no ip pim' && %1$s -c 'ip pim' -c '%2$s' -c 'ip pim bfd profile lab'"
            .formatted(configure, hello));
  }

  /** Debian's pimd, which needs a kernel with multicast routing. Installed, it would start. */
  void pimd(Duration helloPeriod) {
    describe(Host.PEER, helloPeriod);
    sandbox.run(
        "sh",
        "-ec",
        "cd \"$0\"; apt-get -qq download pimd; dpkg-deb -x pimd_*.deb pimd",
        sandbox.file("").toString());
    Guest guest = network.boot(Host.PEER);
    Path config = sandbox.writeNew("pimd.conf", "hello-interval " + helloPeriod.toSeconds() + "\n");
    Supplier<Child> start =
        () ->
            guest.start(
                "pimd",
                List.of(
                    sandbox.file("pimd/usr/sbin/pimd").toString(), "-f", "-c", config.toString()));
    process = start.get();
    // Its timers tick every 5 s.
    keys.put("tolerance", "6s");
    guest.start(
        "metronome",
        List.of("python3", "-S", sandbox.writeNew("metronome.py", METRONOME).toString()));
    String dump =
        serve(
            "dump",
            () ->
                guest.run(
                    "sh",
                    "-c",
                    "rm -f $0; kill -USR1 $(cat /run/pimd.pid); until grep -qs MIRROR $0; do sleep 0.05; done; cat $0",
                    "/run/pimd/pimd.dump"));
    // It shows only whether it is the DR itself.
    commands.put(
        "dr", dump + " | grep -q \" $PIM_ROUTER .* DR\" && echo $PIM_ROUTER || echo other");
    commands.put("neighbors", dump);
    restartBy(start);
  }

  private void describe(Host host, Duration helloPeriod, String... features) {
    period = helloPeriod;
    keys.put("router", network.address(host).toString());
    keys.put("features", List.of(features));
  }

  private void restartBy(Supplier<Child> start) {
    commands.put(
        "restart",
        serve(
            "restart",
            () -> {
              log().terminate();
              log().exitStatus();
              process = start.get();
              return "";
            }));
  }

  /** Returns a command for what only the lab can do. It asks by a file, and is answered by one. */
  private String serve(String service, Supplier<String> answer) {
    services.put(service, answer);
    return "{ f=%s; : >$f.asked; while [ -e $f.asked ]; do sleep 0.05; done; cat $f; }"
        .formatted(sandbox.file(service));
  }

  Child conform(String... options) {
    keys.put("commands", commands);
    String target = new ObjectMapper().valueToTree(keys).toString();
    List<String> command =
        pim("conform", sandbox.writeNew("target.yaml", target).toString(), "--json", "--listen=5");
    command.add("--out=" + sandbox.file("results"));
    command.addAll(List.of(options));
    return network.start("conform", Host.RECEIVER, command);
  }

  /** Serves a run until it ends, and returns its exit status. */
  int finish(Child conform) {
    Wait.until(
        "conform ends",
        LONGEST_RUN,
        () -> {
          services.forEach(
              (service, answer) -> {
                File asked = sandbox.file(service + ".asked").toFile();
                if (asked.exists()) {
                  sandbox.write(service, answer.get());
                  asked.delete();
                }
              });
          return !conform.isAlive();
        });
    return conform.exitStatus();
  }

  private static List<String> pim(String... arguments) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    command.addAll(List.of(arguments));
    return command;
  }
}
