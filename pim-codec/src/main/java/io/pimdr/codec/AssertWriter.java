package io.pimdr.codec;

import static com.google.common.base.Preconditions.checkArgument;

import io.pimdr.codec.internal.Bytes;
import java.util.ArrayList;
import java.util.List;

/**
 * Writes Asserts (RFC 7761 section 4.9.6) and PackedAsserts (RFC 9466 section 4). Of the PIM header
 * it fills in the flags only.
 */
final class AssertWriter {
  static final int PACKED = 1;
  static final int AGGREGATED = 2;
  static final long RPT_BIT = 1L << 31;

  /** The PIM header, then the Zero and Reserved fields. */
  private static final int PACKED_HEADER = PimCodec.HEADER_LENGTH + 4;

  private static final int METRIC = 8;

  /** A count of 16 bits, and 16 reserved ones. */
  private static final int COUNT = 4;

  /** What a record adds to an Aggregated PackedAssert, given the record before it. */
  private enum Adds {
    AGGREGATED_RECORD,
    GROUP,
    SOURCE
  }

  /** A message that holds the records before {@code end} in {@code length} bytes. */
  private record Fit(int end, int length) {}

  private AssertWriter() {}

  static byte[] plain(Assert message) {
    byte[] bytes = new byte[PimCodec.HEADER_LENGTH + recordLength(message)];
    putRecord(bytes, PimCodec.HEADER_LENGTH, message);
    return bytes;
  }

  /** Fills one message after another, each in the format that holds more, or else is shorter. */
  static List<byte[]> packed(Assert[] records, int maxLength) {
    List<byte[]> messages = new ArrayList<>();
    for (int from = 0; from < records.length; ) {
      Fit simple = fitSimple(records, from, maxLength);
      Fit aggregated = fitAggregated(records, from, maxLength);
      if (Math.max(simple.end, aggregated.end) - from < 2) {
        byte[] alone = plain(records[from++]);
        checkArgument(
            alone.length <= maxLength,
            "maxLength is %s; one Assert takes %s",
            maxLength,
            alone.length);
        messages.add(alone);
      } else if (aggregated.end > simple.end
          || (aggregated.end == simple.end && aggregated.length < simple.length)) {
        messages.add(aggregated(records, from, aggregated));
        from = aggregated.end;
      } else {
        messages.add(simple(records, from, simple));
        from = simple.end;
      }
    }
    return messages;
  }

  private static Fit fitSimple(Assert[] records, int from, int maxLength) {
    int length = PACKED_HEADER;
    int end = from;
    while (end < records.length && length + recordLength(records[end]) <= maxLength) {
      length += recordLength(records[end++]);
    }
    return new Fit(end, length);
  }

  private static byte[] simple(Assert[] records, int from, Fit fit) {
    byte[] bytes = new byte[fit.length];
    bytes[1] = PACKED;
    for (int i = from, at = PACKED_HEADER; i < fit.end; i++) {
      at = putRecord(bytes, at, records[i]);
    }
    return bytes;
  }

  private static Fit fitAggregated(Assert[] records, int from, int maxLength) {
    int length = PACKED_HEADER;
    int end = from;
    for (; end < records.length; end++) {
      Assert record = records[end];
      boolean rpt = record.metric().rpt();
      Adds adds = adds(records, from, end);
      int more = rpt && !hasNoSource(record) ? sourceLength(record) : 0;
      if (adds != Adds.SOURCE) {
        more += groupLength(record) + (rpt ? COUNT : 0);
      }
      if (adds == Adds.AGGREGATED_RECORD) {
        more += METRIC + (rpt ? 0 : sourceLength(record)) + COUNT;
      }
      // Section 4.4.1: the source of a Source Aggregated Assert Record must not be zero.
      if (length + more > maxLength || (!rpt && record.source().isZero())) {
        break;
      }
      length += more;
    }
    return new Fit(end, length);
  }

  private static byte[] aggregated(Assert[] records, int from, Fit fit) {
    byte[] bytes = new byte[fit.length];
    bytes[1] = PACKED | AGGREGATED;
    int at = PACKED_HEADER;
    int groupCountAt = 0;
    int sourceCountAt = 0;
    for (int i = from; i < fit.end; i++) {
      Assert record = records[i];
      boolean rpt = record.metric().rpt();
      Adds adds = adds(records, from, i);
      if (adds == Adds.AGGREGATED_RECORD) {
        at = putMetric(bytes, at, record.metric());
        groupCountAt = rpt ? at : EncodedAddress.putUnicast(bytes, at, record.source());
        at = groupCountAt + COUNT;
      }
      if (adds != Adds.SOURCE) {
        increment(bytes, groupCountAt);
        sourceCountAt = putGroup(bytes, at, record);
        at = sourceCountAt + (rpt ? COUNT : 0);
      }
      if (rpt && !hasNoSource(record)) {
        increment(bytes, sourceCountAt);
        at = EncodedAddress.putUnicast(bytes, at, record.source());
      }
    }
    return bytes;
  }

  private static Adds adds(Assert[] records, int first, int index) {
    Assert record = records[index];
    if (index == first || !AssertOrder.aggregate(records[index - 1], record)) {
      return Adds.AGGREGATED_RECORD;
    }
    Assert before = records[index - 1];
    return record.metric().rpt()
            && record.group().equals(before.group())
            && record.groupMaskLength() == before.groupMaskLength()
            && !hasNoSource(record)
            && !hasNoSource(before)
        ? Adds.SOURCE
        : Adds.GROUP;
  }

  /** Section 4.4.2: a Group Record with no sources stands for this record. */
  private static boolean hasNoSource(Assert record) {
    return record.source().equals(record.group().family().zero());
  }

  private static void increment(byte[] bytes, int at) {
    Bytes.put16(bytes, at, Bytes.u16(bytes, at) + 1);
  }

  private static int recordLength(Assert record) {
    return groupLength(record) + sourceLength(record) + METRIC;
  }

  private static int groupLength(Assert record) {
    return EncodedAddress.GROUP_PREFIX + record.group().family().addressLength();
  }

  private static int sourceLength(Assert record) {
    return EncodedAddress.unicastLength(record.source().family());
  }

  private static int putRecord(byte[] bytes, int at, Assert record) {
    int metricAt = EncodedAddress.putUnicast(bytes, putGroup(bytes, at, record), record.source());
    return putMetric(bytes, metricAt, record.metric());
  }

  private static int putGroup(byte[] bytes, int at, Assert record) {
    return EncodedAddress.putGroup(bytes, at, record.group(), record.groupMaskLength());
  }

  private static int putMetric(byte[] bytes, int at, AssertMetric metric) {
    Bytes.put32(bytes, at, (metric.rpt() ? RPT_BIT : 0) | metric.preference());
    Bytes.put32(bytes, at + 4, metric.metric());
    return at + METRIC;
  }
}
