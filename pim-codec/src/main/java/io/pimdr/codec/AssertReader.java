package io.pimdr.codec;

import io.pimdr.codec.internal.Bytes;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads an Assert (RFC 7761 section 4.9.6) or a PackedAssert (RFC 9466 section 4).
 *
 * <p>After the first fault every field reads as zero, and what was read is thrown away.
 */
final class AssertReader {
  private final byte[] bytes;
  private final int end;
  private int at;
  private @Nullable DiscardReason fault;

  /** The mask length of the group that was read last. */
  private int maskLength;

  private AssertReader(byte[] bytes, int at, int end) {
    this.bytes = bytes;
    this.at = at;
    this.end = end;
  }

  /** Reads the message whose PIM header is at {@code offset}. */
  static PimMessage read(byte[] bytes, int offset, int end) {
    AssertReader reader = new AssertReader(bytes, offset + PimCodec.HEADER_LENGTH, end);
    int flags = bytes[offset + 1];
    // Bytes after a plain Assert are accepted: Cisco routers send two.
    PimMessage message =
        (flags & AssertWriter.PACKED) == 0
            ? reader.record()
            : reader.packed((flags & AssertWriter.AGGREGATED) != 0);
    return reader.fault == null ? message : new PimMessage.Malformed(reader.fault);
  }

  private PackedAssert packed(boolean aggregated) {
    // The Zero field is where a plain Assert has its address family.
    if (word() >>> 24 != 0) {
      fail(DiscardReason.PACKED_ASSERT);
    }
    List<Assert> asserts = new ArrayList<>();
    while (fault == null && at < end) {
      if (aggregated) {
        aggregatedRecord(asserts);
      } else {
        asserts.add(record());
      }
    }
    return new PackedAssert(asserts);
  }

  private Assert record() {
    Address group = group();
    return new Assert(group, maskLength, source(), metric());
  }

  private void aggregatedRecord(List<Assert> asserts) {
    AssertMetric metric = metric();
    Address common = metric.rpt() ? null : source();
    for (int groups = count(); groups > 0 && fault == null; groups--) {
      Address group = group();
      if (common != null) {
        asserts.add(new Assert(group, maskLength, common, metric));
        continue;
      }
      int sources = count();
      if (sources == 0) {
        asserts.add(new Assert(group, maskLength, group.family().zero(), metric));
      }
      for (; sources > 0 && fault == null; sources--) {
        asserts.add(new Assert(group, maskLength, source(), metric));
      }
    }
  }

  private Address group() {
    int start = at;
    Address group = address(EncodedAddress.GROUP_PREFIX);
    maskLength = fault == null ? Bytes.u8(bytes, start + 3) : 0;
    return group;
  }

  private Address source() {
    return address(EncodedAddress.UNICAST_PREFIX);
  }

  private Address address(int prefix) {
    int start = at;
    if (skip(prefix)) {
      AddressFamily family = EncodedAddress.family(bytes, start);
      if (family == null) {
        fail(DiscardReason.BAD_ADDRESS);
      } else if (skip(family.addressLength())) {
        return Address.read(family, bytes, start + prefix);
      }
    }
    return Address.ZERO_V4;
  }

  private AssertMetric metric() {
    long first = word();
    return new AssertMetric(
        (first & AssertWriter.RPT_BIT) != 0, (int) (first & ~AssertWriter.RPT_BIT), word());
  }

  /** Reads a count of 16 bits, and the 16 reserved ones after it. */
  private int count() {
    return (int) (word() >>> 16);
  }

  private long word() {
    return skip(4) ? Bytes.u32(bytes, at - 4) : 0;
  }

  private boolean skip(int length) {
    if (end - at < length) {
      fail(DiscardReason.TRUNCATED);
    } else {
      at += length;
    }
    return fault == null;
  }

  private void fail(DiscardReason reason) {
    if (fault == null) {
      fault = reason;
    }
  }
}
