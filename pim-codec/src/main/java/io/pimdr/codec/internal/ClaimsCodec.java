package io.pimdr.codec.internal;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.Claim.Traffic;
import io.pimdr.codec.internal.ClaimsPacket.Ack;
import io.pimdr.codec.internal.ClaimsPacket.Kind;
import io.pimdr.codec.internal.ClaimsPacket.Statement;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes a {@link ClaimsPacket}, which follows the flags of the {@link ClaimsOption}.
 * Addresses are bare, and of the Hello's family. Unnamed bits are sent as zero, and ignored.
 *
 * <pre>
 * bytes  field, big-endian
 *   4    packet number
 *   1    0x80 wants an ack; 0x40 more; 0x03 role in the Register duty, or 0 for none
 *   8    number of the claim to the Register duty
 *   1    count of acks; then for each:
 *          address; 4 newest; 4 taken; 1 flags (0x80 resync)
 * then to the end, runs of flows of which the same is said:
 *   1    0x80 joined; 0x0c kind (0 claim, 1 release, 2 query, 3 withdraw); and of a claim:
 *          0x40 rescue; 0x30 traffic (0 uncounted, 1 quiet, 2 live); 0x03 role
 *  16    for a claim only: 8 number; 4 metric preference; 4 metric
 *   2    count of flows; then for each: source, or zero for (*,G); group
 *
 * roles: 1 owner, 2 cover, 3 draining
 * </pre>
 */
@SuppressWarnings("EnumOrdinal") // Constants are declared in the order of their codes.
public final class ClaimsCodec {
  public static final int HEADER_LENGTH = 14;
  public static final int MAX_ACKS = 255;

  /** The Register duty has no route. */
  public static final AssertMetric NO_ROUTE = new AssertMetric(false, 0, 0);

  private static final int RUN_HEADER = 3;
  private static final int CLAIM_FIELDS = 16;
  private static final int ACK_FIELDS = 9;
  private static final int FIRST_FLAG = 0x80;
  private static final int MORE = 0x40;
  private static final int RESCUE = 0x40;
  private static final int TWO_BITS = 3;

  private ClaimsCodec() {}

  public static int ackLength(AddressFamily family) {
    return family.addressLength() + ACK_FIELDS;
  }

  /** Returns the most bytes that one statement can add to a packet. */
  public static int longestStatement(AddressFamily family) {
    return RUN_HEADER + CLAIM_FIELDS + 2 * family.addressLength();
  }

  /** Returns how many bytes a statement adds after another, or as the first. */
  public static int length(@Nullable Statement previous, Statement next) {
    int header = RUN_HEADER + (next.claim() == null ? 0 : CLAIM_FIELDS);
    return 2 * next.flow().family().addressLength() + (sharesRun(previous, next) ? 0 : header);
  }

  private static boolean sharesRun(@Nullable Statement previous, Statement next) {
    return previous != null
        && previous.kind() == next.kind()
        && previous.joined() == next.joined()
        && Objects.equals(previous.claim(), next.claim());
  }

  public static byte[] encode(ClaimsPacket packet, AddressFamily family) {
    int length = HEADER_LENGTH + packet.acks().size() * ackLength(family);
    Statement previous = null;
    for (Statement statement : packet.statements()) {
      length += length(previous, statement);
      previous = statement;
    }
    ByteBuffer out = ByteBuffer.allocate(length).putInt(packet.number());
    Claim duty = packet.registerDuty();
    out.put(
        (byte) ((packet.wantsAck() ? FIRST_FLAG : 0) | (packet.more() ? MORE : 0) | code(duty)));
    out.putLong(duty == null ? 0 : duty.number()).put((byte) packet.acks().size());
    for (Ack ack : packet.acks()) {
      put(out, ack.router());
      out.putInt(ack.newest()).putInt(ack.taken()).put((byte) (ack.resync() ? FIRST_FLAG : 0));
    }
    putRuns(out, packet.statements());
    return out.array();
  }

  private static void putRuns(ByteBuffer out, List<Statement> statements) {
    Statement previous = null;
    int countAt = 0;
    for (Statement next : statements) {
      if (!sharesRun(previous, next)) {
        Claim claim = next.claim();
        out.put(
            (byte) ((next.joined() ? FIRST_FLAG : 0) | next.kind().ordinal() << 2 | code(claim)));
        if (claim != null) {
          out.putLong(claim.number());
          out.putInt(claim.route().preference()).putInt((int) claim.route().metric());
        }
        countAt = out.position();
        out.putChar('\0');
      }
      out.putChar(countAt, (char) (out.getChar(countAt) + 1));
      put(out, next.flow().source());
      put(out, next.flow().group());
      previous = next;
    }
  }

  private static int code(@Nullable Claim claim) {
    return claim == null
        ? 0
        : (claim.rescue() ? RESCUE : 0)
            | claim.traffic().ordinal() << 4
            | (claim.role().ordinal() + 1);
  }

  private static void put(ByteBuffer out, Address address) {
    address.write(out.array(), out.arrayOffset() + out.position());
    out.position(out.position() + address.family().addressLength());
  }

  /** Reads what follows the flags in an option's value. Returns nothing if any of it is damaged. */
  public static Optional<ClaimsPacket> decode(byte[] value, AddressFamily family) {
    if (value.length < ClaimsOption.LENGTH + HEADER_LENGTH) {
      return Optional.empty();
    }
    ByteBuffer in = ByteBuffer.wrap(value).position(ClaimsOption.LENGTH);
    int number = in.getInt();
    int flags = in.get();
    long dutyNumber = in.getLong();
    Claim duty = (flags & TWO_BITS) == 0 ? null : new Claim(dutyNumber, role(flags), NO_ROUTE);
    int ackCount = Byte.toUnsignedInt(in.get());
    if (in.remaining() < ackCount * ackLength(family)) {
      return Optional.empty();
    }
    List<Ack> acks = new ArrayList<>();
    for (int i = 0; i < ackCount; i++) {
      acks.add(new Ack(get(in, family), in.getInt(), in.getInt(), (in.get() & FIRST_FLAG) != 0));
    }
    List<Statement> statements = new ArrayList<>();
    while (in.hasRemaining()) {
      if (!getRun(in, family, statements)) {
        return Optional.empty();
      }
    }
    return Optional.of(
        new ClaimsPacket(
            number, (flags & FIRST_FLAG) != 0, (flags & MORE) != 0, duty, acks, statements));
  }

  private static boolean getRun(ByteBuffer in, AddressFamily family, List<Statement> into) {
    int flags = in.get();
    Kind kind = Kind.values()[flags >> 2 & TWO_BITS];
    boolean claims = kind == Kind.CLAIM;
    int traffic = claims ? flags >> 4 & TWO_BITS : 0;
    if (claims != ((flags & TWO_BITS) != 0)
        || traffic == Traffic.values().length
        || in.remaining() < (claims ? CLAIM_FIELDS : 0) + Character.BYTES) {
      return false;
    }
    long number = claims ? in.getLong() : 0;
    int preference = claims ? in.getInt() : 0;
    long metric = claims ? Integer.toUnsignedLong(in.getInt()) : 0;
    int count = in.getChar();
    if (preference < 0 || count == 0 || in.remaining() < 2 * count * family.addressLength()) {
      return false;
    }
    for (int i = 0; i < count; i++) {
      Address source = get(in, family);
      Address group = get(in, family);
      if (source.isMulticast() || !group.isMulticast()) {
        return false;
      }
      AssertMetric route = new AssertMetric(source.isZero(), preference, metric);
      into.add(
          new Statement(
              source.isZero() ? Flow.anySource(group) : Flow.of(source, group),
              kind,
              claims
                  ? new Claim(
                      number, role(flags), route, Traffic.values()[traffic], (flags & RESCUE) != 0)
                  : null,
              (flags & FIRST_FLAG) != 0));
    }
    return true;
  }

  private static Claim.Role role(int flags) {
    return Claim.Role.values()[(flags & TWO_BITS) - 1];
  }

  private static Address get(ByteBuffer in, AddressFamily family) {
    Address address = Address.read(family, in.array(), in.arrayOffset() + in.position());
    in.position(in.position() + family.addressLength());
    return address;
  }
}
