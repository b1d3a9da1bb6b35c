package io.pimdr.cli.vectors;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Vectors of our private option 65102, written from its layout and not by the codec. They are not
 * among the kit's, as no specification asks the option of another make.
 */
final class ClaimsVectors {
  private static final List<String> KINDS = List.of("claim", "release", "query", "withdraw");
  private static final List<String> ROLES = List.of("none", "owner", "cover", "draining");
  private static final List<String> TRAFFIC = List.of("uncounted", "quiet", "live");

  private enum Rule {
    FLAGS("an ordinary Hello has the flags alone"),
    PACKET("a packet follows the flags: a header, acks, and runs of flows"),
    CUT("a packet that ends within a field or a run is ignored whole"),
    EMPTY_RUN("a packet with a run of no flows is ignored whole"),
    ROLE("a packet is ignored whole unless each claim, and nothing else, has a role"),
    TRAFFIC("a packet with a claim whose traffic is 3 is ignored whole"),
    PREFERENCE("a packet with a metric preference of over 31 bits is ignored whole"),
    SOURCE("a packet with a multicast source is ignored whole"),
    GROUP("a packet with a group that is not multicast is ignored whole");

    final String words;

    Rule(String words) {
      this.words = words;
    }
  }

  private final SplittableRandom random;
  private final boolean ipv4;
  private final StringBuilder hex = new StringBuilder();

  private ClaimsVectors(long seed) {
    random = new SplittableRandom(seed);
    ipv4 = seed % 2 == 0;
  }

  static List<ObjectNode> generate(long firstSeed, int count) {
    List<ObjectNode> vectors = new ArrayList<>();
    for (Rule rule : Rule.values()) {
      for (int i = 0; i < count; i++) {
        vectors.add(new ClaimsVectors(firstSeed + i).vector(rule));
      }
    }
    return vectors.stream().distinct().toList();
  }

  private ObjectNode vector(Rule rule) {
    ObjectNode node = JsonNodeFactory.instance.objectNode();
    node.put("source", "Private option 65102").put("basis", "ruling").put("rule", rule.words);
    node.put("family", ipv4 ? "ipv4" : "ipv6").putNull("bytes");
    int flags =
        flag(node, "host_asserts", 0x40)
            | flag(node, "uplink_down", 0x20)
            | flag(node, "serves_while_waiting", 0x10);
    field(1, flags | 0x08);
    field(1, 0);
    if (rule != Rule.FLAGS) {
      packet(node.putObject("claims"));
    }
    if (rule != Rule.FLAGS && rule != Rule.PACKET) {
      damage(rule);
      node.putNull("claims");
    }
    return node.put("bytes", "fe4e%04x%s".formatted(hex.length() / 2, hex));
  }

  private void packet(ObjectNode node) {
    node.put("number", anyOf32Bits());
    int role = random.nextInt(4);
    field(1, flag(node, "wants_ack", 0x80) | flag(node, "more", 0x40) | role);
    if (role == 0) {
      field(8, 0);
    } else {
      claim(node.putObject("register_duty"), role);
    }
    ArrayNode acks = node.putArray("acks");
    for (long left = field(1, random.nextInt(3)); left > 0; left--) {
      ObjectNode ack = acks.addObject().put("router", address(ipv4 ? "192.0.2." : "fe80::"));
      ack.put("newest", anyOf32Bits()).put("taken", anyOf32Bits());
      field(1, flag(ack, "resync", 0x80));
    }
    ArrayNode statements = node.putArray("statements");
    // Neighbouring runs differ in kind, so that no writer could join them.
    int kind = random.nextInt(4);
    for (int left = random.nextInt(5); left > 0; left--) {
      run(statements, (kind + left) % 4);
    }
  }

  private void run(ArrayNode statements, int kind) {
    ObjectNode said = statements.objectNode().put("kind", KINDS.get(kind));
    int role = kind == 0 ? random.nextInt(1, 4) : 0;
    int flags = flag(said, "joined", 0x80) | kind << 2 | role;
    if (kind == 0) {
      int traffic = random.nextInt(3);
      said.put("traffic", TRAFFIC.get(traffic));
      flags |= flag(said, "rescue", 0x40) | traffic << 4;
    }
    field(1, flags);
    if (kind == 0) {
      claim(said, role);
      said.put("preference", field(4, random.nextLong(1L << 31))).put("metric", anyOf32Bits());
    }
    // A run of claims has one RPT bit, so it is all of groups or all of sources.
    boolean groups = random.nextBoolean();
    for (long left = field(2, random.nextInt(1, 4)); left > 0; left--) {
      ObjectNode statement = said.deepCopy();
      if (groups) {
        hex.append("00".repeat(addressLength()));
      } else {
        statement.put("flow_source", address(sourcePrefix()));
      }
      statements.add(statement.put("group", address(groupPrefix())));
    }
  }

  /** Adds a run that has one fault. */
  private void damage(Rule rule) {
    hex.append(
        switch (rule) {
          case EMPTY_RUN -> "040000";
          case ROLE -> random.nextBoolean() ? "050001" : "00" + "00".repeat(16) + "0001";
          case TRAFFIC -> "31" + "00".repeat(16) + "0001";
          case PREFERENCE -> "01" + "00".repeat(8) + "80" + "00".repeat(7) + "0001";
          default -> "040001";
        });
    if (rule != Rule.EMPTY_RUN) {
      address(rule == Rule.SOURCE ? groupPrefix() : sourcePrefix());
      address(rule == Rule.GROUP ? sourcePrefix() : groupPrefix());
    }
    if (rule == Rule.CUT) {
      hex.setLength(hex.length() - 2 * random.nextInt(1, 3 + 2 * addressLength()));
    }
  }

  /** The number is in hex, as many readers of JSON round one of 64 bits. */
  private void claim(ObjectNode node, int role) {
    node.put("role", ROLES.get(role));
    node.put("number", HexFormat.of().toHexDigits(field(8, random.nextLong())));
  }

  private String sourcePrefix() {
    return ipv4 ? "198.51.100." : "2001:db8::";
  }

  private String groupPrefix() {
    return ipv4 ? "239.1.1." : "ff1e::";
  }

  private int addressLength() {
    return (ipv4 ? AddressFamily.IPV4 : AddressFamily.IPV6).addressLength();
  }

  private String address(String prefix) {
    Address address = Address.parse(prefix + random.nextInt(1, 255));
    byte[] bytes = new byte[addressLength()];
    address.write(bytes, 0);
    hex.append(HexFormat.of().formatHex(bytes));
    return address.toString();
  }

  private int flag(ObjectNode node, String name, int bit) {
    boolean set = random.nextBoolean();
    node.put(name, set);
    return set ? bit : 0;
  }

  private long anyOf32Bits() {
    return field(4, random.nextLong(1L << 32));
  }

  private long field(int bytes, long value) {
    hex.append(HexFormat.of().toHexDigits(value, 2 * bytes));
    return value;
  }
}
