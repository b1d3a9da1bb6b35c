package io.pimdr.linux;

import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.Address;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The address messages are the Linux kernel's own; the link messages follow rtnetlink(7). */
class LinkTableTest {
  private static final String ADD_IPV4 =
      "5000000014000000f99f256b2c330000021880000200000008000100c000020108000200c0000201"
          + "090003006574683000000000080008008000000014000600ffffffffffffffff376a0300376a0300";
  private static final String ADD_IPV6 =
      "480000001400000000000000000000000a4082fd0200000014000100fe8000000000000000000000"
          + "0000000114000600ffffffffffffffff376a0300376a03000800080082000000";
  private static final String DELETE_IPV4 = ADD_IPV4.replaceFirst("^5000000014", "5000000015");
  private static final String UP = link("10", "00", "43100100");
  private static final Link.Assigned IPV4 =
      new Link.Assigned(Address.parse("192.0.2.1"), 24, false, false);
  private static final Link.Assigned IPV6 =
      new Link.Assigned(Address.parse("fe80::1"), 64, false, true);

  private final LinkTable table = new LinkTable();

  @Test
  void readsADump() {
    assertThat(apply(UP + ADD_IPV4 + ADD_IPV6)).isFalse();
    assertThat(apply("1400000003000200000000000000000000000000")).isTrue();
    assertThat(table.links()).containsExactly(new Link("eth0", 2, true, 9000, List.of(IPV4, IPV6)));
  }

  @Test
  void followsAnAddressFromTentativeToGone() {
    apply(UP + ADD_IPV6.replace("0a4082", "0a40c0") + ADD_IPV4);
    assertThat(only().addresses().get(0).tentative()).isTrue();
    apply(ADD_IPV6);
    assertThat(only().addresses()).containsExactly(IPV6, IPV4);
    apply(DELETE_IPV4);
    assertThat(only().addresses()).containsExactly(IPV6);
  }

  @Test
  void aLinkWithNoCarrierIsDownAndKeepsItsAddresses() {
    apply(UP + ADD_IPV4 + link("10", "00", "03100000"));
    assertThat(only()).isEqualTo(new Link("eth0", 2, false, 9000, List.of(IPV4)));
  }

  @Test
  void leavingABridgeIsNotBeingDeleted() {
    apply(UP + link("11", "07", "43100100"));
    assertThat(only().up()).isTrue();
    apply(link("11", "00", "43100100"));
    assertThat(table.links()).isEmpty();
  }

  private static String link(String type, String family, String flags) {
    String header = "34000000" + type + "0000000000000000000000";
    String info = family + "00010002000000" + flags + "00000000";
    return header + info + "090003006574683000000000" + "0800040028230000";
  }

  private boolean apply(String hex) {
    return table.apply(
        ByteBuffer.wrap(HexFormat.of().parseHex(hex)).order(ByteOrder.LITTLE_ENDIAN));
  }

  private Link only() {
    assertThat(table.links()).hasSize(1);
    return table.links().iterator().next();
  }
}
