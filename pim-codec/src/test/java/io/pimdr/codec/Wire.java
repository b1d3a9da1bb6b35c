package io.pimdr.codec;

import java.util.HexFormat;

/** Test vectors as hex. */
final class Wire {
  private Wire() {}

  static byte[] bytes(String hex) {
    return HexFormat.of().parseHex(hex.replace(" ", ""));
  }

  /** Decodes from the middle of a larger array, to show that offset and length are honoured. */
  static PimMessage decode(String source, String hex) {
    Address from = Address.parse(source);
    byte[] padded = bytes("ffffff" + hex + "ffffffff");
    return PimCodec.decode(from, from.family().allPimRouters(), padded, 3, padded.length - 7);
  }

  static PimMessage parse(AddressFamily family, String hex) {
    byte[] bytes = bytes(hex);
    return PimCodec.decodeIgnoringChecksum(family, bytes, 0, bytes.length);
  }

  static Hello hello(String options) {
    return (Hello) parse(AddressFamily.IPV4, "20000000" + options);
  }

  static PimMessage malformed(DiscardReason reason) {
    return new PimMessage.Malformed(reason);
  }
}
