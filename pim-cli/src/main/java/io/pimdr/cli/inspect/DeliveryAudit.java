package io.pimdr.cli.inspect;

import io.pimdr.cli.inspect.Findings.Kind;
import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.Claim;
import io.pimdr.codec.internal.ClaimsPacket;
import io.pimdr.codec.internal.ClaimsPacket.Statement;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Looks for flows that their owner does not deliver, in the claims of our routers.
 *
 * <p>An owner withdraws a flow, or another router claims it in the owner's place, in many a sound
 * handover. It is a fault only if that still stands after longer than a join takes. A statement is
 * not repeated once it is acknowledged, so it stands until another replaces it.
 */
final class DeliveryAudit {
  private static final long PATIENCE_NANOS = 5_000_000_000L;
  private static final int MAX_DOUBTS = 100_000;

  private record Key(Lan lan, Flow flow) {}

  private record Said(Address router, long frame) {}

  private static final class Doubt {
    final Moment since;
    @Nullable Said unable;
    @Nullable Said standIn;
    boolean rescued;

    Doubt(Moment since) {
      this.since = since;
    }
  }

  private final Findings findings;

  /** The oldest first. */
  private final Map<Key, Doubt> doubts = new LinkedHashMap<>();

  DeliveryAudit(Findings findings) {
    this.findings = findings;
  }

  void heard(Router sender, Statement statement, Moment at) {
    Key key = new Key(sender.lan, statement.flow());
    Claim claim = statement.claim();
    Doubt doubt = doubts.get(key);
    if (claim != null && claim.role() == Claim.Role.OWNER) {
      doubts.remove(key);
    } else if (claim != null) {
      doubt = open(key, at);
      doubt.standIn = new Said(sender.address, at.frame());
      doubt.rescued = claim.rescue();
    } else if (statement.kind() == ClaimsPacket.Kind.WITHDRAW && sender.lan.mayOwnFlows(sender)) {
      doubt = open(key, at);
      doubt.standIn = isFrom(doubt.standIn, sender) ? null : doubt.standIn;
      doubt.unable = new Said(sender.address, at.frame());
    } else if (doubt != null && statement.kind() == ClaimsPacket.Kind.RELEASE) {
      // If the receivers have left, only the router that delivered may say so.
      if (isFrom(doubt.standIn == null ? doubt.unable : doubt.standIn, sender)) {
        doubts.remove(key);
      }
    } else if (doubt != null && isFrom(doubt.standIn, sender)) {
      doubt.standIn = null;
    }
  }

  private static boolean isFrom(@Nullable Said said, Router router) {
    return said != null && said.router.equals(router.address);
  }

  private Doubt open(Key key, Moment at) {
    Doubt doubt = doubts.get(key);
    if (doubt == null || isFromEarlierDr(key.lan, doubt)) {
      doubts.remove(key);
      doubt = new Doubt(at);
      if (doubts.size() < MAX_DOUBTS) {
        doubts.put(key, doubt);
      }
    }
    return doubt;
  }

  private static boolean isFromEarlierDr(Lan lan, Doubt doubt) {
    return lan.drSince().frame() > doubt.since.frame()
        || lan.drSince().nanos() > doubt.since.nanos();
  }

  /** Judges, and forgets, each doubt that has lasted until now. */
  void advance(long now) {
    while (!doubts.isEmpty()) {
      Map.Entry<Key, Doubt> oldest = doubts.entrySet().iterator().next();
      if (now - oldest.getValue().since.nanos() <= PATIENCE_NANOS) {
        return;
      }
      judge(oldest.getKey(), oldest.getValue());
      doubts.remove(oldest.getKey());
    }
  }

  private void judge(Key key, Doubt doubt) {
    Router unable = stillSaying(key.lan, doubt.unable);
    Router standIn = stillSaying(key.lan, doubt.standIn);
    String text = null;
    if (unable != null && key.lan.mayOwnFlows(unable) && !unable.equals(standIn)) {
      text =
          (unable.address + " says that it cannot deliver, and ")
              + (standIn == null ? "no router says that it" : standIn.address)
              + " delivers in its place";
    } else if (standIn != null && doubt.rescued) { // A mute owner has nothing to say of it.
      text = standIn.address + " delivers in the owner's place, as it saw the LAN lack the packets";
    } else if (standIn != null && key.lan.ownersClaim()) { // Another make's silence says nothing.
      text = standIn.address + " delivers in the place of an owner that has not said that it does";
    }
    if (text != null && !isFromEarlierDr(key.lan, doubt)) {
      findings.add(Kind.DELIVERY, key.lan.id, doubt.since, text, key.flow);
    }
  }

  private static @Nullable Router stillSaying(Lan lan, @Nullable Said said) {
    if (said == null) {
      return null;
    }
    Router router = lan.get(said.router);
    return router == null || router.presumedLost || said.frame < router.claimsFrom ? null : router;
  }
}
