package io.pimdr.cli.inspect;

import io.pimdr.codec.Address;
import io.pimdr.codec.HelloOption.GracefulHandoff;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.internal.ClaimsOption;
import io.pimdr.election.Advertisement;
import io.pimdr.election.ElectionMode;
import io.pimdr.election.Roles;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.Collectors;

/** How the report words roles and their reasons. */
final class Words {
  private static final int MAX_NAMED = 8;

  private Words() {}

  /** Such as "DR 192.0.2.2 (highest priority, 5; RFC 7761 election), BDR 192.0.2.1". */
  static String roles(Lan lan) {
    Roles roles = lan.roles();
    if (roles.dr().isEmpty()) {
      return lan.present().isEmpty() ? "no DR (no router is left)" : "no DR (all are waiting)";
    }
    String election = roles.mode() == ElectionMode.STICKY ? "sticky" : "RFC 7761";
    return ("DR " + roles.dr().get() + " (" + basis(lan) + "; " + election + " election)")
        + roles.bdr().map(bdr -> ", BDR " + bdr).orElse("");
  }

  private static String basis(Lan lan) {
    Router dr = lan.dr().orElse(null);
    boolean sticky = lan.roles().mode() == ElectionMode.STICKY;
    if (dr == null) {
      return "named by another, not yet heard";
    }
    List<Router> rivals = lan.present().stream().filter(router -> !router.equals(dr)).toList();
    if (sticky && dr.advertisement.isWaiting()) {
      return "named by another while it waits";
    } else if (sticky && dr.claimsDr()) {
      return rivals.stream().anyMatch(Router::claimsDr) ? "best claimant" : "claims the role";
    } else if (sticky) {
      return "best settled router";
    } else if (rivals.isEmpty()) {
      return "the only router";
    }
    OptionalLong priority = dr.advertisement.priority();
    if (priority.isEmpty() || rivals.stream().anyMatch(r -> r.advertisement.priority().isEmpty())) {
      return "highest address, as not all send a priority";
    }
    return rivals.stream().anyMatch(rival -> rival.advertisement.priority().equals(priority))
        ? "highest address at priority " + priority.getAsLong()
        : "highest priority, " + priority.getAsLong();
  }

  /** What a router has done between two of its Hellos, as far as the election cares. */
  static String change(Advertisement before, Router router) {
    Advertisement now = router.advertisement;
    if (router.hasRestartedSince(before)) {
      return "restarted";
    } else if (!now.priority().equals(before.priority())) {
      return ("changed priority from "
              + number(before.priority())
              + " to "
              + number(now.priority()))
          + (router.hello.has(GracefulHandoff.DEFAULT) ? " to drain" : "")
          + (router.isUplinkDown() ? ", with its uplink down" : "");
    } else if (now.drAddress().equals(before.drAddress())) {
      return "is heard again";
    } else if (router.isLegacy()) {
      return "stopped sending option 37";
    } else if (now.isWaiting()) {
      return "began to wait";
    } else if (now.claimsDr()) {
      return "claimed the role";
    }
    return before.isWaiting() ? "ended its wait" : "now names DR " + now.drAddress().orElseThrow();
  }

  /** What a router's last Hello says. */
  static String standing(Router router) {
    List<String> facts = new ArrayList<>();
    facts.add("priority " + number(router.advertisement.priority()));
    facts.add(
        "holdtime "
            + (router.holdtime() == Holdtime.FOREVER ? "endless" : router.holdtime() + " s"));
    if (router.isLegacy()) {
      facts.add("RFC 7761 election only");
    } else if (router.claimsDr()) {
      facts.add("claims DR");
    } else {
      facts.add(router.namedDr().map(dr -> "names " + dr).orElse("waiting"));
    }
    router.drlb.algorithm().ifPresent(algorithm -> facts.add("hash algorithm " + algorithm));
    if (router.isBfdHead()) {
      facts.add("BFD head");
    }
    ClaimsOption flags = router.claimsFlags;
    if (flags != null) {
      facts.add("makes claims");
      if (flags.hostAsserts()) {
        facts.add("host asserts");
      }
      if (flags.servesWhileWaiting()) {
        facts.add("serves while waiting");
      }
      if (flags.uplinkDown()) {
        facts.add("uplink down");
      }
    } else if (router.isOldRelease) {
      facts.add("pim-dr 0.2.0 (no claims)");
    }
    if (router.hello.has(GracefulHandoff.DEFAULT)) {
      facts.add("draining");
    }
    if (router.presumedLost) {
      facts.add("presumed lost");
    }
    return String.join(", ", facts);
  }

  /** Two addresses, the lower first, so that a finding reads the same from either side. */
  static String pair(Address a, Address b) {
    return a.compareTo(b) < 0 ? a + " and " + b : b + " and " + a;
  }

  static String list(List<Address> addresses) {
    int more = addresses.size() - MAX_NAMED;
    return addresses.stream()
        .limit(MAX_NAMED)
        .map(Address::toString)
        .collect(Collectors.joining(", ", "", more > 0 ? " and " + more + " more" : ""));
  }

  static String number(OptionalLong value) {
    return value.isPresent() ? Long.toString(value.getAsLong()) : "none";
  }

  static String count(long count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }
}
