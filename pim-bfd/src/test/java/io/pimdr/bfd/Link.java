package io.pimdr.bfd;

import static io.pimdr.bfd.Rig.OTHER;
import static io.pimdr.bfd.Rig.PEER;
import static io.pimdr.codec.BfdState.UP;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.Address;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Predicate;

/** Two engines on a link with no delay. {@code a} is at OTHER and {@code b} at PEER. */
final class Link {
  final Rig a;
  final Rig b;
  Predicate<Rig> losesPacketFrom = sender -> false;

  private int fromA;
  private int fromB;

  Link(BfdConfig first, BfdConfig second, long seed) {
    a = new Rig(first, new SplittableRandom(seed));
    b = new Rig(second, new SplittableRandom(~seed));
  }

  /** Opens a point-to-point session, and a tail of the other's head at each end. */
  Link withEverySession() {
    a.engine.openTail(a.now(), PEER, b.engine.startHead(b.now()));
    b.engine.openTail(b.now(), OTHER, a.engine.startHead(a.now()));
    return withPointToPoint();
  }

  Link withPointToPoint() {
    a.engine.openPointToPoint(a.now(), PEER);
    b.engine.openPointToPoint(b.now(), OTHER);
    return this;
  }

  void run(long nanos) {
    long end = a.time + nanos;
    do {
      deliver();
      long step = Math.max(0, Math.min(end, Math.min(a.deadline(), b.deadline())) - a.time);
      a.run(step);
      b.run(step);
    } while (a.time < end);
    deliver();
  }

  void deliver() {
    while (fromA < a.sent.size() || fromB < b.sent.size()) {
      if (fromA < a.sent.size()) {
        carry(a, fromA++, OTHER, b);
      }
      if (fromB < b.sent.size()) {
        carry(b, fromB++, PEER, a);
      }
    }
  }

  private void carry(Rig from, int index, Address source, Rig to) {
    if (!losesPacketFrom.test(from)) {
      to.receive(source, 255, HexFormat.of().parseHex(from.sent.get(index).hex()));
    }
  }

  void assertUpWithNoFailure() {
    for (Rig rig : List.of(a, b)) {
      assertThat(rig.failedAt).isEmpty();
      assertThat(rig.engine.sessions()).extracting(BfdSessionStatus::state).containsOnly(UP);
    }
  }
}
