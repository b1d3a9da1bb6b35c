package io.pimdr.fuzz;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import com.google.common.primitives.Bytes;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Assert;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.BfdAuthSection;
import io.pimdr.codec.BfdState;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.BfdDiscriminator;
import io.pimdr.codec.HelloOption.DrAddress;
import io.pimdr.codec.HelloOption.DrPriority;
import io.pimdr.codec.HelloOption.DrlbCapability;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.codec.HelloOption.GenerationId;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.PimCodec;
import io.pimdr.codec.internal.Claim;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.zip.GZIPOutputStream;

/** Small captures, in each format and link type that {@code inspect} reads. */
final class CaptureSeeds {
  private static final int ETHERNET = 1;
  private static final int PPP = 9;
  static final int RAW_IP = 101;
  private static final int COOKED = 113;
  private static final int JUNIPER = 178;
  private static final int COOKED_V2 = 276;

  private CaptureSeeds() {}

  static List<byte[]> all() {
    String macs = "01005e00000d 020000000001";
    byte[] ipv4 = claim(WatchedRouter.address(AddressFamily.IPV4, 1));
    byte[] rival = claim(WatchedRouter.address(AddressFamily.IPV4, 2));
    byte[] ipv6 = claim(WatchedRouter.address(AddressFamily.IPV6, 1));
    Address source = WatchedRouter.address(AddressFamily.IPV4, 1);
    Assert cancel = Assert.of(WatchedRouter.flows(source.family()).get(1), AssertMetric.INFINITE);
    byte[] assertion = ip(source, 103, PimCodec.encode(cancel, source));
    byte[] control = BfdTarget.packet(BfdState.UP, true, BfdAuthSection.KEYED_SHA1, 1);
    byte[] bfd = ip(source, 17, framed("c000 0ec8 003c 0000", control));
    byte[] packed = PimCodec.encodePacked(List.of(cancel, cancel), source, 1480).get(0);
    byte[] claims = ClaimsSeeds.everyKind(source.family(), Claim.Role.COVER, 1);
    Hello claiming =
        Hello.of(source.family(), List.of(new HelloOption.Opaque(65102, framed("2800", claims))));
    Hello oldRelease =
        Hello.of(source.family(), List.of(new HelloOption.Opaque(65102, framed("a000", packed))));
    byte[] inner = framed(macs + "8926 00000001 8909 010100010005 0800", ipv4);
    return List.of(
        pcap(
            LITTLE_ENDIAN,
            0xa1b2c3d4,
            RAW_IP,
            ip(source, 103, PimCodec.encode(oldRelease, source)),
            ip(source, 103, PimCodec.encode(claiming, source)),
            ip(source, 103, packed),
            rival),
        pcap(
            LITTLE_ENDIAN,
            0xa1b2c3d4,
            RAW_IP,
            ip(source, 47, framed("1000 88be 00000001 100a0001 00000000", inner)),
            ip(source, 47, framed("1000 22eb 00000001 200a0001 00000000 00000000", inner)),
            ip(source, 47, framed("2000 0800 00000001", ipv6)),
            ip(source, 17, framed("c000 12b5 ffff 0000 08000000 00000a00", inner)),
            ip(source, 17, framed("c000 9090 ffff 0000 01000001 0a0105 01", inner))),
        pcap(BIG_ENDIAN, 0xa1b2c3d4, JUNIPER, framed("4d474380 0006 040401000000", inner)),
        pcap(BIG_ENDIAN, 0xa1b2c3d4, PPP, framed("ff03 0021", ipv4), framed("0f00 86dd", ipv6)),
        pcap(LITTLE_ENDIAN, 0xa1b2c3d4, RAW_IP, ipv4, rival, assertion, bfd, rival, ipv6),
        pcap(BIG_ENDIAN, 0xa1b23c4d, ETHERNET, framed(macs + "88a8 0005 8100 0007 86dd", ipv6)),
        pcap(BIG_ENDIAN, 0xa1b2c3d4, COOKED, framed("00".repeat(14) + "0800", ipv4)),
        pcapng(BIG_ENDIAN, COOKED_V2, framed("86dd" + "00".repeat(18), ipv6)),
        pcapng(LITTLE_ENDIAN, ETHERNET, framed(macs + "0800", ipv4)),
        gzip(pcap(LITTLE_ENDIAN, 0xa1b2c3d4, RAW_IP, ipv4)));
  }

  private static byte[] claim(Address source) {
    Address zero = source.family().zero();
    List<HelloOption> options =
        List.of(
            new Holdtime(105),
            new DrPriority(1),
            new GenerationId(1),
            new DrlbCapability(0),
            new DrlbList(zero, zero, zero, List.of(source)),
            new DrAddress(source, false),
            new BfdDiscriminator(BfdTarget.PEER_DISCRIMINATOR));
    return ip(source, 103, PimCodec.encode(Hello.of(source.family(), options), source));
  }

  private static byte[] ip(Address source, int protocol, byte[] payload) {
    String header =
        source.family() == AddressFamily.IPV4
            ? "4500 %04x 0000 0000 ff%02x 0000".formatted(20 + payload.length, protocol)
            : "6000 0000 %04x %02xff".formatted(payload.length, protocol);
    return framed(
        header,
        source.toInetAddress().getAddress(),
        source.family().allPimRouters().toInetAddress().getAddress(),
        payload);
  }

  private static byte[] framed(String hex, byte[]... rest) {
    return Bytes.concat(HexFormat.of().parseHex(hex.replace(" ", "")), Bytes.concat(rest));
  }

  private static byte[] pcap(ByteOrder order, int magic, int linkType, byte[]... frames) {
    byte[] file = words(order, magic, halves(order, 2, 4), 0, 0, 0xffff, linkType);
    for (int i = 0; i < frames.length; i++) {
      int length = frames[i].length;
      file = Bytes.concat(file, words(order, 40 * i, 0, length, length), frames[i]);
    }
    return file;
  }

  /** A section, an interface with a time resolution and offset, and a block of each packet type. */
  private static byte[] pcapng(ByteOrder order, int linkType, byte[] frame) {
    int length = frame.length;
    byte[] padded = Arrays.copyOf(frame, (length + 3) & ~3);
    return Bytes.concat(
        block(order, 0x0a0d0d0a, words(order, 0x1a2b3c4d, halves(order, 1, 0), -1, -1)),
        block(
            order,
            1,
            words(order, halves(order, linkType, 0), 0, halves(order, 9, 1)),
            new byte[] {9, 0, 0, 0},
            words(order, halves(order, 14, 8), 0, 0, 0)),
        block(order, 6, words(order, 0, 1, 0, length, length), padded),
        block(order, 3, words(order, length), padded));
  }

  private static byte[] block(ByteOrder order, int type, byte[]... parts) {
    byte[] body = Bytes.concat(parts);
    int length = body.length + 12;
    return Bytes.concat(words(order, type, length), body, words(order, length));
  }

  private static int halves(ByteOrder order, int first, int second) {
    return order.equals(BIG_ENDIAN) ? first << 16 | second : second << 16 | first;
  }

  private static byte[] words(ByteOrder order, int... words) {
    ByteBuffer bytes = ByteBuffer.allocate(4 * words.length).order(order);
    bytes.asIntBuffer().put(words);
    return bytes.array();
  }

  private static byte[] gzip(byte[] file) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(bytes)) {
      out.write(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }
}
