package io.pimdr.core.restart;

import static java.util.Objects.requireNonNull;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption.InterfaceId;
import io.pimdr.codec.PimCodec;
import io.pimdr.codec.PimMessage;
import io.pimdr.core.PimConfig;
import io.pimdr.core.RestartRefusal;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * What a warm restart carries over. It is a stored format: every later release must read all
 * versions.
 *
 * <pre>
 * bytes  field, big-endian
 *   4    "PIMW"
 *   2    version: 2
 *   2    flags: 1 settled, 2 DR, 4 draining, 8 registering though not DR
 *   4    identity: CRC-32 of our primary address and our interface ID
 *   8    when it was saved, in milliseconds of the host's wall clock
 *   4    the downtime, in milliseconds
 *   4    generation ID
 *   8    * the highest claim number
 *   4    * the number of our last packet of claims
 *   4    number of neighbours; then for each: its address, 1 byte of flags (1 BFD was Up, 2 we
 *        exchanged claims), * 4 bytes with the number of its last packet, 2 bytes of holdtime
 *        left, 2 bytes of length, and its Hello
 *   4    CRC-32 of all before
 * </pre>
 *
 * <p>Version 1 lacks the fields with a star.
 *
 * @param identity tells one interface's state from another's
 * @param savedAt on the host's wall clock, in milliseconds
 * @param downtime for how many milliseconds the neighbours keep us
 * @param generationId ours
 * @param settled whether our wait was over
 * @param isDr whether we held the role
 * @param draining whether a drain had begun
 * @param neighbors each one's last Hello
 * @param secondsLeft of each one's holdtime, as a Hello would give it
 * @param watched those whose BFD session was Up
 * @param numbers of claims and their packets, if the state has any
 */
public record SavedState(
    int identity,
    long savedAt,
    int downtime,
    long generationId,
    boolean settled,
    boolean isDr,
    boolean draining,
    Map<Address, Hello> neighbors,
    Map<Address, Integer> secondsLeft,
    Set<Address> watched,
    @Nullable Numbers numbers) {
  private static final int MAGIC = 0x50494d57;
  private static final int VERSION = 2;
  private static final int FIXED_LENGTH = 36;
  private static final int NUMBERS_LENGTH = 12;
  private static final int NEIGHBOR_FIELDS = 5;

  /** A wall clock may be stepped back a little between two processes. */
  private static final long CLOCK_SLACK_MILLIS = 1_000;

  /**
   * Where the claims had got to.
   *
   * @param claim the highest number that we had seen or used
   * @param packet that of our last packet
   * @param newest that of each peer's last packet
   * @param covering whether we had the Register duty, though not DR
   */
  public record Numbers(long claim, int packet, Map<Address, Integer> newest, boolean covering) {}

  /** Says that a state cannot be used, and why. */
  public static final class Refused extends Exception {
    public final RestartRefusal reason;

    Refused(RestartRefusal reason) {
      super(reason.description());
      this.reason = reason;
    }
  }

  public static int identityOf(Address primary, PimConfig config) {
    byte[] id = config.interfaceId().map(InterfaceId::value).orElse(new byte[0]);
    int length = primary.family().addressLength();
    byte[] bytes = ByteBuffer.allocate(length + id.length).put(length, id).array();
    primary.write(bytes, 0);
    return checksum(bytes, bytes.length);
  }

  public byte[] encode() {
    Numbers saved = numbers != null ? numbers : new Numbers(0, 0, Map.of(), false);
    int length = FIXED_LENGTH + NUMBERS_LENGTH;
    for (Hello hello : neighbors.values()) {
      length += hello.family().addressLength() + NEIGHBOR_FIELDS + Integer.BYTES + hello.length();
    }
    ByteBuffer out = ByteBuffer.allocate(length);
    out.putInt(MAGIC).putShort((short) VERSION);
    int ours = (settled ? 1 : 0) | (isDr ? 2 : 0) | (draining ? 4 : 0) | (saved.covering ? 8 : 0);
    out.putShort((short) ours);
    out.putInt(identity).putLong(savedAt).putInt(downtime).putInt((int) generationId);
    out.putLong(saved.claim).putInt(saved.packet).putInt(neighbors.size());
    neighbors.forEach(
        (address, hello) -> {
          address.write(out.array(), out.position());
          out.position(out.position() + address.family().addressLength());
          int flags =
              (watched.contains(address) ? 1 : 0) | (saved.newest.containsKey(address) ? 2 : 0);
          out.put((byte) flags).putInt(saved.newest.getOrDefault(address, 0));
          out.putShort(requireNonNull(secondsLeft.get(address)).shortValue());
          out.putShort((short) hello.length()).put(PimCodec.encode(hello, address));
        });
    return out.putInt(checksum(out.array(), out.position())).array();
  }

  /** Reads a state, and checks that it is this interface's and still good at this time. */
  public static SavedState decode(byte[] bytes, AddressFamily family, int identity, long wallClock)
      throws Refused {
    int end = bytes.length - Integer.BYTES;
    ByteBuffer in = ByteBuffer.wrap(bytes);
    require(
        bytes.length >= FIXED_LENGTH
            && in.getInt() == MAGIC
            && in.getInt(end) == checksum(bytes, end),
        RestartRefusal.DAMAGED);
    int version = in.getShort();
    require(version == 1 || version == VERSION, RestartRefusal.UNKNOWN_VERSION);
    int flags = in.getShort();
    require(in.getInt() == identity, RestartRefusal.OTHER_INTERFACE);
    long savedAt = in.getLong();
    int downtime = in.getInt();
    long age = wallClock - savedAt;
    require(age >= -CLOCK_SLACK_MILLIS && age < downtime, RestartRefusal.STALE);
    long generationId = Integer.toUnsignedLong(in.getInt());
    Numbers numbers = null;
    if (version > 1) {
      require(bytes.length >= FIXED_LENGTH + NUMBERS_LENGTH, RestartRefusal.DAMAGED);
      // A state may be used twice, and the first life after it has used the numbers that follow.
      numbers =
          new Numbers(
              in.getLong(),
              in.getInt() + (int) Math.max(0, age),
              new HashMap<>(),
              (flags & 8) != 0);
    }
    Set<Address> watched = new HashSet<>();
    Map<Address, Integer> secondsLeft = new HashMap<>();
    return new SavedState(
        identity,
        savedAt,
        downtime,
        generationId,
        (flags & 1) != 0,
        (flags & 2) != 0,
        (flags & 4) != 0,
        readNeighbors(bytes, in.limit(end), family, secondsLeft, watched, numbers),
        secondsLeft,
        watched,
        numbers);
  }

  private static Map<Address, Hello> readNeighbors(
      byte[] bytes,
      ByteBuffer in,
      AddressFamily family,
      Map<Address, Integer> secondsLeft,
      Set<Address> watched,
      @Nullable Numbers numbers)
      throws Refused {
    Map<Address, Hello> neighbors = new LinkedHashMap<>();
    for (int count = in.getInt(); count != 0; count--) {
      int fields = NEIGHBOR_FIELDS + (numbers == null ? 0 : Integer.BYTES);
      require(in.remaining() >= family.addressLength() + fields, RestartRefusal.DAMAGED);
      Address address = Address.read(family, bytes, in.position());
      int flags = in.position(in.position() + family.addressLength()).get();
      int newest = numbers == null ? 0 : in.getInt();
      if ((flags & 1) != 0) {
        watched.add(address);
      }
      if ((flags & 2) != 0 && numbers != null) {
        numbers.newest.put(address, newest);
      }
      secondsLeft.put(address, Math.max(1, in.getChar()));
      int length = in.getChar();
      require(in.remaining() >= length, RestartRefusal.DAMAGED);
      PimMessage message = PimCodec.decodeIgnoringChecksum(family, bytes, in.position(), length);
      require(message instanceof Hello, RestartRefusal.DAMAGED);
      neighbors.put(address, (Hello) message);
      in.position(in.position() + length);
    }
    require(!in.hasRemaining(), RestartRefusal.DAMAGED);
    return neighbors;
  }

  private static void require(boolean condition, RestartRefusal otherwise) throws Refused {
    if (!condition) {
      throw new Refused(otherwise);
    }
  }

  private static int checksum(byte[] bytes, int length) {
    CRC32 crc = new CRC32();
    crc.update(bytes, 0, length);
    return (int) crc.getValue();
  }
}
