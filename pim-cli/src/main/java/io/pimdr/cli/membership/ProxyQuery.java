package io.pimdr.cli.membership;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import java.nio.ByteBuffer;
import java.time.Duration;

/**
 * A query that hosts answer, and that wins no querier election. For IGMP it comes from 0.0.0.0, as
 * a snooping switch's does. Hosts drop an MLD query from ::, so that one comes from the link-local
 * address that loses to every other. Neither gives a robustness or an interval for others to adopt.
 */
final class ProxyQuery {
  static final Duration MAX_RESPONSE = Duration.ofSeconds(1);

  private static final Address LAST_LINK_LOCAL = Address.parse("fe80::ffff:ffff:ffff:ffff");
  private static final Address ALL_SYSTEMS = Address.parse("224.0.0.1");
  private static final Address ALL_NODES = Address.parse("ff02::1");

  private ProxyQuery() {}

  /** Returns the whole IP packet: a general query if the group is zero. */
  static byte[] of(Address group) {
    return group.family() == AddressFamily.IPV4 ? igmp(group) : mld(group);
  }

  private static byte[] igmp(Address group) {
    ByteBuffer out = ByteBuffer.allocate(36);
    out.putInt(0x46c0_0000 | out.limit()).putInt(0x4000).put((byte) 1);
    out.put((byte) MessageReader.IGMP).putShort((short) 0).putInt(0);
    put(out, group.isZero() ? ALL_SYSTEMS : group).putInt(0x9404_0000); // Router Alert.
    out.putShort(10, Checksum.of(out, 0, 0));
    out.put((byte) MessageReader.IGMP_QUERY).put((byte) (MAX_RESPONSE.toMillis() / 100));
    put(out.putShort((short) 0), group);
    return out.putShort(26, Checksum.of(out, 24, 0)).array();
  }

  private static byte[] mld(Address group) {
    ByteBuffer out = ByteBuffer.allocate(76);
    out.putInt(0x6c00_0000).putShort((short) (out.limit() - 40));
    out.put((byte) MessageReader.HOP_BY_HOP).put((byte) 1);
    put(put(out, LAST_LINK_LOCAL), group.isZero() ? ALL_NODES : group);
    out.put((byte) MessageReader.ICMPV6).put((byte) 0).putInt(0x0502_0000); // Router Alert.
    out.putShort((short) 0x0100); // Padding.
    out.putInt(MessageReader.MLD_QUERY << 24).putInt((int) MAX_RESPONSE.toMillis() << 16);
    put(out, group);
    return out.putShort(50, Checksum.ofIcmpv6(out, 48)).array();
  }

  private static ByteBuffer put(ByteBuffer out, Address address) {
    address.write(out.array(), out.arrayOffset() + out.position());
    return out.position(out.position() + address.family().addressLength());
  }
}
