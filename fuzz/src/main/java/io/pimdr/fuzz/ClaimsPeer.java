package io.pimdr.fuzz;

import io.pimdr.codec.Address;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.PimCodec;
import io.pimdr.codec.internal.ClaimsCodec;
import io.pimdr.codec.internal.ClaimsOption;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * Puts any bytes into a sender's Hello as its claims. A fuzzer would seldom keep the option's
 * length right by itself, or guess the number of the router's last packet.
 */
final class ClaimsPeer {
  static final HelloOption FLAGS =
      new ClaimsOption(false, false, false).encode(ClaimsOption.DEFAULT_TYPE);

  private final WatchedRouter router;
  private int lastPacket;

  ClaimsPeer(WatchedRouter router) {
    this.router = router;
  }

  /**
   * Returns a PIM message. Unless {@code verbatim}, the packet's number counts from the last that
   * was sent here, and its first ack is of the router, which would otherwise read no more, and
   * counts from the router's last packet.
   */
  byte[] hello(Address source, byte[] claims, boolean verbatim) {
    ByteBuffer packet = ByteBuffer.wrap(claims.clone());
    int newest = ClaimsCodec.HEADER_LENGTH + router.family.addressLength();
    if (!verbatim && claims.length >= ClaimsCodec.HEADER_LENGTH) {
      lastPacket += packet.getInt(0);
      packet.putInt(0, lastPacket);
      if (claims[ClaimsCodec.HEADER_LENGTH - 1] != 0 && claims.length >= newest + Integer.BYTES) {
        WatchedRouter.address(router.family, WatchedRouter.SELF)
            .write(packet.array(), ClaimsCodec.HEADER_LENGTH);
        packet.putInt(newest, packet.getInt(newest) + router.lastPacket());
      }
    }
    List<HelloOption> options = new ArrayList<>();
    router.helloOf(source).ifPresent(last -> options.addAll(last.options()));
    HelloOption flags = options.stream().filter(PimCodecRules::isClaims).findFirst().orElse(FLAGS);
    options.removeIf(PimCodecRules::isClaims);
    options.add(ClaimsOption.carrying(flags, packet.array()));
    return PimCodec.encode(Hello.of(router.family, options), source);
  }
}
