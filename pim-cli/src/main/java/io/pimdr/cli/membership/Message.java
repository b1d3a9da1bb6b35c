package io.pimdr.cli.membership;

import io.pimdr.codec.Address;
import java.time.Duration;
import java.util.List;

/** What a packet says, in any version of IGMP or MLD. */
public sealed interface Message {
  /** A host's report or leave. */
  record Report(List<GroupRecord> records) implements Message {}

  /**
   * A query.
   *
   * @param group zero for a general query
   * @param sources those asked about; with none, the whole group is
   * @param maxResponse how long hosts may take
   * @param suppress whether routers must leave their timers alone
   * @param robustness the querier's, or 0 if it does not say
   * @param interval between the querier's general queries, or zero for a proxy, which has none
   */
  record Query(
      Address group,
      List<Address> sources,
      Duration maxResponse,
      boolean suppress,
      int robustness,
      Duration interval)
      implements Message {}

  /** A packet that is not for us, or that is dropped. */
  enum Other implements Message {
    NOT_MEMBERSHIP("it is no report or query"),
    MALFORMED("it is cut short, or names an impossible address"),
    BAD_CHECKSUM("its checksum is wrong"),
    OFF_LINK("it comes from outside the LAN");

    private final String description;

    Other(String description) {
      this.description = description;
    }

    /** {@return the reason in words, for a log} */
    public String description() {
      return description;
    }
  }

  /** What a report says of one group. */
  record GroupRecord(RecordType type, Address group, List<Address> sources) {}

  /** The six types of record, and then the older messages. */
  enum RecordType {
    IS_IN,
    IS_EX,
    TO_IN,
    TO_EX,
    ALLOW,
    BLOCK,
    /** From an IGMPv1 host, which will never say that it leaves. */
    V1_REPORT,
    /** From an IGMPv2 or MLDv1 host, which knows no sources. */
    V2_REPORT,
    LEAVE
  }
}
