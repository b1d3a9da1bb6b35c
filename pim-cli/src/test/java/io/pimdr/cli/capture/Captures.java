package io.pimdr.cli.capture;

import com.google.common.net.InetAddresses;
import com.google.common.primitives.Bytes;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.zip.GZIPOutputStream;

/** Builds packets and capture files from the formats' own layouts, without our encoders. */
public final class Captures {
  public static final String MACS = "01005e00000d 020000000001";

  private Captures() {}

  public static byte[] hex(String text) {
    return HexFormat.of().parseHex(text.replace(" ", ""));
  }

  public static String raw(String address) {
    InetAddress parsed = InetAddresses.forString(address);
    return HexFormat.of().formatHex(parsed.getAddress());
  }

  /** An IPv4 or IPv6 packet, by the form of the addresses. */
  public static String ip(String source, String destination, int protocol, String payload) {
    int length = hex(payload).length;
    String header =
        source.contains(":")
            ? "60000000 %04x %02x 01".formatted(length, protocol)
            : "4500 %04x 0000 0000 01 %02x 0000".formatted(20 + length, protocol);
    return header + raw(source) + raw(destination) + payload;
  }

  /** A PIM packet to ALL-PIM-ROUTERS, with a right checksum. */
  public static String pim(String source, int type, String body) {
    return pim(source, type, 0, body);
  }

  public static String pim(String source, int type, int flags, String body) {
    String start = "2%x%02x".formatted(type, flags);
    boolean ipv6 = source.contains(":");
    String destination = ipv6 ? "ff02::d" : "224.0.0.13";
    String pseudoHeader =
        ipv6 ? raw(source) + raw(destination) + "%04x 0067".formatted(4 + hex(body).length) : "";
    ByteBuffer words = ByteBuffer.wrap(hex(pseudoHeader + start + body + "00"));
    int sum = 0;
    while (words.remaining() >= 2) {
      sum += words.getChar();
      sum = (sum & 0xffff) + (sum >>> 16);
    }
    return ip(source, destination, 103, start + "%04x".formatted(~sum & 0xffff) + body);
  }

  public static String udp(int port, String payload) {
    return "c000 %04x %04x 0000".formatted(port, 8 + hex(payload).length) + payload;
  }

  public static String ethernet(String ip, int... vlans) {
    StringBuilder frame = new StringBuilder(MACS);
    for (int vlan : vlans) {
      frame.append("8100 %04x".formatted(vlan));
    }
    return frame + (ip.startsWith("6") ? "86dd" : "0800") + ip;
  }

  public static byte[] pcapHeader(ByteOrder order, int magic, int linkType) {
    ByteBuffer header = ByteBuffer.allocate(24).order(order).putInt(magic);
    return header
        .putChar((char) 2)
        .putChar((char) 4)
        .putInt(16, 65535)
        .putInt(20, linkType)
        .array();
  }

  public static byte[] pcapRecord(ByteOrder order, int seconds, int fraction, byte[] data) {
    return Bytes.concat(words(order, seconds, fraction, data.length, data.length), data);
  }

  public static byte[] words(ByteOrder order, int... values) {
    ByteBuffer buffer = ByteBuffer.allocate(4 * values.length).order(order);
    buffer.asIntBuffer().put(values);
    return buffer.array();
  }

  /** Two 16-bit fields. */
  public static byte[] halves(ByteOrder order, int first, int second) {
    return ByteBuffer.allocate(4).order(order).putChar((char) first).putChar((char) second).array();
  }

  public static byte[] block(ByteOrder order, int type, byte[]... parts) {
    byte[] body = Bytes.concat(parts);
    byte[] padded = Arrays.copyOf(body, (body.length + 3) / 4 * 4);
    int length = padded.length + 12;
    return Bytes.concat(words(order, type, length), padded, words(order, length));
  }

  public static byte[] section(ByteOrder order) {
    return block(
        order, 0x0a0d0d0a, words(order, 0x1a2b3c4d), halves(order, 1, 0), words(order, -1, -1));
  }

  public static byte[] interfaceBlock(ByteOrder order, int linkType, int snap, byte[]... options) {
    return block(order, 1, halves(order, linkType, 0), words(order, snap), Bytes.concat(options));
  }

  public static byte[] enhancedPacket(ByteOrder order, int id, long ticks, byte[] data) {
    return block(
        order,
        6,
        words(order, id, (int) (ticks >>> 32), (int) ticks, data.length, data.length),
        data);
  }

  public static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (GZIPOutputStream gzip = new GZIPOutputStream(out)) {
      gzip.write(bytes);
    }
    return out.toByteArray();
  }
}
