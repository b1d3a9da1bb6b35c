package io.pimdr.cli.inspect;

import io.pimdr.cli.inspect.Findings.Kind;
import io.pimdr.codec.Address;
import io.pimdr.codec.BfdControlPacket;
import io.pimdr.codec.BfdControlPacket.Flag;
import io.pimdr.codec.BfdState;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Looks for BFD timeouts, and for neighbours whose kinds of BFD cannot meet. */
final class BfdAudit {
  private static final int DETECTION_TIME_EXPIRED = 1;
  private static final int MAX_CALLS = 65_536;

  /** A session that is down sends once a second, so its peer has had several chances. */
  private static final long PATIENCE_NANOS = 5_000_000_000L;

  private record Call(LanId lan, Address from, Address to) {}

  private final Findings findings;

  /** When each point-to-point session began to go unanswered by a multipoint head. */
  private final Map<Call, Moment> unanswered = new HashMap<>();

  BfdAudit(Findings findings) {
    this.findings = findings;
  }

  void packet(
      LanId id, @Nullable Lan lan, Address from, Address to, BfdControlPacket bfd, Moment at) {
    boolean down = bfd.state() == BfdState.DOWN;
    if (down && bfd.diagnostic() == DETECTION_TIME_EXPIRED) {
      findings.add(Kind.LOST_ROUTER, id, at, from + " reports a BFD timeout to " + to);
    }
    Router sender = lan == null ? null : lan.get(from);
    if (lan == null || sender == null) {
      return;
    }
    sender.lastAlive = at;
    if (bfd.has(Flag.MULTIPOINT)) {
      return;
    }
    Call call = new Call(id, from, to);
    Router peer = lan.get(to);
    unanswered.remove(new Call(id, to, from));
    if (!down || peer == null || !peer.isBfdHead() || sender.isBfdHead()) {
      unanswered.remove(call);
    } else if (unanswered.size() < MAX_CALLS || unanswered.containsKey(call)) {
      Moment since = unanswered.computeIfAbsent(call, unused -> at);
      if (peer.lastAlive.nanos() - since.nanos() > PATIENCE_NANOS) {
        String text =
            ("BFD modes do not match: " + from + " is point-to-point and " + to + " is multipoint,")
                + " so a failure costs the holdtime";
        findings.add(Kind.BFD_MODES, id, since, text);
      }
    }
  }
}
