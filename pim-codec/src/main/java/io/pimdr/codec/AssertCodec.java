package io.pimdr.codec;

import io.pimdr.codec.internal.Bytes;

/** The body of an Assert, after the PIM header (RFC 7761 section 4.9.6). */
final class AssertCodec {
  private static final int METRIC_LENGTH = 8;
  private static final long RPT_BIT = 1L << 31;

  private AssertCodec() {}

  static int length(Assert message) {
    return EncodedAddress.GROUP_PREFIX
        + message.group().family().addressLength()
        + EncodedAddress.unicastLength(message.source().family())
        + METRIC_LENGTH;
  }

  static void encode(Assert message, byte[] bytes, int offset) {
    int at = EncodedAddress.putGroup(bytes, offset, message.group(), message.groupMaskLength());
    at = EncodedAddress.putUnicast(bytes, at, message.source());
    AssertMetric metric = message.metric();
    Bytes.put32(bytes, at, (metric.rpt() ? RPT_BIT : 0) | metric.preference());
    Bytes.put32(bytes, at + 4, metric.metric());
  }

  /** Bytes after the metric are accepted: Cisco routers send two. */
  static PimMessage decode(byte[] bytes, int groupAt, int end) {
    if (end - groupAt < EncodedAddress.GROUP_PREFIX) {
      return new PimMessage.Malformed(DiscardReason.TRUNCATED);
    }
    AddressFamily groupFamily = EncodedAddress.family(bytes, groupAt);
    if (groupFamily == null) {
      return new PimMessage.Malformed(DiscardReason.BAD_ADDRESS);
    }
    int sourceAt = groupAt + EncodedAddress.GROUP_PREFIX + groupFamily.addressLength();
    if (end - sourceAt < EncodedAddress.UNICAST_PREFIX) {
      return new PimMessage.Malformed(DiscardReason.TRUNCATED);
    }
    AddressFamily sourceFamily = EncodedAddress.family(bytes, sourceAt);
    if (sourceFamily == null) {
      return new PimMessage.Malformed(DiscardReason.BAD_ADDRESS);
    }
    int metricAt = sourceAt + EncodedAddress.unicastLength(sourceFamily);
    if (end - metricAt < METRIC_LENGTH) {
      return new PimMessage.Malformed(DiscardReason.TRUNCATED);
    }
    long word = Bytes.u32(bytes, metricAt);
    return new Assert(
        Address.read(groupFamily, bytes, groupAt + EncodedAddress.GROUP_PREFIX),
        Bytes.u8(bytes, groupAt + 3),
        Address.read(sourceFamily, bytes, sourceAt + EncodedAddress.UNICAST_PREFIX),
        new AssertMetric(
            (word & RPT_BIT) != 0, (int) (word & ~RPT_BIT), Bytes.u32(bytes, metricAt + 4)));
  }
}
