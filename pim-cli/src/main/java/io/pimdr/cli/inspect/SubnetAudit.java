package io.pimdr.cli.inspect;

import io.pimdr.cli.capture.Content.Medium;
import io.pimdr.cli.inspect.Findings.Kind;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;

/**
 * Looks for IPv4 routers in different subnets, which ignore each other's Hellos. A Hello has no
 * mask, so this goes by how far apart the addresses are, and by how the routers behave.
 */
final class SubnetAudit {
  private static final int USUAL_PREFIX = 24;
  private static final int SHORTEST_LIKELY_PREFIX = 16;

  private final Findings findings;

  SubnetAudit(Findings findings) {
    this.findings = findings;
  }

  /** Checks two routers that both claim the role. */
  void rivals(Router a, Router b) {
    if (!a.address.sharesPrefix(b.address, USUAL_PREFIX)) {
      report(a, b);
    }
  }

  /** Checks each router against the DR. */
  void check(Router dr) {
    for (Router router : dr.lan.present()) {
      if (!router.advertisement.isWaiting() && !(mayHear(router, dr) && mayHear(dr, router))) {
        report(router, dr);
      }
    }
  }

  private static boolean mayHear(Router listener, Router sender) {
    return isNear(listener.address, sender)
        || listener.hello.secondaryAddresses().stream().anyMatch(own -> isNear(own, sender))
        || names(listener, sender)
        || names(sender, listener);
  }

  private static boolean isNear(Address address, Router router) {
    return address.sharesPrefix(router.address, SHORTEST_LIKELY_PREFIX);
  }

  private static boolean names(Router router, Router other) {
    return router.namedDr().filter(other.address::equals).isPresent()
        || router.hello.bdrAddress().filter(other.address::equals).isPresent();
  }

  private void report(Router a, Router b) {
    Lan lan = a.lan;
    if (lan.id.family() != AddressFamily.IPV4 || lan.medium == Medium.POINT_TO_POINT) {
      return;
    }
    String text =
        (Words.pair(a.address, b.address) + " seem to be in different subnets")
            + (lan.medium == Medium.UNNAMED_LINKS
                ? ", perhaps on different links; tcpdump -i any -y LINUX_SLL2 tells links apart"
                : ", where each may ignore the other and be DR");
    Moment both = a.firstHeard.frame() > b.firstHeard.frame() ? a.firstHeard : b.firstHeard;
    findings.add(Kind.SUBNETS, lan.id, both, text);
  }
}
