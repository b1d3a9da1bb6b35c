package io.pimdr.codec;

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
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The OptionValue of each Hello option, to and from bytes. */
final class OptionCodec {
  private static final int T_BIT = 0x8000;
  private static final int MASKS = 3;

  private OptionCodec() {}

  static boolean isKnown(int type) {
    return switch (type) {
      case Holdtime.TYPE,
          LanPruneDelay.TYPE,
          DrPriority.TYPE,
          GenerationId.TYPE,
          AddressList.TYPE,
          InterfaceId.TYPE,
          DrlbCapability.TYPE,
          DrlbList.TYPE,
          DrAddress.TYPE,
          BdrAddress.TYPE,
          BfdDiscriminator.TYPE ->
          true;
      default -> false;
    };
  }

  /** Returns null for an unknown type, and for a value that counts as absent. */
  static @Nullable HelloOption decode(
      AddressFamily family, int type, byte[] bytes, int at, int length) {
    return switch (type) {
      case Holdtime.TYPE -> length == 2 ? new Holdtime(Bytes.u16(bytes, at)) : null;
      case LanPruneDelay.TYPE -> length == 4 ? lanPruneDelay(bytes, at) : null;
      case DrPriority.TYPE -> length == 4 ? new DrPriority(Bytes.u32(bytes, at)) : null;
      case GenerationId.TYPE -> length == 4 ? new GenerationId(Bytes.u32(bytes, at)) : null;
      case AddressList.TYPE -> addressList(bytes, at, length);
      case InterfaceId.TYPE ->
          length == 8 ? new InterfaceId(Bytes.u32(bytes, at), Bytes.u32(bytes, at + 4)) : null;
      case DrlbCapability.TYPE -> length == 4 ? new DrlbCapability(Bytes.u8(bytes, at + 3)) : null;
      case DrlbList.TYPE -> drlbList(family, bytes, at, length);
      case DrAddress.TYPE, BdrAddress.TYPE -> roleAddress(family, type, bytes, at, length);
      case BfdDiscriminator.TYPE ->
          length == 4 && Bytes.u32(bytes, at) != 0
              ? new BfdDiscriminator(Bytes.u32(bytes, at))
              : null;
      default -> null;
    };
  }

  static LanPruneDelay lanPruneDelay(byte[] bytes, int at) {
    int first = Bytes.u16(bytes, at);
    return new LanPruneDelay((first & T_BIT) != 0, first & ~T_BIT, Bytes.u16(bytes, at + 2));
  }

  private static @Nullable AddressList addressList(byte[] bytes, int start, int length) {
    if (length == 0) {
      return new AddressList(List.of());
    }
    AddressFamily family = length < 2 ? null : EncodedAddress.family(bytes, start);
    if (family == null || length % EncodedAddress.unicastLength(family) != 0) {
      return null;
    }
    List<Address> addresses = new ArrayList<>();
    for (int at = start; at < start + length; at += EncodedAddress.unicastLength(family)) {
      if (EncodedAddress.family(bytes, at) != family) {
        return null;
      }
      addresses.add(Address.read(family, bytes, at + EncodedAddress.UNICAST_PREFIX));
    }
    return new AddressList(addresses);
  }

  private static @Nullable DrlbList drlbList(
      AddressFamily family, byte[] bytes, int start, int length) {
    int size = family.addressLength();
    if (length % size != 0 || length <= MASKS * size) {
      return null;
    }
    List<Address> all = new ArrayList<>();
    for (int at = start; at < start + length; at += size) {
      all.add(Address.read(family, bytes, at));
    }
    return new DrlbList(all.get(0), all.get(1), all.get(2), all.subList(MASKS, all.size()));
  }

  private static @Nullable HelloOption roleAddress(
      AddressFamily family, int type, byte[] bytes, int at, int length) {
    boolean encoded =
        length == EncodedAddress.unicastLength(family)
            && EncodedAddress.family(bytes, at) == family;
    if (!encoded && length != family.addressLength()) {
      return null;
    }
    Address address = Address.read(family, bytes, at + length - family.addressLength());
    return type == DrAddress.TYPE
        ? new DrAddress(address, encoded)
        : new BdrAddress(address, encoded);
  }

  static byte[] encode(HelloOption option) {
    if (option instanceof Holdtime o) {
      return unsigned(o.seconds(), 2);
    } else if (option instanceof LanPruneDelay o) {
      long first = (o.trackingSupport() ? T_BIT : 0) | o.propagationDelayMillis();
      return unsigned(first << 16 | o.overrideIntervalMillis(), 4);
    } else if (option instanceof DrPriority o) {
      return unsigned(o.priority(), 4);
    } else if (option instanceof GenerationId o) {
      return unsigned(o.id(), 4);
    } else if (option instanceof AddressList o) {
      return addresses(o.addresses(), true);
    } else if (option instanceof InterfaceId o) {
      return unsigned(o.routerId() << 32 | o.localId(), 8);
    } else if (option instanceof DrlbCapability o) {
      return unsigned(o.algorithm(), 4);
    } else if (option instanceof DrlbList o) {
      List<Address> all = new ArrayList<>(List.of(o.groupMask(), o.sourceMask(), o.rpMask()));
      all.addAll(o.candidates());
      return addresses(all, false);
    } else if (option instanceof DrAddress o) {
      return addresses(List.of(o.address()), o.encodedUnicast());
    } else if (option instanceof BdrAddress o) {
      return addresses(List.of(o.address()), o.encodedUnicast());
    } else if (option instanceof BfdDiscriminator o) {
      return unsigned(o.discriminator(), 4);
    } else if (option instanceof PackedAssertCapability) {
      return new byte[0];
    } else if (option instanceof GracefulHandoff) {
      return new byte[2];
    }
    throw new AssertionError(option);
  }

  private static byte[] unsigned(long value, int length) {
    byte[] bytes = new byte[Long.BYTES];
    Bytes.put64(bytes, 0, value);
    return Arrays.copyOfRange(bytes, Long.BYTES - length, Long.BYTES);
  }

  private static byte[] addresses(List<Address> addresses, boolean encodedUnicast) {
    if (addresses.isEmpty()) {
      return new byte[0];
    }
    AddressFamily family = addresses.get(0).family();
    int size = encodedUnicast ? EncodedAddress.unicastLength(family) : family.addressLength();
    byte[] bytes = new byte[size * addresses.size()];
    for (int i = 0; i < addresses.size(); i++) {
      if (encodedUnicast) {
        EncodedAddress.putUnicast(bytes, i * size, addresses.get(i));
      } else {
        addresses.get(i).write(bytes, i * size);
      }
    }
    return bytes;
  }
}
