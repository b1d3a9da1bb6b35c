package io.pimdr.cli.run;

import com.google.common.io.ByteArrayDataOutput;
import com.google.common.io.ByteStreams;
import io.pimdr.cli.membership.Message;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What a process leaves to the next in a warm restart. That may be of another release, so the bytes
 * start with a version.
 *
 * @param descriptors of the kernel's tables
 * @param isUnreadable whether there was a saved state, of which nothing could be made
 */
record RestartState(
    Map<Plan.Key, Saved> interfaces,
    Map<AddressFamily, List<Integer>> descriptors,
    boolean isUnreadable) {
  static final RestartState NONE = new RestartState(Map.of(), Map.of(), false);

  private static final int VERSION = 1;

  /**
   * One interface's part.
   *
   * @param pim the library's state
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Saved(byte[] pim, Message.Report receivers) {}

  Optional<Saved> of(Plan.Key key) {
    return Optional.ofNullable(interfaces.get(key));
  }

  byte[] state() {
    ByteArrayDataOutput out = ByteStreams.newDataOutput();
    out.writeInt(VERSION);
    out.writeInt(interfaces.size());
    interfaces.forEach(
        (key, saved) -> {
          out.writeUTF(key.lan());
          out.writeUTF(key.family().name());
          out.writeInt(saved.pim.length);
          out.write(saved.pim);
          out.writeInt(saved.receivers.records().size());
          for (Message.GroupRecord record : saved.receivers.records()) {
            out.writeUTF(record.type().name());
            out.writeUTF(record.group().toString());
            out.writeInt(record.sources().size());
            record.sources().forEach(source -> out.writeUTF(source.toString()));
          }
        });
    return out.toByteArray();
  }

  /** Whatever the state holds, the descriptors are kept, so that the kernel can be put in order. */
  static RestartState read(byte[] state, Map<AddressFamily, List<Integer>> descriptors) {
    try {
      DataInputStream in = new DataInputStream(new ByteArrayInputStream(state));
      if (in.readInt() == VERSION) {
        Map<Plan.Key, Saved> interfaces = new LinkedHashMap<>();
        for (int left = in.readInt(); left > 0; left--) {
          Plan.Key key = new Plan.Key(in.readUTF(), AddressFamily.valueOf(in.readUTF()));
          interfaces.put(key, new Saved(in.readNBytes(in.readInt()), readReceivers(in)));
        }
        return new RestartState(interfaces, descriptors, false);
      }
    } catch (IOException | IllegalArgumentException damaged) {
      // Start cold.
    }
    return new RestartState(Map.of(), descriptors, true);
  }

  private static Message.Report readReceivers(DataInputStream in) throws IOException {
    List<Message.GroupRecord> records = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      Message.RecordType type = Message.RecordType.valueOf(in.readUTF());
      Address group = Address.parse(in.readUTF());
      List<Address> sources = new ArrayList<>();
      for (int count = in.readInt(); count > 0; count--) {
        sources.add(Address.parse(in.readUTF()));
      }
      records.add(new Message.GroupRecord(type, group, sources));
    }
    return new Message.Report(records);
  }
}
