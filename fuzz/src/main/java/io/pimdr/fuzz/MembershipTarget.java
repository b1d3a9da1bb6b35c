package io.pimdr.fuzz;

import static io.pimdr.fuzz.Target.require;
import static io.pimdr.fuzz.Target.requireEqual;

import com.google.common.primitives.Bytes;
import io.pimdr.cli.membership.MembershipTable;
import io.pimdr.cli.membership.MembershipTable.Interest;
import io.pimdr.cli.membership.Message;
import io.pimdr.cli.membership.MessageReader;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.fuzz.Script.Step;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/** IGMP and MLD packets, to the reader and the table of {@code run}. */
final class MembershipTarget implements Target {
  private static final int IPV6 = 1; // A script's setting.
  private static final int WRAP = 1; // A step's flag: it is a message, and needs its IP header.

  private static final MembershipTable.Limits LIMITS = new MembershipTable.Limits(3, 5);

  /** More than the largest robustness and interval that a query can give. */
  private static final long FOR_EVER = Duration.ofDays(4).toNanos();

  private static final class Flows implements MembershipTable.Listener {
    final Map<Flow, Interest> all = new HashMap<>();

    @Override
    public void changed(Flow flow, Interest interest) {
      Interest before = interest == Interest.NONE ? all.remove(flow) : all.put(flow, interest);
      require(interest != (before == null ? Interest.NONE : before), "a change changes", flow);
    }

    @Override
    public void query(Address group) {
      require(group.isMulticast(), "we ask about a group", group);
    }

    @Override
    public void warn(String problem) {}

    void check() {
      long groups = all.keySet().stream().map(Flow::group).distinct().count();
      long sources = all.keySet().stream().filter(Flow::hasSource).count();
      require(groups <= LIMITS.groups() && sources <= LIMITS.sources(), "the limits hold", all);
      all.forEach(
          (flow, interest) -> {
            boolean whole = all.containsKey(Flow.anySource(flow.group()));
            require(interest != Interest.EXCLUDED || whole, "only a (*,G) excludes", all);
            require(!whole || !MembershipTable.isInSsmRange(flow.group()), "SSM has no (*,G)", all);
          });
    }
  }

  @Override
  public boolean run(byte[] input) {
    Script script = new Script(input);
    AddressFamily family = script.has(IPV6) ? AddressFamily.IPV6 : AddressFamily.IPV4;
    Flows flows = new Flows();
    long now = Long.MAX_VALUE - 1_000_000_000;
    MembershipTable table = new MembershipTable(now, flows);
    table.configure(LIMITS, MembershipTable::isInSsmRange);
    boolean accepted = true;
    for (Step step : script.steps) {
      now += step.pause();
      table.advance(now);
      require(table.nextDeadline() - now > 0, "nothing is due after an advance", flows.all);
      byte[] packet = step.has(WRAP) ? wrapped(family, step.packet) : step.packet;
      Message message = MessageReader.read(family, packet, packet.length, host -> true);
      requireEqual(
          message,
          MessageReader.read(family, Bytes.concat(packet, packet), packet.length, host -> true),
          "the bytes after a packet do not matter");
      accepted &= !(message instanceof Message.Other);
      table.receive(now, message);
      flows.check();
    }
    Flows restored = new Flows();
    new MembershipTable(now, restored).receive(now, table.contents());
    requireEqual(flows.all, restored.all, "a warm restart keeps the receivers");
    table.advance(now + FOR_EVER);
    require(flows.all.isEmpty(), "everything expires", flows.all);
    return accepted;
  }

  /** Puts a message in a packet from the LAN, with the checksum that the fuzzer could not find. */
  private static byte[] wrapped(AddressFamily family, byte[] body) {
    byte[] message = Arrays.copyOf(body, Math.max(4, body.length));
    ByteBuffer fields = ByteBuffer.wrap(message).putShort(2, (short) 0);
    if (family == AddressFamily.IPV4) {
      fields.putShort(2, PimCodecRules.checksum(message));
      byte[] header =
          hex("4500%04x0000000001020000c0000209e0000016".formatted(20 + message.length));
      return Bytes.concat(header, message);
    }
    byte[] addresses = hex("fe80%028xff02%028x".formatted(9, 0x16));
    byte[] pseudoHeader = Bytes.concat(addresses, hex("%08x0000003a".formatted(message.length)));
    fields.putShort(2, PimCodecRules.checksum(Bytes.concat(pseudoHeader, message)));
    return Bytes.concat(
        hex("60000000%04x0001".formatted(8 + message.length)),
        addresses,
        hex("3a00050200000100"),
        message);
  }

  @Override
  public List<byte[]> seeds() {
    String group = "ff1e" + "00".repeat(13) + "01";
    String source = "20010db8" + "00".repeat(11) + "07";
    return List.of(
        script(
            0,
            "2200000000000002" + "04000001ef010101c6336407" + "05000001e8010101c6336408",
            "16000000ef010102",
            "17000000ef010102",
            "2200000000000001" + "06000001ef010101c6336408",
            "1164000000000000027d0000",
            "110a0000e8010101027d0001c6336408"),
        script(
            IPV6,
            "8f00000000000001" + "04000001" + group + source,
            "8f00000000000001" + "03000001" + group + source,
            "8300000000000000" + group,
            "8400000000000000" + group,
            "8200000003e80000" + group + "027d0001" + source));
  }

  private static byte[] script(int settings, String... messages) {
    return Script.write(
        settings,
        Arrays.stream(messages).map(each -> new Step(WRAP, 160, hex(each))).toArray(Step[]::new));
  }

  private static byte[] hex(String digits) {
    return HexFormat.of().parseHex(digits);
  }
}
