package io.pimdr.cli.membership;

import io.pimdr.cli.membership.Message.GroupRecord;
import io.pimdr.cli.membership.Message.Other;
import io.pimdr.cli.membership.Message.RecordType;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Reads IGMP or MLD from a whole IP packet. */
public final class MessageReader {
  static final int IGMP = 2;
  static final int ICMPV6 = 58;
  static final int HOP_BY_HOP = 0;
  static final int IGMP_QUERY = 0x11;
  static final int MLD_QUERY = 130;

  private static final List<RecordType> BY_CODE =
      List.of(
          RecordType.IS_IN,
          RecordType.IS_EX,
          RecordType.TO_IN,
          RecordType.TO_EX,
          RecordType.ALLOW,
          RecordType.BLOCK);
  private static final Duration DEFAULT_INTERVAL = MembershipTable.DEFAULT_QUERY_INTERVAL;

  private final AddressFamily family;
  private final boolean ipv4;
  private final ByteBuffer in;

  private MessageReader(AddressFamily family, ByteBuffer in) {
    this.family = family;
    this.in = in;
    ipv4 = family == AddressFamily.IPV4;
  }

  /**
   * {@return what the packet says, or why it is dropped}
   *
   * @param onLink whether an IPv4 sender is in one of the LAN's subnets
   */
  public static Message read(
      AddressFamily family, byte[] packet, int length, Predicate<Address> onLink) {
    try {
      MessageReader reader = new MessageReader(family, ByteBuffer.wrap(packet, 0, length));
      return reader.ipv4 ? reader.ipv4(onLink) : reader.ipv6();
    } catch (BufferUnderflowException | IndexOutOfBoundsException | IllegalArgumentException e) {
      return Other.MALFORMED; // A length that points outside the packet.
    }
  }

  private Message ipv4(Predicate<Address> onLink) {
    int header = 4 * (in.get(0) & 0x0f);
    if (in.get(9) != IGMP) {
      return Other.NOT_MEMBERSHIP;
    }
    if (header < 20 || in.getChar(2) > in.limit() || (in.getChar(6) & 0x3fff) != 0) {
      return Other.MALFORMED;
    }
    in.position(12);
    Address source = address();
    in.limit(in.getChar(2)).position(header);
    if (Checksum.of(in, header, 0) != 0) {
      return Other.BAD_CHECKSUM;
    }
    int type = u8();
    // A host that has no address yet, and a switch, send from zero. A querier may be in a subnet
    // that we lack.
    if (in.get(8) != 1 || !(source.isZero() || type == IGMP_QUERY || onLink.test(source))) {
      return Other.OFF_LINK;
    }
    int code = u8();
    in.getChar();
    return switch (type) {
      case IGMP_QUERY -> igmpQuery(code);
      case 0x12 -> older(RecordType.V1_REPORT);
      case 0x16 -> older(RecordType.V2_REPORT);
      case 0x17 -> older(RecordType.LEAVE);
      case 0x22 -> report();
      default -> Other.NOT_MEMBERSHIP;
    };
  }

  private Message ipv6() {
    if (in.get(6) != HOP_BY_HOP || in.get(40) != ICMPV6) {
      return Other.NOT_MEMBERSHIP;
    }
    int start = 48 + 8 * (in.get(41) & 0xff);
    if (40 + in.getChar(4) > in.limit()) {
      return Other.MALFORMED;
    }
    in.position(8);
    Address source = address();
    in.limit(40 + in.getChar(4)).position(start);
    int type = u8();
    if (type != 143 && (type < MLD_QUERY || type > 132)) {
      return Other.NOT_MEMBERSHIP;
    }
    if (Checksum.ofIcmpv6(in, start) != 0) {
      return Other.BAD_CHECKSUM;
    }
    if (in.get(7) == 1 && source.isZero()) {
      return Other.NOT_MEMBERSHIP; // Routine while a host checks its address. It will report again.
    }
    if (in.get(7) != 1 || !source.isLinkLocal()) {
      return Other.OFF_LINK;
    }
    in.position(start + 4);
    if (type == 143) {
      return report();
    }
    int code = in.getChar();
    in.getChar();
    return type == MLD_QUERY
        ? mldQuery(code)
        : older(type == 131 ? RecordType.V2_REPORT : RecordType.LEAVE);
  }

  private Message older(RecordType type) {
    Address group = address();
    return group.isMulticast()
        ? new Message.Report(List.of(new GroupRecord(type, group, List.of())))
        : Other.MALFORMED;
  }

  private Message report() {
    in.getChar();
    List<GroupRecord> records = new ArrayList<>();
    for (int left = in.getChar(); left > 0; left--) {
      int type = u8();
      int auxiliaryWords = u8();
      int count = in.getChar();
      Address group = address();
      List<Address> sources = sources(count);
      in.position(in.position() + 4 * auxiliaryWords);
      if (type >= 1 && type <= BY_CODE.size()) { // Other types must be skipped.
        if (!group.isMulticast()) {
          return Other.MALFORMED;
        }
        records.add(new GroupRecord(BY_CODE.get(type - 1), group, sources));
      }
    }
    return new Message.Report(records);
  }

  private Message igmpQuery(int code) {
    Address group = address();
    long tenths = in.hasRemaining() ? floating(code, 4) : code == 0 ? 100 : code;
    return query(group, Duration.ofMillis(100 * tenths));
  }

  private Message mldQuery(int code) {
    Address group = address();
    return query(group, Duration.ofMillis(in.hasRemaining() ? floating(code, 12) : code));
  }

  /** An older query ends after its group. */
  private Message query(Address group, Duration maxResponse) {
    if (!group.isZero() && !group.isMulticast()) {
      return Other.MALFORMED;
    }
    if (!in.hasRemaining()) {
      return new Message.Query(group, List.of(), maxResponse, false, 0, DEFAULT_INTERVAL);
    }
    int flags = u8();
    Duration interval = Duration.ofSeconds(floating(u8(), 4));
    return new Message.Query(
        group, sources(in.getChar()), maxResponse, (flags & 8) != 0, flags & 7, interval);
  }

  /** Reads a code that is a plain number below its top bit, and else a floating-point one. */
  private static long floating(int code, int mantissaBits) {
    int one = 1 << mantissaBits;
    return code < one << 3 ? code : (long) (code % one + one) << ((code / one & 7) + 3);
  }

  /** Leaves out any that could not be a source. */
  private List<Address> sources(int count) {
    List<Address> sources = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      Address source = address();
      if (!source.isZero() && !source.isMulticast()) {
        sources.add(source);
      }
    }
    return sources;
  }

  private Address address() {
    byte[] bytes = new byte[family.addressLength()];
    in.get(bytes);
    return Address.read(family, bytes, 0);
  }

  private int u8() {
    return in.get() & 0xff;
  }
}
