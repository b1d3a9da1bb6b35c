package io.pimdr.codec;

import static com.google.common.base.Preconditions.checkArgument;

import io.pimdr.codec.HelloOption.AddressList;
import io.pimdr.codec.HelloOption.BdrAddress;
import io.pimdr.codec.HelloOption.BfdDiscriminator;
import io.pimdr.codec.HelloOption.DrAddress;
import io.pimdr.codec.HelloOption.DrPriority;
import io.pimdr.codec.HelloOption.DrlbCapability;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.codec.HelloOption.GenerationId;
import io.pimdr.codec.HelloOption.GracefulHandoff;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.HelloOption.InterfaceId;
import io.pimdr.codec.HelloOption.LanPruneDelay;
import io.pimdr.codec.HelloOption.PackedAssertCapability;
import io.pimdr.codec.internal.Bytes;
import io.pimdr.codec.internal.Check;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * A Hello message (RFC 7761 section 4.9.2): its options, in order.
 *
 * <p>The typed accessors say what a receiver must act on. An option with an unusable value counts
 * as absent; of a repeated option the first usable one stands, but Address Lists add up. A Hello
 * keeps its options as bytes, so it holds no more memory than it took on the wire.
 */
public final class Hello implements PimMessage {
  private static final int TLV_HEADER = 4;
  private static final int ABSENT = -1;

  private final AddressFamily family;
  private final byte[] tlvs;

  // Where in tlvs the value of each option is that nearly every Hello has, or ABSENT.
  private final int holdtimeAt;
  private final int lanPruneDelayAt;
  private final int drPriorityAt;
  private final int generationIdAt;

  private Hello(
      AddressFamily family,
      byte[] tlvs,
      int holdtimeAt,
      int lanPruneDelayAt,
      int drPriorityAt,
      int generationIdAt) {
    this.family = family;
    this.tlvs = tlvs;
    this.holdtimeAt = holdtimeAt;
    this.lanPruneDelayAt = lanPruneDelayAt;
    this.drPriorityAt = drPriorityAt;
    this.generationIdAt = generationIdAt;
  }

  /**
   * {@return a Hello with these options, in this order} Put option 39 last: a receiver that finds
   * it malformed reads no further.
   *
   * @throws IllegalArgumentException if a receiver would not read the options as given
   */
  public static Hello of(AddressFamily family, List<? extends HelloOption> options) {
    List<byte[]> values = new ArrayList<>();
    long length = 0;
    for (HelloOption option : options) {
      checkFamily(option, family);
      byte[] value = option.value();
      checkArgument(
          !endsProcessing(option.type(), value.length) || values.size() == options.size() - 1,
          "%s hides the options after it; it must come last",
          option);
      values.add(value);
      length += TLV_HEADER + value.length;
    }
    Check.range("Hello length", PimCodec.HEADER_LENGTH + length, 0, 0xffff);
    byte[] tlvs = new byte[(int) length];
    int at = 0;
    for (int i = 0; i < values.size(); i++) {
      byte[] value = values.get(i);
      Bytes.put16(tlvs, at, options.get(i).type());
      Bytes.put16(tlvs, at + 2, value.length);
      System.arraycopy(value, 0, tlvs, at + TLV_HEADER, value.length);
      at += TLV_HEADER + value.length;
    }
    return (Hello) decode(family, tlvs, 0, tlvs.length);
  }

  private static void checkFamily(HelloOption option, AddressFamily family) {
    if (option instanceof DrAddress o) {
      Check.family("DR address", o.address(), family);
    } else if (option instanceof BdrAddress o) {
      Check.family("BDR address", o.address(), family);
    } else if (option instanceof DrlbList o) {
      Check.family("groupMask", o.groupMask(), family);
    }
  }

  static PimMessage decode(AddressFamily family, byte[] bytes, int start, int end) {
    int holdtimeAt = ABSENT;
    int lanPruneDelayAt = ABSENT;
    int drPriorityAt = ABSENT;
    int generationIdAt = ABSENT;
    int at = start;
    while (at < end) {
      if (end - at < TLV_HEADER) {
        return new Malformed(DiscardReason.OPTION_OVERRUN);
      }
      int header = (int) Bytes.u32(bytes, at);
      int type = header >>> 16;
      int length = header & 0xffff;
      at += TLV_HEADER;
      if (end - at < length) {
        return new Malformed(DiscardReason.OPTION_OVERRUN);
      }
      if (type == Holdtime.TYPE && length == 2 && holdtimeAt == ABSENT) {
        holdtimeAt = at - start;
      } else if (type == LanPruneDelay.TYPE && length == 4 && lanPruneDelayAt == ABSENT) {
        lanPruneDelayAt = at - start;
      } else if (type == DrPriority.TYPE && length == 4 && drPriorityAt == ABSENT) {
        drPriorityAt = at - start;
      } else if (type == GenerationId.TYPE && length == 4 && generationIdAt == ABSENT) {
        generationIdAt = at - start;
      }
      at += length;
      if (endsProcessing(type, length)) {
        break;
      }
    }
    byte[] tlvs = Arrays.copyOfRange(bytes, start, at);
    return new Hello(family, tlvs, holdtimeAt, lanPruneDelayAt, drPriorityAt, generationIdAt);
  }

  /** RFC 9186 section 2: option 39 of the wrong length is the last one read. */
  private static boolean endsProcessing(int type, int length) {
    return type == BfdDiscriminator.TYPE && length != 4;
  }

  void writeOptions(byte[] bytes, int offset) {
    System.arraycopy(tlvs, 0, bytes, offset, tlvs.length);
  }

  /** {@return the family of the IP packet that carries this Hello} */
  public AddressFamily family() {
    return family;
  }

  /** {@return the encoded length, PIM header included} */
  public int length() {
    return PimCodec.HEADER_LENGTH + tlvs.length;
  }

  /** {@return every option in wire order, with repeated, unknown and unusable ones} */
  public List<HelloOption> options() {
    List<HelloOption> options = new ArrayList<>();
    for (int at = 0; at < tlvs.length; at = next(at)) {
      options.add(HelloOption.decode(family, typeAt(at), tlvs, at + TLV_HEADER, lengthAt(at)));
    }
    return List.copyOf(options);
  }

  /** {@return option 1, in seconds} */
  public OptionalInt holdtime() {
    return holdtimeAt == ABSENT ? OptionalInt.empty() : OptionalInt.of(Bytes.u16(tlvs, holdtimeAt));
  }

  /** {@return option 2} */
  public Optional<LanPruneDelay> lanPruneDelay() {
    return lanPruneDelayAt == ABSENT
        ? Optional.empty()
        : Optional.of(OptionCodec.lanPruneDelay(tlvs, lanPruneDelayAt));
  }

  /** {@return option 19} */
  public OptionalLong drPriority() {
    return unsigned(drPriorityAt);
  }

  /** {@return option 20} */
  public OptionalLong generationId() {
    return unsigned(generationIdAt);
  }

  /** {@return the addresses of every option 24} */
  public List<Address> secondaryAddresses() {
    List<Address> addresses = new ArrayList<>();
    for (int at = 0; at < tlvs.length; at = next(at)) {
      if (decodeIf(AddressList.TYPE, at) instanceof AddressList list) {
        addresses.addAll(list.addresses());
      }
    }
    return List.copyOf(addresses);
  }

  /** {@return option 31} */
  public Optional<InterfaceId> interfaceId() {
    return first(InterfaceId.TYPE).map(InterfaceId.class::cast);
  }

  /** {@return option 34} */
  public Optional<DrlbCapability> drlbCapability() {
    return first(DrlbCapability.TYPE).map(DrlbCapability.class::cast);
  }

  /** {@return option 35} */
  public Optional<DrlbList> drlbList() {
    return first(DrlbList.TYPE).map(DrlbList.class::cast);
  }

  /** {@return option 37, which is the zero address while the sender waits} */
  public Optional<Address> drAddress() {
    return first(DrAddress.TYPE).map(option -> ((DrAddress) option).address());
  }

  /** {@return option 38, which may be the zero address} */
  public Optional<Address> bdrAddress() {
    return first(BdrAddress.TYPE).map(option -> ((BdrAddress) option).address());
  }

  /** {@return option 39} */
  public OptionalLong bfdDiscriminator() {
    return first(BfdDiscriminator.TYPE).orElse(null) instanceof BfdDiscriminator option
        ? OptionalLong.of(option.discriminator())
        : OptionalLong.empty();
  }

  /** {@return whether this Hello carries option 40, so that its sender can read packed Asserts} */
  public boolean packsAsserts() {
    return has(PackedAssertCapability.TYPE, 0);
  }

  /** {@return whether this Hello carries the handoff option} */
  public boolean has(GracefulHandoff handoff) {
    return has(handoff.type(), 2) || has(handoff.type(), 0);
  }

  private boolean has(int type, int length) {
    for (int at = 0; at < tlvs.length; at = next(at)) {
      if (typeAt(at) == type && lengthAt(at) == length) {
        return true;
      }
    }
    return false;
  }

  private OptionalLong unsigned(int at) {
    return at == ABSENT ? OptionalLong.empty() : OptionalLong.of(Bytes.u32(tlvs, at));
  }

  private Optional<HelloOption> first(int type) {
    for (int at = 0; at < tlvs.length; at = next(at)) {
      HelloOption option = decodeIf(type, at);
      if (option != null) {
        return Optional.of(option);
      }
    }
    return Optional.empty();
  }

  private @Nullable HelloOption decodeIf(int type, int at) {
    return typeAt(at) == type
        ? OptionCodec.decode(family, type, tlvs, at + TLV_HEADER, lengthAt(at))
        : null;
  }

  private int typeAt(int at) {
    return Bytes.u16(tlvs, at);
  }

  private int lengthAt(int at) {
    return Bytes.u16(tlvs, at + 2);
  }

  private int next(int at) {
    return at + TLV_HEADER + lengthAt(at);
  }

  @Override
  public boolean equals(@Nullable Object o) {
    return o instanceof Hello other && family == other.family && Arrays.equals(tlvs, other.tlvs);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(tlvs);
  }

  @Override
  public String toString() {
    return "Hello" + options();
  }
}
