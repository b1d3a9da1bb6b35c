package io.pimdr.testkit;

import io.pimdr.codec.Flow;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Prints a scenario in the format of docs/simulator.md. */
final class ScenarioYaml {
  private static final Pattern PLAIN = Pattern.compile("(?!(?i:null)$)[A-Za-z0-9][\\w./-]*");

  /** What a file cannot hold, or a reader takes for a line break or a byte-order mark. */
  private static final Pattern ESCAPED =
      Pattern.compile("[\\p{Cc}\\p{Cs}\\p{Zl}\\p{Zp}\\x{feff}\\x{fffe}\\x{ffff}]");

  private ScenarioYaml() {}

  static String scenario(Scenario scenario) {
    StringBuilder out = new StringBuilder("version: 1\n");
    if (!scenario.name().isEmpty()) {
      out.append("name: ").append(text(scenario.name())).append('\n');
    }
    out.append("seed: ").append(scenario.seed()).append('\n');
    if (!scenario.lan().equals(LanSettings.DEFAULT)) {
      out.append(lan(scenario.lan()));
    }
    out.append("routers:\n");
    scenario
        .routers()
        .forEach(
            (name, settings) -> out.append("  %s: %s\n".formatted(text(name), value(settings))));
    out.append(scenario.flows().isEmpty() ? "" : "flows:\n");
    scenario.flows().forEach(range -> out.append("  - ").append(flows(range)).append('\n'));
    out.append(scenario.timeline().isEmpty() ? "" : "timeline:\n");
    Set<String> running = new HashSet<>();
    for (Scenario.Step step : scenario.timeline()) {
      String action = action(effective(step.action(), running));
      out.append("  - {at: %s, %s}\n".formatted(Durations.print(step.at()), action));
    }
    return out.toString();
  }

  /**
   * A shrunk history is full of actions that do nothing, such as the crash of a router that never
   * started. In a file those are taken for mistakes, so their routers are left out.
   */
  private static Action effective(Action action, Set<String> running) {
    if (action instanceof Action.Pause pause && !running.contains(pause.router())) {
      return Action.Verb.RESUME.of();
    }
    if (action instanceof Action.WarmRestart restart && !running.contains(restart.router())) {
      return Action.Verb.RESUME.of();
    }
    if (!(action instanceof Action.Control control)) {
      return action;
    }
    List<String> affected = new ArrayList<>();
    for (String router : control.routers()) {
      boolean acts =
          switch (control.verb()) {
            case START -> running.add(router);
            case STOP, CRASH -> running.remove(router);
            case DRAIN, RESUME -> running.contains(router);
            case RESTART -> {
              running.add(router);
              yield true;
            }
          };
      if (acts) {
        affected.add(router);
      }
    }
    return new Action.Control(control.verb(), affected);
  }

  private static String lan(LanSettings lan) {
    return "lan: {delay: %s, join-latency: %s, packet-interval: %s, clock-origin: %s%s}\n"
        .formatted(
            value(lan.delay()),
            value(lan.joinLatency()),
            value(lan.packetInterval()),
            lan.clockOrigin(),
            lan.queryResponse().equals(LanSettings.DEFAULT.queryResponse())
                ? ""
                : ", query-response: " + value(lan.queryResponse()));
  }

  private static String flows(FlowRange range) {
    Flow first = range.first();
    return "{group: %s, %s: %s, count: %s%s%s}"
        .formatted(
            value(first.group()),
            first.hasSource() ? "source" : "rp",
            value(range.rp().orElse(first.source())),
            range.count(),
            range.sources().isEmpty() ? "" : ", sources: " + value(range.sources()),
            range.silent() ? ", silent: true" : "");
  }

  static String action(Action action) {
    if (action instanceof Action.Control control) {
      List<String> routers = control.routers();
      return value(control.verb()) + ": " + value(routers.size() == 1 ? routers.get(0) : routers);
    } else if (action instanceof Action.Configure configure) {
      OptionalLong priority = configure.changes().onlyPriority();
      return priority.isPresent()
          ? "priority: " + value(Map.of(configure.router(), priority.getAsLong()))
          : "configure: {%s: %s}".formatted(text(configure.router()), value(configure.changes()));
    } else if (action instanceof Action.Pause pause) {
      return "pause: " + value(Map.of(pause.router(), pause.duration()));
    } else if (action instanceof Action.Fail fail) {
      return "fail: {router: %s, fault: %s, for: %s}"
          .formatted(text(fail.router()), value(fail.fault()), value(fail.duration()));
    } else if (action instanceof Action.Partition partition) {
      return "partition: " + value(partition.parts());
    } else if (action instanceof Action.Cut cut) {
      return "cut: {from: %s, to: %s}".formatted(text(cut.from()), text(cut.to()));
    } else if (action instanceof Action.Loss loss) {
      return "loss: " + value(loss.share());
    } else if (action instanceof Action.Duplicate duplicate) {
      return "duplicate: " + value(duplicate.share());
    } else if (action instanceof Action.Reorder reorder) {
      return "reorder: " + value(reorder.upTo());
    } else if (action instanceof Action.Inject inject) {
      return "inject: {from: %s, %s: \"%s\", ttl: %s}"
          .formatted(value(inject.from()), value(inject.protocol()), inject.hex(), inject.ttl());
    } else if (action instanceof Action.Unreachable routes) {
      return "unreachable: " + roots(routes.router(), routes.all(), routes.roots());
    } else if (action instanceof Action.Blackhole paths) {
      return "blackhole: " + roots(paths.router(), paths.all(), paths.roots());
    } else if (action instanceof Action.Mute mute) {
      return "mute: " + value(Map.of(mute.router(), mute.mute()));
    } else if (action instanceof Action.Sending sending) {
      return "sending: " + sending.sending();
    } else if (action instanceof Action.ClearCounters clear) {
      return "clear-counters: " + text(clear.router());
    } else if (action instanceof Action.Link link) {
      return "link: " + value(Map.of(link.router(), link.up() ? "up" : "down"));
    } else if (action instanceof Action.Downstream downstream) {
      return "downstream: " + value(downstream.via().map(via -> Map.of("via", via)));
    } else if (action instanceof Action.WarmRestart restart) {
      return "warm-restart: " + value(Map.of(restart.router(), restart.duration()));
    } else if (action instanceof Action.RepeatHello hello) {
      return "hello: " + text(hello.router());
    } else if (action instanceof Action.Expect expect) {
      return "expect: "
          + join(expect.expectations().stream().map(ScenarioYaml::expectation), "{", "}");
    }
    return "heal: true";
  }

  private static String roots(String router, boolean all, List<?> roots) {
    return value(Map.of(router, all ? "all" : roots.isEmpty() ? "none" : roots));
  }

  static String key(Expectation expectation) {
    return entry(expectation).getKey();
  }

  static String expectation(Expectation expectation) {
    Map.Entry<String, Object> entry = entry(expectation);
    return entry.getKey() + ": " + value(entry.getValue());
  }

  private static Map.Entry<String, Object> entry(Expectation expectation) {
    if (expectation instanceof Expectation.Elected elected) {
      return Map.entry(value(elected.role()), elected.peer());
    } else if (expectation instanceof Expectation.Views views) {
      return Map.entry(value(views.role()), views.views());
    } else if (expectation instanceof Expectation.Mode mode) {
      return Map.entry("mode", mode.mode());
    } else if (expectation instanceof Expectation.Neighbors neighbors) {
      return Map.entry("neighbors", neighbors.neighbors());
    } else if (expectation instanceof Expectation.Forwarding forwarding) {
      return Map.entry("forwarding", forwarding.flows());
    } else if (expectation instanceof Expectation.Forwarder forwarder) {
      return Map.entry("forwarder", forwarder.groups());
    } else if (expectation instanceof Expectation.Drained drained) {
      return Map.entry("drained", drained.routers());
    } else if (expectation instanceof Expectation.Registering registering) {
      return Map.entry("registering", registering.routers());
    } else if (expectation instanceof Expectation.MaxRegisterGap gap) {
      return Map.entry("max-register-gap", gap.bound());
    } else if (expectation instanceof Expectation.MaxGap gap) {
      return Map.entry("max-gap", gap.bound());
    } else if (expectation instanceof Expectation.MinGap gap) {
      return Map.entry("min-gap", gap.bound());
    } else if (expectation instanceof Expectation.MaxOverlap overlap) {
      return Map.entry("max-overlap", overlap.bound());
    } else if (expectation instanceof Expectation.MaxGappedFlows flows) {
      return Map.entry("max-gapped-flows", flows.bound());
    } else if (expectation instanceof Expectation.MaxMoves moves) {
      return Map.entry("max-moves", moves.bound());
    } else if (expectation instanceof Expectation.MaxNeedlessGap gap) {
      return Map.entry("max-needless-gap", gap.bound());
    } else if (expectation instanceof Expectation.MaxWatchedGap gap) {
      return Map.entry("max-watched-gap", gap.bound());
    } else if (expectation instanceof Expectation.MaxAbandoned flows) {
      return Map.entry("max-abandoned", flows.bound());
    } else if (expectation instanceof Expectation.MaxOwnOverlap overlap) {
      return Map.entry("max-own-overlap", overlap.bound());
    } else if (expectation instanceof Expectation.MaxUnnoticed trouble) {
      return Map.entry("max-unnoticed", trouble.bound());
    } else if (expectation instanceof Expectation.MaxHellos hellos) {
      return Map.entry("max-hellos", hellos.bound());
    } else if (expectation instanceof Expectation.MaxAsserts asserts) {
      return Map.entry("max-asserts", asserts.bound());
    } else if (expectation instanceof Expectation.Notices notices) {
      return Map.entry("notices", notices.routers());
    }
    return Map.entry("converged", true);
  }

  /** Prints any value of the model in YAML's flow style. */
  static String value(Object value) {
    if (value instanceof Map<?, ?> map) {
      return join(
          map.entrySet().stream().map(e -> value(e.getKey()) + ": " + value(e.getValue())),
          "{",
          "}");
    } else if (value instanceof Collection<?> items) {
      return join(items.stream().map(ScenarioYaml::value), "[", "]");
    } else if (value instanceof Optional<?> optional) {
      return optional.map(ScenarioYaml::value).orElse("none");
    } else if (value instanceof RouterSettings settings) {
      return value(settings.toMap(true));
    } else if (value instanceof Duration duration) {
      return Durations.print(duration);
    } else if (value instanceof Enum<?> constant) {
      return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    } else if (value instanceof Double share) {
      return BigDecimal.valueOf(share).stripTrailingZeros().toString();
    }
    return text(value.toString());
  }

  private static String join(Stream<String> items, String open, String close) {
    return items.collect(Collectors.joining(", ", open, close));
  }

  private static String text(String text) {
    if (PLAIN.matcher(text).matches()) {
      return text;
    }
    StringBuilder quoted = new StringBuilder("\"");
    for (int c : text.codePoints().toArray()) {
      if (c == '"' || c == '\\') {
        quoted.append('\\').appendCodePoint(c);
      } else if (ESCAPED.matcher(Character.toString(c)).matches()) {
        quoted.append("\\u").append(HexFormat.of().toHexDigits((char) c));
      } else {
        quoted.appendCodePoint(c);
      }
    }
    return quoted.append('"').toString();
  }
}
