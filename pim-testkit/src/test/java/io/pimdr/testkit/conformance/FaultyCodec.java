package io.pimdr.testkit.conformance;

import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.DrPriority;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.codec.HelloOption.GenerationId;
import io.pimdr.codec.HelloOption.LanPruneDelay;
import io.pimdr.codec.HelloOption.Opaque;
import java.nio.ByteBuffer;
import java.util.Optional;

/** Option codecs with one fault each, and words from the property that must catch it. */
enum FaultyCodec implements Conformance.OptionCodec {
  MASKS_IN_THE_WRONG_ORDER("DRLB-List"),
  DROPS_THE_T_BIT("LAN Prune Delay"),
  SIGNED_PRIORITY("DR Priority"),
  ACCEPTS_DISCRIMINATOR_ZERO("discriminator 0"),
  REFUSES_RESERVED_BITS("reserved bits"),
  ONLY_THE_SHORT_FORM("Encoded-Unicast"),
  TRUSTS_THE_LENGTH("makes the decoder throw");

  final String property;

  FaultyCodec(String property) {
    this.property = property;
  }

  @Override
  public byte[] encode(HelloOption option) {
    return new Library().encode(twist(option));
  }

  @Override
  public Optional<HelloOption> decode(AddressFamily family, byte[] bytes) {
    int type = bytes[0] == 0 ? bytes[1] : -1;
    if (this == TRUSTS_THE_LENGTH && type == 20) {
      return Optional.of(
          new GenerationId(Integer.toUnsignedLong(ByteBuffer.wrap(bytes).getInt(4))));
    }
    if ((this == REFUSES_RESERVED_BITS && type == 34 && bytes.length == 8 && bytes[4] != 0)
        || (this == ONLY_THE_SHORT_FORM && bytes.length == 6 + family.addressLength())) {
      return Optional.empty();
    }
    Optional<HelloOption> option = new Library().decode(family, bytes).map(this::twist);
    return this == ACCEPTS_DISCRIMINATOR_ZERO && type == 39
        ? option.or(() -> Optional.of(new Opaque(39, new byte[4])))
        : option;
  }

  /** The same both ways, so that no round trip would show it. */
  private HelloOption twist(HelloOption option) {
    if (this == MASKS_IN_THE_WRONG_ORDER && option instanceof DrlbList list) {
      return new DrlbList(list.rpMask(), list.sourceMask(), list.groupMask(), list.candidates());
    } else if (this == DROPS_THE_T_BIT && option instanceof LanPruneDelay delay) {
      return new LanPruneDelay(
          false, delay.propagationDelayMillis(), delay.overrideIntervalMillis());
    } else if (this == SIGNED_PRIORITY && option instanceof DrPriority priority) {
      return new DrPriority(Math.max(0, (int) priority.priority()));
    }
    return option;
  }
}
