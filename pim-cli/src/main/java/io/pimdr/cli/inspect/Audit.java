package io.pimdr.cli.inspect;

import io.pimdr.cli.capture.Content.Packet;
import io.pimdr.cli.inspect.Findings.Kind;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.DiscardReason;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.codec.HelloOption.Opaque;
import io.pimdr.drlb.DrlbRouter;
import io.pimdr.election.ElectionMode;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Looks for faults in packets and in the election, while allowing for the moments that routers need
 * to agree.
 */
final class Audit {
  /** A Hello this soon after another may have crossed it on the wire. */
  private static final long CROSSING_NANOS = 100_000_000;

  private final Findings findings;
  private final SubnetAudit subnets;

  Audit(Findings findings) {
    this.findings = findings;
    this.subnets = new SubnetAudit(findings);
  }

  /** Checks a message by itself, and returns whether a router would act on it. */
  boolean accept(Message message, LanId lan, Moment at) {
    Packet packet = message.packet();
    String fault = fault(message);
    if (fault != null) {
      findings.add(
          message.badChecksum() ? Kind.BAD_CHECKSUM : Kind.BAD_PACKET,
          lan,
          at,
          message.type().noun + " from " + packet.source() + " ignored: " + fault);
    }
    return fault == null;
  }

  private static @Nullable String fault(Message message) {
    Address source = message.packet().source();
    if (message.badChecksum()) {
      return "bad checksum";
    } else if (message.error() != null || message.type() == Message.Type.BFD) {
      return message.error();
    } else if (!message.packet().destination().equals(source.family().allPimRouters())) {
      return DiscardReason.BAD_DESTINATION.description();
    } else if (source.family() == AddressFamily.IPV6 && !source.isLinkLocal()) {
      return "its source is not link-local";
    }
    return source.isZero() || source.isMulticast() ? "its source is not unicast" : null;
  }

  /** Checks a LAN after a Hello that said something new. */
  void changed(Router sender) {
    Lan lan = sender.lan;
    List<Router> present = lan.present();
    boolean anySticky = present.stream().anyMatch(router -> !router.isLegacy());
    boolean anyPriority = present.stream().anyMatch(r -> r.advertisement.priority().isPresent());
    for (Router router : present) {
      // Say it once for each change of the culprit, not of everybody else.
      Moment at = router.lastChanged;
      if (anySticky && router.isLegacy()) {
        String text = " is a legacy router (no option 37), forcing fallback to RFC 7761's election";
        findings.add(Kind.FALLBACK, lan.id, at, router.address + text);
      }
      if (anyPriority && router.advertisement.priority().isEmpty()) {
        String text = " sends no DR priority, so all priorities are ignored";
        findings.add(Kind.NO_PRIORITY, lan.id, at, router.address + text);
      }
    }
    if (sender.isUplinkDown()) {
      report(Kind.DELIVERY, sender, " says that it cannot deliver: its uplink is down");
    }
    for (HelloOption option : sender.hello.options()) {
      if (option instanceof Opaque opaque && opaque.hasKnownType()) {
        report(Kind.BAD_PACKET, sender, " sends an unusable option " + option.type());
      }
    }
  }

  /**
   * Checks a LAN after a Hello of the election. The sender's last one, if any, was in {@code
   * previousFrame}.
   */
  void heard(Router sender, long previousFrame) {
    Lan lan = sender.lan;
    long settled = sender.lastHeard.nanos() - CROSSING_NANOS;
    boolean repeated = sender.lastChanged.nanos() < settled;
    boolean isDr = lan.roles().isDr(sender.address);
    Address named = sender.namedDr().orElse(null);
    if (sender.claimsDr()) {
      claimants(sender, repeated ? previousFrame : Long.MAX_VALUE);
    } else if (repeated
        && lan.drSince().nanos() < settled
        && named != null
        && !lan.roles().isDr(named)) {
      report(Kind.DISAGREEMENT, sender, " keeps naming " + named + " as DR, against the election");
    }
    if (isDr) {
      candidates(sender, settled);
    } else if (sender.hello.drlbList().isPresent()) {
      report(Kind.LOAD_BALANCING, sender, " sends a candidate list, but is not the DR");
    }
  }

  /** Checks how the capture leaves a LAN. */
  void ended(Lan lan) {
    lan.dr().ifPresent(dr -> candidates(dr, Long.MAX_VALUE));
    lan.dr().ifPresent(subnets::check);
  }

  /**
   * When the role passes in good order, the old DR's last Hello still claims it. That is a conflict
   * only if it should have kept the role, or if both go on claiming.
   */
  private void claimants(Router sender, long claimingSinceFrame) {
    boolean sticky = sender.lan.roles().mode() == ElectionMode.STICKY;
    for (Router other : sender.lan.routers()) {
      if (other.claimsDr()
          && !other.equals(sender)
          && !other.presumedLost
          && ((sticky && other.isWilling() == sender.isWilling())
              || other.lastAdvertised > claimingSinceFrame)) {
        String text =
            "two claimants: " + Words.pair(sender.address, other.address) + " both claim DR";
        findings.add(Kind.TWO_CLAIMANTS, sender.lan.id, sender.lastHeard, text);
        subnets.rivals(sender, other);
        return;
      }
    }
  }

  /** Finds those left off the DR's list, among the routers that last changed by the given time. */
  private void candidates(Router dr, long changedBy) {
    DrlbList list = dr.hello.drlbList().orElse(null);
    if (list == null) {
      return;
    }
    Set<Address> listed = new TreeSet<>(list.candidates());
    Map<Address, Address> holders = new TreeMap<>();
    for (Router router : dr.lan.present()) {
      Address name = router.drlb.candidateAddress();
      Address twin = holders.putIfAbsent(name, router.address);
      Moment at =
          dr.lastHeard.frame() > router.lastChanged.frame() ? dr.lastHeard : router.lastChanged;
      if (twin != null) {
        String text = twin + " and " + router.address + " share the candidate address " + name;
        findings.add(Kind.LOAD_BALANCING, dr.lan.id, at, text);
      }
      router.wasListed |= listed.contains(name);
      if (!listed.contains(name)
          && !router.advertisement.isWaiting()
          && router.isWilling()
          && router.lastChanged.nanos() <= changedBy) {
        String text =
            router.address + " is left off the candidate list: " + whyUnlisted(router, dr);
        findings.add(Kind.LOAD_BALANCING, dr.lan.id, at, text);
      }
    }
  }

  private static String whyUnlisted(Router router, Router dr) {
    DrlbRouter own = router.drlb;
    if (own.algorithm().isEmpty()) {
      return "it does not offer load balancing (option 34)";
    } else if (!own.algorithm().equals(dr.drlb.algorithm())) {
      return "its hash algorithm, " + own.algorithm().getAsInt() + ", is not the DR's";
    } else if (!own.priority().equals(dr.drlb.priority())) {
      return ("its priority is " + Words.number(own.priority()))
          + (" and the DR's is " + Words.number(dr.drlb.priority()));
    } else if (router.wasListed && router.lastHeard.frame() < dr.lastChanged.frame()) {
      return "it has sent no Hello since it was dropped, so it may have failed";
    } else if (router.lastChanged.frame() > dr.lastHeard.frame()) {
      return "the capture ends before the DR's next Hello";
    }
    return "it is eligible, so check the DR's policy, list limit and MTU";
  }

  private void report(Kind kind, Router router, String predicate) {
    findings.add(kind, router.lan.id, router.lastHeard, router.address + predicate);
  }
}
