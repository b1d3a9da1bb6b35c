package io.pimdr.cli.simulate;

import static java.util.Objects.requireNonNull;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.testkit.Action;
import io.pimdr.testkit.RouterSettings;
import io.pimdr.testkit.Scenario;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Follows the routers' addresses through a run, to put names in their place. */
final class Names {
  private static final Pattern ADDRESS =
      Pattern.compile("\\d+(\\.\\d+){3}|[0-9a-f]*(:+[0-9a-f]+)+");

  private final AddressFamily family;
  private final Map<String, RouterSettings> settings = new HashMap<>();
  private final Map<String, String> names = new HashMap<>();

  Names(Scenario scenario) {
    family = scenario.family();
    scenario.routers().forEach(this::configure);
  }

  void follow(Action action) {
    if (action instanceof Action.Configure configure) {
      configure(configure.router(), configure.changes());
    }
  }

  /** An old address keeps its name, as neighbours go on speaking of it for a while. */
  private void configure(String router, RouterSettings changes) {
    RouterSettings now = settings.merge(router, changes, RouterSettings::with);
    names.put(now.addresses().orElseThrow().primary().toString(), router);
    now.toConfig(family)
        .interfaceId()
        .map(
            id ->
                family == AddressFamily.IPV4
                    ? Address.ipv4((int) id.routerId())
                    : Address.ipv6(0, id.routerId()))
        .filter(id -> !id.isZero())
        .ifPresent(id -> names.putIfAbsent(id.toString(), router));
  }

  boolean isLegacy(String router) {
    return requireNonNull(settings.get(router)).isLegacy();
  }

  boolean is(String router, Optional<Address> address) {
    return address.isPresent() && router.equals(names.get(address.get().toString()));
  }

  String replaceIn(String text) {
    return ADDRESS
        .matcher(text)
        .replaceAll(
            match -> Matcher.quoteReplacement(names.getOrDefault(match.group(), match.group())));
  }
}
