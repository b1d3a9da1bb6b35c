package io.pimdr.testkit.conformance;

import static io.pimdr.testkit.cases.OptionFigures.encodedUnicast;
import static io.pimdr.testkit.cases.OptionFigures.u16;
import static io.pimdr.testkit.cases.OptionFigures.u32;

import com.google.common.primitives.Bytes;
import io.pimdr.codec.Address;
import io.pimdr.codec.Assert;
import io.pimdr.codec.AssertMetric;
import io.pimdr.testkit.cases.Dice;
import io.pimdr.testkit.cases.OptionFigures;
import io.pimdr.testkit.cases.PimHeader;
import io.pimdr.testkit.conformance.Vector.AssertBytes;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Consumer;

/** Random Assert messages, each as the specification draws it. Uses no codec of ours. */
final class AssertFigures {
  private static final String PACKING = "RFC 9466 section ";
  private static final int PACKED = 1;
  private static final int AGGREGATED = 2;
  private static final byte[] RESERVED = u16(0);

  private final Dice dice;
  private final ByteArrayOutputStream body = new ByteArrayOutputStream();
  private final List<Assert> asserts = new ArrayList<>();

  private AssertFigures(Dice dice) {
    this.dice = dice;
  }

  static void addTo(Suite suite, Consumer<AssertBytes> judge) {
    suite.specification(
        "RFC 7761 section 4.9.6",
        "an Assert is one record",
        dice -> judge.accept(new AssertFigures(dice).plain()));
    suite.specification(
        PACKING + "4.3",
        "a Simple PackedAssert is whole records",
        dice -> judge.accept(new AssertFigures(dice).packed(PACKED, AssertFigures::wholeRecord)));
    suite.specification(
        PACKING + "4.4.1",
        "a Source Aggregated record gives the groups of one source",
        dice ->
            judge.accept(
                new AssertFigures(dice).packed(PACKED | AGGREGATED, AssertFigures::bySource)));
    suite.specification(
        PACKING + "4.4.2",
        "an RP Aggregated record gives groups and their sources, where none means source 0",
        dice ->
            judge.accept(new AssertFigures(dice).packed(PACKED | AGGREGATED, AssertFigures::byRp)));
  }

  private AssertBytes plain() {
    wholeRecord();
    return message(0);
  }

  private AssertBytes packed(int flags, Consumer<AssertFigures> record) {
    write(u32(0));
    for (int left = dice.between(1, 3); left > 0; left--) {
      record.accept(this);
    }
    return message(flags);
  }

  private void wholeRecord() {
    AssertMetric metric = metric(dice.oneIn(2));
    Address group = dice.group(!metric.rpt());
    Address source = metric.rpt() && dice.oneIn(2) ? dice.family().zero() : dice.unicast();
    write(encodedGroup(group), encodedUnicast(source), bytes(metric));
    says(group, source, metric);
  }

  private void bySource() {
    AssertMetric metric = metric(false);
    Address source = dice.unicast();
    List<Address> groups = dice.several(1, 3, () -> dice.group(true));
    write(bytes(metric), encodedUnicast(source), u16(groups.size()), RESERVED);
    for (Address group : groups) {
      write(encodedGroup(group));
      says(group, source, metric);
    }
  }

  private void byRp() {
    AssertMetric metric = metric(true);
    List<Address> groups = dice.several(1, 3, () -> dice.group(false));
    write(bytes(metric), u16(groups.size()), RESERVED);
    for (Address group : groups) {
      List<Address> sources = dice.several(0, 2, dice::unicast);
      write(encodedGroup(group), u16(sources.size()), RESERVED);
      sources.forEach(source -> write(encodedUnicast(source)));
      (sources.isEmpty() ? List.of(dice.family().zero()) : sources)
          .forEach(source -> says(group, source, metric));
    }
  }

  private AssertMetric metric(boolean rpt) {
    return new AssertMetric(rpt, (int) dice.unsigned(31), dice.unsigned(32));
  }

  private void says(Address group, Address source, AssertMetric metric) {
    asserts.add(new Assert(group, 8 * group.family().addressLength(), source, metric));
  }

  private void write(byte[]... fields) {
    body.writeBytes(Bytes.concat(fields));
  }

  private AssertBytes message(int flags) {
    Address sender = dice.hosts(1).get(0);
    byte[] message = PimHeader.before(body.toByteArray(), PimHeader.ASSERT, flags, sender);
    return new AssertBytes(sender, HexFormat.of().formatHex(message), List.copyOf(asserts));
  }

  private static byte[] bytes(AssertMetric metric) {
    return Bytes.concat(
        u32((metric.rpt() ? 1L << 31 : 0) + metric.preference()), u32(metric.metric()));
  }

  /** RFC 7761 section 4.9.1: as a unicast address, with no flags and a mask length put in. */
  private static byte[] encodedGroup(Address group) {
    return Bytes.concat(
        Arrays.copyOf(encodedUnicast(group), 2),
        u16(8 * group.family().addressLength()),
        OptionFigures.raw(group));
  }
}
