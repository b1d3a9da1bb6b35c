package io.pimdr.testkit.cases;

import com.google.common.primitives.Bytes;
import com.google.common.primitives.Ints;
import com.google.common.primitives.Shorts;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.HelloOption;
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
import java.util.List;
import java.util.function.Function;

/** Random options, each with its bytes as the specification draws them. Uses no codec of ours. */
public final class OptionFigures {
  /** An option, and its value on the wire. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  public record Figure(HelloOption option, int type, byte[] value) {
    public byte[] bytes() {
      return tlv(type, value);
    }
  }

  private OptionFigures() {}

  public static byte[] tlv(int type, byte[] value) {
    return Bytes.concat(u16(type), u16(value.length), value);
  }

  public static Figure holdtime(Dice dice) {
    int seconds = (int) dice.unsigned(16);
    return new Figure(new Holdtime(seconds), 1, u16(seconds));
  }

  public static Figure lanPruneDelay(Dice dice) {
    boolean tracking = dice.oneIn(2);
    int delay = (int) dice.unsigned(15);
    int override = (int) dice.unsigned(16);
    byte[] value = Bytes.concat(u16((tracking ? 0x8000 : 0) + delay), u16(override));
    return new Figure(new LanPruneDelay(tracking, delay, override), 2, value);
  }

  public static Figure priority(Dice dice) {
    long priority = dice.unsigned(32);
    return new Figure(new DrPriority(priority), 19, u32(priority));
  }

  public static Figure generationId(Dice dice) {
    long id = dice.unsigned(32);
    return new Figure(new GenerationId(id), 20, u32(id));
  }

  public static Figure addressList(Dice dice) {
    List<Address> addresses = dice.several(1, 4, dice::unicast);
    return new Figure(
        new AddressList(addresses), 24, each(addresses, OptionFigures::encodedUnicast));
  }

  public static Figure interfaceId(Dice dice) {
    long routerId = dice.unsigned(32);
    long localId = dice.nonZero();
    return new Figure(
        new InterfaceId(routerId, localId), 31, Bytes.concat(u32(routerId), u32(localId)));
  }

  public static Figure drlbCapability(Dice dice) {
    int algorithm = (int) dice.unsigned(8);
    return new Figure(new DrlbCapability(algorithm), 34, u32(algorithm));
  }

  public static Figure drlbList(Dice dice) {
    Address group = dice.mask();
    Address source = dice.mask();
    Address rp = dice.mask();
    List<Address> candidates = dice.hosts(dice.between(1, 5));
    byte[] value =
        Bytes.concat(raw(group), raw(source), raw(rp), each(candidates, OptionFigures::raw));
    return new Figure(new DrlbList(group, source, rp, candidates), 35, value);
  }

  /** Option 37 or 38. */
  public static Figure role(Dice dice, boolean encoded) {
    Address address = dice.oneIn(4) ? dice.family().zero() : dice.hosts(1).get(0);
    byte[] value = encoded ? encodedUnicast(address) : raw(address);
    return dice.oneIn(2)
        ? new Figure(new DrAddress(address, encoded), 37, value)
        : new Figure(new BdrAddress(address, encoded), 38, value);
  }

  public static Figure bfdDiscriminator(Dice dice) {
    long discriminator = dice.nonZero();
    return new Figure(new BfdDiscriminator(discriminator), 39, u32(discriminator));
  }

  public static Figure handoff() {
    return new Figure(GracefulHandoff.DEFAULT, 65100, u16(0));
  }

  public static byte[] u16(int value) {
    return Shorts.toByteArray((short) value);
  }

  public static byte[] u32(long value) {
    return Ints.toByteArray((int) value);
  }

  public static byte[] raw(Address address) {
    return address.toInetAddress().getAddress();
  }

  /** RFC 7761 section 4.9.1: IANA's number for the family, encoding type 0, and the address. */
  public static byte[] encodedUnicast(Address address) {
    byte family = (byte) (address.family() == AddressFamily.IPV4 ? 1 : 2);
    return Bytes.concat(new byte[] {family, 0}, raw(address));
  }

  private static byte[] each(List<Address> addresses, Function<Address, byte[]> encoding) {
    return Bytes.concat(addresses.stream().map(encoding).toArray(byte[][]::new));
  }
}
