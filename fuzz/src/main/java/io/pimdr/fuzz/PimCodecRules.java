package io.pimdr.fuzz;

import static io.pimdr.fuzz.Target.require;
import static io.pimdr.fuzz.Target.requireEqual;

import com.google.common.primitives.Bytes;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Assert;
import io.pimdr.codec.Hello;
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
import io.pimdr.codec.PackedAssert;
import io.pimdr.codec.PimCodec;
import io.pimdr.codec.PimMessage;
import io.pimdr.codec.internal.ClaimsCodec;
import io.pimdr.codec.internal.ClaimsOption;
import io.pimdr.codec.internal.ClaimsPacket;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What must hold of the PIM decoders for any bytes. */
final class PimCodecRules {
  private static final int LONGEST_ASSERT = 50;

  private PimCodecRules() {}

  /** Writes the checksum of RFC 7761 section 4.9, worked out apart from the codec's. */
  static void mendChecksum(Address source, byte[] packet) {
    if (packet.length < 4) {
      return;
    }
    ByteBuffer.wrap(packet).putShort(2, (short) 0);
    byte[] pseudoHeader = new byte[40];
    if (source.family() == AddressFamily.IPV6) {
      source.write(pseudoHeader, 0);
      source.family().allPimRouters().write(pseudoHeader, 16);
      ByteBuffer.wrap(pseudoHeader).putInt(32, packet.length).putInt(36, 103);
    }
    ByteBuffer.wrap(packet).putShort(2, checksum(Bytes.concat(pseudoHeader, packet)));
  }

  static short checksum(byte[] bytes) {
    ByteBuffer words = ByteBuffer.wrap(Arrays.copyOf(bytes, bytes.length + 1));
    int sum = 0;
    while (words.remaining() >= 2) {
      sum += words.getChar();
      sum = (sum & 0xffff) + (sum >> 16);
    }
    return (short) ~sum;
  }

  static PimMessage check(Address source, byte[] packet, boolean mended) {
    PimMessage message = decode(source, packet);
    AddressFamily family = source.family();
    requireEqual(
        message,
        PimCodec.decode(source, family.allPimRouters(), Script.padded(packet), 1, packet.length),
        "the bytes around a packet do not matter");
    if (mended) {
      requireEqual(
          PimCodec.decodeIgnoringChecksum(family, packet, 0, packet.length),
          message,
          "a right checksum passes");
    }
    if (message instanceof Hello hello) {
      require(hello.length() <= packet.length, "a Hello is no larger than its packet", hello);
      requireEqual(hello, decode(source, PimCodec.encode(hello, source)), "a Hello round-trips");
      checkOptions(hello);
      hello.options().stream()
          .filter(PimCodecRules::isClaims)
          .forEach(option -> checkClaims(option, family));
    } else if (message instanceof Assert assertion) {
      requireEqual(
          assertion, decode(source, PimCodec.encode(assertion, source)), "an Assert round-trips");
      assertion
          .flow()
          .ifPresent(
              flow -> requireEqual(assertion.group(), flow.group(), "an Assert names its group"));
    } else if (message instanceof PackedAssert packed) {
      checkPacking(source, packed.asserts(), LONGEST_ASSERT + (packet[2] & 0xff));
    }
    return message;
  }

  static boolean isClaims(HelloOption option) {
    return option.type() == ClaimsOption.DEFAULT_TYPE
        && ClaimsOption.decode(option.value()).isPresent();
  }

  private static void checkClaims(HelloOption option, AddressFamily family) {
    byte[] value = option.value();
    ClaimsOption flags = ClaimsOption.decode(value).orElseThrow();
    HelloOption bare = flags.encode(option.type());
    requireEqual(Optional.of(flags), ClaimsOption.decode(bare.value()), "flags round-trip");
    ClaimsPacket packet = ClaimsCodec.decode(value, family).orElse(null);
    if (packet != null) {
      byte[] again = ClaimsOption.carrying(bare, ClaimsCodec.encode(packet, family)).value();
      requireEqual(Optional.of(packet), ClaimsCodec.decode(again, family), "claims round-trip");
      require(
          ClaimsCodec.decode(Arrays.copyOf(value, value.length - 1), family).isEmpty(),
          "claims that lack their last byte are refused",
          packet);
    }
  }

  private static void checkPacking(Address source, List<Assert> asserts, int maxLength) {
    List<Assert> received = new ArrayList<>();
    for (byte[] packet : PimCodec.encodePacked(asserts, source, maxLength)) {
      require(packet.length <= maxLength, "a packed Assert keeps to its limit", asserts);
      PimMessage message = decode(source, packet);
      received.addAll(
          message instanceof PackedAssert packed ? packed.asserts() : List.of((Assert) message));
    }
    requireEqual(
        asserts.stream().collect(Collectors.groupingBy(Assert::group)),
        received.stream().collect(Collectors.groupingBy(Assert::group)),
        "packing keeps each group's Asserts, in order");
  }

  private static PimMessage decode(Address source, byte[] packet) {
    return PimCodec.decode(source, source.family().allPimRouters(), packet, 0, packet.length);
  }

  private static void checkOptions(Hello hello) {
    List<HelloOption> options = hello.options();
    Hello rebuilt = Hello.of(hello.family(), options);
    requireEqual(options, rebuilt.options(), "options round-trip");
    requireEqual(hello.length(), rebuilt.length(), "options keep their length");
    for (HelloOption option : options) {
      byte[] value = option.value();
      requireEqual(
          option,
          HelloOption.decode(hello.family(), option.type(), Script.padded(value), 1, value.length),
          "an option decodes alone");
    }
    // W3. The accessors search the bytes by themselves, so the list is a second opinion.
    requireEqual(
        List.of(
            all(options, Holdtime.class).mapToInt(Holdtime::seconds).findFirst(),
            all(options, LanPruneDelay.class).findFirst(),
            all(options, DrPriority.class).mapToLong(DrPriority::priority).findFirst(),
            all(options, GenerationId.class).mapToLong(GenerationId::id).findFirst(),
            all(options, AddressList.class).flatMap(list -> list.addresses().stream()).toList(),
            all(options, InterfaceId.class).findFirst(),
            all(options, DrlbCapability.class).findFirst(),
            all(options, DrlbList.class).findFirst(),
            all(options, DrAddress.class).map(DrAddress::address).findFirst(),
            all(options, BdrAddress.class).map(BdrAddress::address).findFirst(),
            all(options, BfdDiscriminator.class)
                .mapToLong(BfdDiscriminator::discriminator)
                .findFirst(),
            options.stream().anyMatch(GracefulHandoff.DEFAULT::matches),
            options.contains(new HelloOption.Opaque(40, new byte[0]))),
        List.of(
            hello.holdtime(),
            hello.lanPruneDelay(),
            hello.drPriority(),
            hello.generationId(),
            hello.secondaryAddresses(),
            hello.interfaceId(),
            hello.drlbCapability(),
            hello.drlbList(),
            hello.drAddress(),
            hello.bdrAddress(),
            hello.bfdDiscriminator(),
            hello.has(GracefulHandoff.DEFAULT),
            hello.packsAsserts()),
        "each accessor gives the first usable option");
  }

  private static <T> Stream<T> all(List<HelloOption> options, Class<T> type) {
    return options.stream().filter(type::isInstance).map(type::cast);
  }

  /** Returns whether the text is an address. */
  static boolean checkAddress(String text) {
    Address address;
    try {
      address = Address.parse(text);
    } catch (IllegalArgumentException refused) {
      require(String.valueOf(refused.getMessage()).contains(text), "a refusal names it", text);
      return false;
    }
    requireEqual(address, Address.parse(address.toString()), "an address round-trips");
    requireEqual(
        text.contains(":"), address.family() == AddressFamily.IPV6, "only IPv6 has colons");
    return true;
  }
}
