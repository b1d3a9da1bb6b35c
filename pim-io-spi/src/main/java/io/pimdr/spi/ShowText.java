package io.pimdr.spi;

import io.pimdr.bfd.BfdSessionStatus;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.BfdState;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.core.PimSnapshot;
import io.pimdr.core.PimSnapshot.PacketCounts;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A router's state as text for a terminal, and the words that {@link ShowJson} shares with it. */
final class ShowText {
  private final StringBuilder out = new StringBuilder();

  private ShowText() {}

  static String of(RouterSnapshot router) {
    ShowText text = new ShowText();
    text.out.append("Router: ").append(router.drainStatus().description()).append('\n');
    RouterSnapshot.Dropped dropped = router.dropped();
    if (dropped.packets() + dropped.dataReports() > 0) {
      text.row(
          "Queues full",
          dropped.packets() + " packets and " + dropped.dataReports() + " data reports dropped");
    }
    router.interfaces().forEach(text::lan);
    return text.out.toString();
  }

  private void lan(RouterSnapshot.Interface lan) {
    PimSnapshot state = lan.state();
    out.append('\n')
        .append(printable(lan.name()))
        .append(lan.family() == AddressFamily.IPV4 ? ", IPv4: " : ", IPv6: ")
        .append(state.operStatus() ? "up, " + state.drainStatus().description() : "down")
        .append('\n');
    row("Addresses", list(addresses(state).stream()));
    if (state.operStatus()) {
      row("Election", election(lan) + ", our priority " + state.drPriority());
      row("DR", router(state.roles().dr(), state));
      row("Backup DR", router(state.roles().bdr(), state));
    }
    if (state.candidates().isPresent()) {
      row("Candidates", list(candidates(state).stream()));
    }
    row("Flows", list(flows(state).entrySet().stream().map(n -> n.getValue() + " " + n.getKey())));
    state.neighbors().forEach(neighbor -> row("Neighbour", neighbor(neighbor)));
    state.bfdSessions().forEach(session -> row("BFD", session(session)));
    PimSnapshot.Statistics counts = state.statistics();
    row("Received", packets(counts.received()));
    row("Sent", packets(counts.sent()));
    counts.discards().forEach((why, count) -> row("Discarded", count + " x " + why.description()));
    counts.problems().forEach((what, count) -> row("Problem", count + " x " + what.description()));
  }

  private void row(String label, String value) {
    out.append("  %-12s %s".formatted(label, value.isEmpty() ? "none" : value)).append('\n');
  }

  private static String router(Optional<Address> address, PimSnapshot state) {
    boolean self = address.equals(state.addresses().map(ours -> ours.primary()));
    return address.map(known -> known + (self ? " (this router)" : "")).orElse("");
  }

  private static String neighbor(PimSnapshot.Neighbor neighbor) {
    OptionalLong priority = neighbor.hello().drPriority();
    return neighbor.address()
        + (priority.isPresent() ? ", priority " + priority.getAsLong() : ", no priority")
        + ", up "
        + clock(neighbor.upTime())
        + neighbor
            .expiration()
            .map(left -> ", expires in " + clock(left))
            .orElse(", never expires");
  }

  private static String session(BfdSessionStatus status) {
    String which =
        switch (status.session().type()) {
          case MULTIPOINT_HEAD -> "our head";
          case MULTIPOINT_TAIL -> "tail of " + status.session().peer();
          case POINT_TO_POINT -> "point-to-point with " + status.session().peer();
        };
    return which
        + ": "
        + word(status.state())
        + millis(", every ", status.negotiatedInterval())
        + millis(", detects in ", status.detectionTime());
  }

  private static String packets(PacketCounts counts) {
    return counts.hello() + " Hello, " + counts.asserts() + " Assert, " + counts.bfd() + " BFD";
  }

  private static String list(Stream<?> items) {
    return items.map(Object::toString).collect(Collectors.joining(", "));
  }

  private static String clock(Duration time) {
    return String.format(
        Locale.ROOT, "%d:%02d:%02d", time.toHours(), time.toMinutesPart(), time.toSecondsPart());
  }

  private static String millis(String label, Duration time) {
    BigDecimal millis = BigDecimal.valueOf(time.toNanos(), 6).stripTrailingZeros();
    return time.isZero() ? "" : label + millis.toPlainString() + " ms";
  }

  // Shared with the JSON.

  static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  static String election(RouterSnapshot.Interface lan) {
    PimSnapshot state = lan.state();
    if (lan.config().passive()) {
      return "passive";
    }
    return state.waiting() ? "waiting" : word(state.roles().mode());
  }

  static List<Address> addresses(PimSnapshot state) {
    List<Address> all = new ArrayList<>();
    state.addresses().ifPresent(ours -> all.add(ours.primary()));
    state.addresses().ifPresent(ours -> all.addAll(ours.secondaries()));
    return all;
  }

  static List<Address> candidates(PimSnapshot state) {
    return state.candidates().map(DrlbList::candidates).orElse(List.of());
  }

  static Map<String, Integer> flows(PimSnapshot state) {
    Map<String, Integer> counts = new LinkedHashMap<>();
    counts.put("tracked", state.flows().tracked());
    counts.put("forwarding", state.flows().forwarding());
    counts.put("standby", state.flows().standby());
    counts.put("releasing", state.flows().releasing());
    counts.put("pending", state.flows().pending());
    counts.put("unconfirmed", state.flows().unconfirmed());
    return counts;
  }

  /** Returns the state of the session that watches a neighbour best. */
  static Optional<BfdState> bfdState(PimSnapshot state, Address neighbor) {
    return state.bfdSessions().stream()
        .filter(status -> status.session().peer().equals(neighbor))
        .map(BfdSessionStatus::state)
        .max(Comparator.naturalOrder());
  }

  /** Writes as a JSON escape each character that could end a line or steer a terminal. */
  static String printable(String text) {
    StringBuilder safe = new StringBuilder();
    text.codePoints()
        .forEach(
            c -> {
              if (c <= Character.MAX_VALUE && isInvisible(c)) {
                safe.append("\\u%04x".formatted(c));
              } else {
                safe.appendCodePoint(c);
              }
            });
    return safe.toString();
  }

  private static boolean isInvisible(int c) {
    return switch (Character.getType(c)) {
      case Character.CONTROL,
          Character.FORMAT,
          Character.SURROGATE,
          Character.LINE_SEPARATOR,
          Character.PARAGRAPH_SEPARATOR ->
          true;
      default -> false;
    };
  }
}
