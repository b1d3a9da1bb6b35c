package io.pimdr.codec;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import io.pimdr.codec.internal.Check;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One option of a Hello (RFC 7761 section 4.9.2).
 *
 * <p>A host with its own Hello parser uses options alone: {@link #decode} takes the type and value
 * of one TLV, and {@link #type()} and {@link #value()} give them back.
 */
public sealed interface HelloOption {
  /** {@return the OptionType} */
  int type();

  /** {@return a new array with the OptionValue} */
  default byte[] value() {
    return OptionCodec.encode(this);
  }

  /**
   * {@return the option with this type and value, in a Hello of this family} An unknown type, or a
   * value that its type does not allow, gives {@link Opaque}. So do the two options that are a
   * host's to read if it wishes: see {@link GracefulHandoff#matches} and {@link
   * PackedAssertCapability}.
   */
  static HelloOption decode(AddressFamily family, int type, byte[] bytes, int offset, int length) {
    Objects.checkFromIndexSize(offset, length, bytes.length);
    HelloOption option = OptionCodec.decode(family, type, bytes, offset, length);
    return option != null
        ? option
        : new Opaque(type, Arrays.copyOfRange(bytes, offset, offset + length));
  }

  /**
   * Option 1: how long to keep the sender as a neighbour.
   *
   * @param seconds 0 to say goodbye, {@link #FOREVER} never to time out
   */
  record Holdtime(int seconds) implements HelloOption {
    /** The OptionType. */
    public static final int TYPE = 1;

    /** The holdtime that never ends. */
    public static final int FOREVER = 0xffff;

    /** Checks the range. */
    public Holdtime {
      Check.range("holdtime", seconds, 0, FOREVER);
    }

    @Override
    public int type() {
      return TYPE;
    }
  }

  /**
   * Option 2: the delays that Join/Prune uses on this LAN.
   *
   * @param trackingSupport the T bit: the sender can do without Join suppression
   * @param propagationDelayMillis 0 to 32767
   * @param overrideIntervalMillis 0 to 65535
   */
  record LanPruneDelay(
      boolean trackingSupport, int propagationDelayMillis, int overrideIntervalMillis)
      implements HelloOption {
    /** The OptionType. */
    public static final int TYPE = 2;

    /** The defaults of RFC 7761 section 4.11. */
    public static final LanPruneDelay DEFAULT = new LanPruneDelay(false, 500, 2500);

    /** Checks the ranges. */
    public LanPruneDelay {
      Check.range("propagationDelayMillis", propagationDelayMillis, 0, 0x7fff);
      Check.range("overrideIntervalMillis", overrideIntervalMillis, 0, 0xffff);
    }

    @Override
    public int type() {
      return TYPE;
    }
  }

  /**
   * Option 19: the larger priority is the better DR.
   *
   * @param priority unsigned, 32 bits
   */
  record DrPriority(long priority) implements HelloOption {
    /** The OptionType. */
    public static final int TYPE = 19;

    /** Checks the range. */
    public DrPriority {
      Check.u32("priority", priority);
    }

    @Override
    public int type() {
      return TYPE;
    }
  }

  /**
   * Option 20: a number that changes when the sender restarts.
   *
   * @param id unsigned, 32 bits
   */
  record GenerationId(long id) implements HelloOption {
    /** The OptionType. */
    public static final int TYPE = 20;

    /** Checks the range. */
    public GenerationId {
      Check.u32("generationId", id);
    }

    @Override
    public int type() {
      return TYPE;
    }
  }

  /**
   * Option 24: the sender's secondary addresses.
   *
   * @param addresses all of one family, which need not be the Hello's
   */
  record AddressList(List<Address> addresses) implements HelloOption {
    /** The OptionType. */
    public static final int TYPE = 24;

    /** Copies the list, and refuses mixed families (RFC 7761 section 4.3.4). */
    public AddressList {
      addresses = List.copyOf(addresses);
      for (Address address : addresses) {
        Check.family("secondary address", address, addresses.get(0).family());
      }
    }

    @Override
    public int type() {
      return TYPE;
    }
  }

  /**
   * Option 31 (RFC 6395).
   *
   * @param routerId unsigned, 32 bits; 0 for none
   * @param localId the sender's number for this interface; unsigned, 32 bits
   */
  record InterfaceId(long routerId, long localId) implements HelloOption {
    /** The OptionType. */
    public static final int TYPE = 31;

    /** Checks the ranges. */
    public InterfaceId {
      Check.u32("routerId", routerId);
      Check.u32("localId", localId);
    }

    @Override
    public int type() {
      return TYPE;
    }
  }

  /**
   * Option 34: the sender can balance load (RFC 8775 section 5.3.1).
   *
   * @param algorithm the number of its hash algorithm, 0 to 255
   */
  record DrlbCapability(int algorithm) implements HelloOption {
    /** The OptionType. */
    public static final int TYPE = 34;

    /** Checks the range. */
    public DrlbCapability {
      Check.range("algorithm", algorithm, 0, 255);
    }

    @Override
    public int type() {
      return TYPE;
    }
  }

  /**
   * Option 35: the DR's hash masks and GDR candidates (RFC 8775 section 5.3.2).
   *
   * @param groupMask the bits of the group that are hashed
   * @param sourceMask the bits of the source that are hashed
   * @param rpMask the bits of the RP that are hashed
   * @param candidates at least one; each an address or a router ID
   */
  record DrlbList(Address groupMask, Address sourceMask, Address rpMask, List<Address> candidates)
      implements HelloOption {
    /** The OptionType. */
    public static final int TYPE = 35;

    /** Copies the list, and refuses an empty one or mixed families. */
    public DrlbList {
      candidates = List.copyOf(candidates);
      checkArgument(!candidates.isEmpty(), "candidates is empty; it must hold at least one");
      Check.family("sourceMask", sourceMask, groupMask.family());
      Check.family("rpMask", rpMask, groupMask.family());
      for (Address candidate : candidates) {
        Check.family("candidate", candidate, groupMask.family());
      }
    }

    @Override
    public int type() {
      return TYPE;
    }
  }

  /**
   * Option 37: whom the sender takes for DR (draft-ietf-pim-dr-improvement section 4.1).
   *
   * @param address the DR, or the zero address while the sender waits
   * @param encodedUnicast whether it has the form of the draft's figure (6 or 18 bytes) rather than
   *     of its text (4 or 16)
   */
  record DrAddress(Address address, boolean encodedUnicast) implements HelloOption {
    /** The OptionType. */
    public static final int TYPE = 37;

    /** Refuses null. */
    public DrAddress {
      requireNonNull(address, "address");
    }

    @Override
    public int type() {
      return TYPE;
    }
  }

  /**
   * Option 38: whom the sender takes for BDR (draft-ietf-pim-dr-improvement section 4.2).
   *
   * @param address the BDR, or the zero address
   * @param encodedUnicast as in {@link DrAddress}
   */
  record BdrAddress(Address address, boolean encodedUnicast) implements HelloOption {
    /** The OptionType. */
    public static final int TYPE = 38;

    /** Refuses null. */
    public BdrAddress {
      requireNonNull(address, "address");
    }

    @Override
    public int type() {
      return TYPE;
    }
  }

  /**
   * Option 39: the sender is a multipoint BFD head (RFC 9186 section 2).
   *
   * @param discriminator unsigned, 32 bits, not zero
   */
  record BfdDiscriminator(long discriminator) implements HelloOption {
    /** The OptionType. */
    public static final int TYPE = 39;

    /** Checks the range. */
    public BfdDiscriminator {
      Check.range("discriminator", discriminator, 1, Check.MAX_U32);
    }

    @Override
    public int type() {
      return TYPE;
    }
  }

  /**
   * Option 40: the sender can read packed Asserts (RFC 9466 section 4.1).
   *
   * <p>Ask {@link Hello#packsAsserts()} for it. It decodes as {@link Opaque}, and is not a
   * {@linkplain Opaque#hasKnownType() known type}, because a host with its own Assert machine may
   * send and read it as an option of its own.
   */
  record PackedAssertCapability() implements HelloOption {
    /** The OptionType. */
    public static final int TYPE = 40;

    @Override
    public int type() {
      return TYPE;
    }
  }

  /**
   * The sender is handing its flows over (draft-mankamana-pim-graceful-dr-shutdown section 4).
   *
   * @param type the OptionType that this LAN's routers agree on, as none is assigned
   */
  record GracefulHandoff(int type) implements HelloOption {
    /** Private-use type 65100. */
    public static final GracefulHandoff DEFAULT = new GracefulHandoff(65100);

    /** Refuses a type that another option has. */
    public GracefulHandoff {
      Check.range("handoff option type", type, 1, 0xffff);
      checkArgument(
          !OptionCodec.isKnown(type), "handoff option type is %s; another option has it", type);
    }

    /** {@return whether a received option is this one} The draft shows length 0 and says 2. */
    public boolean matches(HelloOption option) {
      return option.type() == type && (option.value().length == 0 || option.value().length == 2);
    }
  }

  /** An option kept as bytes: of an unknown type, or of a known type with an unusable value. */
  final class Opaque implements HelloOption {
    private final int type;
    private final byte[] value;

    /** Creates an option from its type and a copy of its value. */
    public Opaque(int type, byte[] value) {
      this.type = Check.range("option type", type, 0, 0xffff);
      Check.range("option length", value.length, 0, 0xffff);
      this.value = value.clone();
    }

    @Override
    public int type() {
      return type;
    }

    @Override
    public byte[] value() {
      return value.clone();
    }

    /** {@return whether one of the typed options has this type, so that the value is at fault} */
    public boolean hasKnownType() {
      return OptionCodec.isKnown(type);
    }

    @Override
    public boolean equals(@Nullable Object o) {
      return o instanceof Opaque other && type == other.type && Arrays.equals(value, other.value);
    }

    @Override
    public int hashCode() {
      return 31 * type + Arrays.hashCode(value);
    }

    @Override
    public String toString() {
      return "Opaque[type=" + type + ", value=" + HexFormat.of().formatHex(value) + "]";
    }
  }
}
