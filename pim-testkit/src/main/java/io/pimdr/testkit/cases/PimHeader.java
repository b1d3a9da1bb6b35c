package io.pimdr.testkit.cases;

import static io.pimdr.testkit.cases.OptionFigures.raw;
import static io.pimdr.testkit.cases.OptionFigures.u32;

import com.google.common.primitives.Bytes;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import java.nio.ByteBuffer;

/** The header of RFC 7761 section 4.9, for any body, even one that our codec would not write. */
public final class PimHeader {
  /** Version 2 and type 0. */
  public static final int HELLO = 0x20;

  /** Version 2 and type 5. */
  public static final int ASSERT = 0x25;

  private static final int PROTOCOL = 103;

  private PimHeader() {}

  /** Returns a message to ALL-PIM-ROUTERS, with a good checksum. */
  public static byte[] before(byte[] body, int versionAndType, int flags, Address sender) {
    byte[] message = Bytes.concat(new byte[] {(byte) versionAndType, (byte) flags, 0, 0}, body);
    byte[] summed =
        sender.family() == AddressFamily.IPV4
            ? message
            : Bytes.concat(
                raw(sender),
                raw(sender.family().allPimRouters()),
                u32(message.length),
                u32(PROTOCOL),
                message);
    int sum = 0;
    for (int i = 0; i < summed.length; i++) {
      sum += (summed[i] & 0xff) << (i % 2 == 0 ? 8 : 0);
      sum = (sum & 0xffff) + (sum >> 16);
    }
    ByteBuffer.wrap(message).putShort(2, (short) ~sum);
    return message;
  }
}
