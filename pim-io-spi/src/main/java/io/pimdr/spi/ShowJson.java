package io.pimdr.spi;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.bfd.BfdSessionStatus;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.BfdState;
import io.pimdr.codec.DiscardReason;
import io.pimdr.codec.HelloOption.LanPruneDelay;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimSnapshot;
import io.pimdr.core.PimSnapshot.PacketCounts;
import io.pimdr.spi.RouterSnapshot.Interface;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;

/** A router's state as the tree of ietf-pim-base, and of yang/pim-dr.yang for the rest. */
final class ShowJson {
  private static final int NEVER_EXPIRES = 0xffff;

  private ShowJson() {}

  static String of(RouterSnapshot router) {
    Map<String, List<Interface>> links = group(router, Interface::name);
    List<JsonObject> named = new ArrayList<>();
    List<JsonObject> running = new ArrayList<>();
    links.forEach(
        (name, families) -> {
          named.add(link(name, families, router));
          running.add(
              new JsonObject()
                  .put("name", name)
                  .put("address-family", families.stream().map(ShowJson::lan).toList()));
        });
    List<JsonObject> totals = new ArrayList<>();
    group(router, Interface::family)
        .forEach((family, lans) -> totals.add(statistics(family, lans)));

    JsonObject root = new JsonObject();
    root.child("ietf-interfaces:interfaces").put("interface", named);
    JsonObject pim =
        root.child("ietf-routing:routing")
            .child("control-plane-protocols")
            .child("ietf-pim-base:pim");
    pim.put("address-family", totals).child("interfaces").put("interface", running);
    pim.child("pim-dr:router")
        .put("drain-status", ShowText.word(router.drainStatus()))
        .put64("dropped-packets", router.dropped().packets())
        .put64("dropped-data-reports", router.dropped().dataReports());
    return root + "\n";
  }

  private static <K> Map<K, List<Interface>> group(
      RouterSnapshot router, Function<Interface, K> key) {
    return router.interfaces().stream()
        .collect(Collectors.groupingBy(key, LinkedHashMap::new, Collectors.toList()));
  }

  /** ietf-pim-base refers to this entry, so it must exist. It has only its mandatory nodes. */
  private static JsonObject link(String name, List<Interface> families, RouterSnapshot router) {
    boolean up = families.stream().anyMatch(lan -> lan.state().operStatus());
    JsonObject link =
        new JsonObject()
            .put("name", name)
            .put("type", "iana-if-type:other")
            .put("oper-status", up ? "up" : "unknown");
    link.child("statistics").put("discontinuity-time", router.created());
    return link;
  }

  private static JsonObject family(AddressFamily family) {
    return new JsonObject().put("address-family", "ietf-routing:" + ShowText.word(family));
  }

  private static JsonObject statistics(AddressFamily family, List<Interface> lans) {
    List<PimSnapshot.Statistics> all = lans.stream().map(lan -> lan.state().statistics()).toList();
    JsonObject entry = family(family);
    JsonObject statistics = entry.child("statistics");
    statistics
        .child("error")
        .put64(
            "checksum", sum(all, s -> s.discards().getOrDefault(DiscardReason.BAD_CHECKSUM, 0L)));
    statistics.put("received", packets(all, PimSnapshot.Statistics::received));
    statistics.put("sent", packets(all, PimSnapshot.Statistics::sent));
    return entry;
  }

  private static JsonObject packets(
      List<PimSnapshot.Statistics> all, Function<PimSnapshot.Statistics, PacketCounts> way) {
    return new JsonObject()
        .put64("assert", sum(all, s -> way.apply(s).asserts()))
        .put64("hello", sum(all, s -> way.apply(s).hello()));
  }

  private static <T> long sum(List<T> all, ToLongFunction<T> count) {
    return all.stream().mapToLong(count).sum();
  }

  private static JsonObject lan(Interface lan) {
    PimConfig config = lan.config();
    PimSnapshot state = lan.state();
    String ip = ShowText.word(lan.family());
    JsonObject entry = family(lan.family());
    JsonObject bfd = entry.child("bfd").put("enabled", config.bfd().isPresent());
    config.bfd().ifPresent(settings -> putTimers(bfd, settings));
    entry
        .put("dr-priority", config.election().priority())
        .put("hello-interval", seconds(config.helloPeriod()))
        .put("hello-holdtime", config.holdtime() == NEVER_EXPIRES ? "infinity" : config.holdtime())
        .put("override-interval", config.lanPruneDelay().overrideIntervalMillis())
        .put("propagation-delay", config.lanPruneDelay().propagationDelayMillis())
        .put("oper-status", state.operStatus() ? "up" : "down");
    if (state.operStatus()) {
      entry.put("gen-id", state.genId());
    }
    entry.put("hello-expiration", seconds(state.helloExpiration(), "not-set"));
    JsonObject addresses = entry.child(ip).put("address", ShowText.addresses(state));
    state.roles().dr().ifPresent(dr -> addresses.put("dr-address", dr));
    entry
        .child("neighbors")
        .put(ip + "-neighbor", state.neighbors().stream().map(n -> neighbor(n, state)).toList());
    return entry.put("pim-dr:redundancy", redundancy(lan));
  }

  private static void putTimers(JsonObject bfd, BfdConfig settings) {
    bfd.put("local-multiplier", settings.multiplier())
        .put("desired-min-tx-interval", micros(settings.interval()))
        .put("required-min-rx-interval", micros(settings.interval()));
  }

  private static JsonObject neighbor(PimSnapshot.Neighbor neighbor, PimSnapshot state) {
    JsonObject entry = new JsonObject().put("address", neighbor.address());
    ShowText.bfdState(state, neighbor.address())
        .ifPresent(bfd -> entry.put("bfd-state", state(bfd)));
    entry.put("expiration", seconds(neighbor.expiration(), "infinity"));
    neighbor.hello().drPriority().ifPresent(priority -> entry.put("dr-priority", priority));
    neighbor.hello().generationId().ifPresent(id -> entry.put("gen-id", id));
    Optional<LanPruneDelay> delays = neighbor.hello().lanPruneDelay();
    JsonObject option = entry.child("lan-prune-delay").put("present", delays.isPresent());
    delays.ifPresent(
        delay ->
            option
                .put("override-interval", delay.overrideIntervalMillis())
                .put("propagation-delay", delay.propagationDelayMillis())
                .put("t-bit", delay.trackingSupport()));
    return entry.put64("up-time", neighbor.upTime().toMillis() / 10);
  }

  private static JsonObject redundancy(Interface lan) {
    PimSnapshot state = lan.state();
    JsonObject entry = new JsonObject();
    if (state.operStatus()) {
      entry.put("election", ShowText.election(lan));
    }
    entry.put("advertised-priority", state.drPriority());
    state.roles().bdr().ifPresent(bdr -> entry.put("bdr-address", bdr));
    List<Address> candidates = ShowText.candidates(state);
    entry.put("candidate", candidates).put("drain-status", ShowText.word(state.drainStatus()));
    JsonObject flows = entry.child("flows");
    ShowText.flows(state).forEach(flows::put);
    return entry
        .put("bfd-session", state.bfdSessions().stream().map(ShowJson::session).toList())
        .put("discard", counters(state.statistics().discards()))
        .put("problem", counters(state.statistics().problems()));
  }

  private static JsonObject session(BfdSessionStatus status) {
    return new JsonObject()
        .put("local-discriminator", status.session().localDiscriminator())
        .put("type", ShowText.word(status.session().type()))
        .put("peer", status.session().peer())
        .put("state", state(status.state()))
        .put64("interval", micros(status.negotiatedInterval()))
        .put64("detection-time", micros(status.detectionTime()));
  }

  private static List<JsonObject> counters(Map<? extends Enum<?>, Long> counts) {
    List<JsonObject> entries = new ArrayList<>();
    counts.forEach(
        (kind, count) ->
            entries.add(new JsonObject().put("name", ShowText.word(kind)).put64("count", count)));
    return entries;
  }

  private static String state(BfdState state) {
    return state == BfdState.ADMIN_DOWN ? "adminDown" : ShowText.word(state);
  }

  private static long micros(Duration time) {
    return time.toNanos() / 1000;
  }

  private static Object seconds(Optional<Duration> time, String absent) {
    return time.isPresent() ? seconds(time.get()) : absent;
  }

  /** Rounds up, as the type timer-value-seconds16 has neither fractions nor a 0. */
  private static long seconds(Duration time) {
    return Math.min(0xffff, Math.max(1, time.plusNanos(999_999_999).toSeconds()));
  }
}
