package io.pimdr.codec.internal;

import static io.pimdr.codec.AddressFamily.IPV4;
import static io.pimdr.codec.AddressFamily.IPV6;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.internal.Claim.Role;
import io.pimdr.codec.internal.Claim.Traffic;
import io.pimdr.codec.internal.ClaimsPacket.Ack;
import io.pimdr.codec.internal.ClaimsPacket.Kind;
import io.pimdr.codec.internal.ClaimsPacket.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The bytes here are written out from the layout in the Javadoc, and not by the encoder. */
class ClaimsCodecTest {
  private static final String FLAGS = "0800";
  private static final String BARE = "00000001 00 0000000000000000 00";

  /**
   * A packet and its bytes.
   *
   * @param head the header and the acks
   */
  record Sample(AddressFamily family, ClaimsPacket packet, String head, List<Run> runs) {
    String hex() {
      return head + String.join("", runs.stream().map(Run::hex).toList());
    }

    @Override
    public String toString() {
      return family + ", packet " + packet.number();
    }
  }

  record Run(int flows, String hex) {}

  static Stream<Sample> samples() {
    ClaimsPacket bare = new ClaimsPacket(1, false, false, null, List.of(), List.of());
    return Stream.of(new Sample(IPV4, bare, BARE, List.of()), ipv4Sample(), ipv6Sample());
  }

  private static Sample ipv4Sample() {
    Claim owner = new Claim(0x1112131415161718L, Role.OWNER, new AssertMetric(false, 110, 20));
    Claim cover = new Claim(9, Role.COVER, new AssertMetric(true, 0x7fffffff, 0xfffffffeL));
    return new Sample(
        IPV4,
        new ClaimsPacket(
            0x01020304,
            true,
            false,
            new Claim(0x2122232425262728L, Role.OWNER, ClaimsCodec.NO_ROUTE),
            List.of(
                new Ack(Address.parse("192.0.2.2"), 0x0a0b0c0d, 5, false),
                new Ack(Address.parse("192.0.2.3"), -1, 0x80000001, true)),
            List.of(
                new Statement(flow("198.51.100.7", "232.1.1.1"), Kind.CLAIM, owner, false),
                new Statement(flow("198.51.100.7", "232.1.1.2"), Kind.CLAIM, owner, false),
                new Statement(group("239.1.1.1"), Kind.CLAIM, cover, true),
                new Statement(group("239.1.1.2"), Kind.RELEASE, null, false),
                new Statement(flow("198.51.100.8", "239.1.1.2"), Kind.RELEASE, null, false),
                new Statement(group("239.1.1.3"), Kind.QUERY, null, false),
                new Statement(group("239.1.1.4"), Kind.QUERY, null, true),
                new Statement(flow("198.51.100.9", "239.1.1.1"), Kind.WITHDRAW, null, false))),
        "01020304 81 2122232425262728 02"
            + "c0000202 0a0b0c0d 00000005 00"
            + "c0000203 ffffffff 80000001 80",
        List.of(
            new Run(
                2,
                "01 1112131415161718 0000006e 00000014 0002 c6336407 e8010101 c6336407 e8010102"),
            new Run(1, "82 0000000000000009 7fffffff fffffffe 0001 00000000 ef010101"),
            new Run(2, "04 0002 00000000 ef010102 c6336408 ef010102"),
            new Run(1, "08 0001 00000000 ef010103"),
            new Run(1, "88 0001 00000000 ef010104"),
            new Run(1, "0c 0001 c6336409 ef010101")));
  }

  private static Sample ipv6Sample() {
    Claim draining = new Claim(Long.MIN_VALUE, Role.DRAINING, new AssertMetric(false, 1, 2));
    return new Sample(
        IPV6,
        new ClaimsPacket(
            -2,
            false,
            true,
            new Claim(-1, Role.DRAINING, ClaimsCodec.NO_ROUTE),
            List.of(new Ack(Address.parse("fe80::2"), 7, 0, true)),
            List.of(
                new Statement(flow("2001:db8::7", "ff3e::8000:1"), Kind.CLAIM, draining, false),
                new Statement(group("ff1e::1"), Kind.WITHDRAW, null, true))),
        "fffffffe 43 ffffffffffffffff 01 fe800000000000000000000000000002 00000007 00000000 80",
        List.of(
            new Run(
                1,
                "03 8000000000000000 00000001 00000002 0001"
                    + "20010db8000000000000000000000007 ff3e0000000000000000000080000001"),
            new Run(
                1, "8c 0001 00000000000000000000000000000000 ff1e0000000000000000000000000001")));
  }

  @ParameterizedTest
  @MethodSource("samples")
  void readsAndWritesTheLayout(Sample sample) {
    assertThat(ClaimsCodec.encode(sample.packet, sample.family)).isEqualTo(bytes(sample.hex()));
    assertThat(decode(sample.family, sample.hex())).contains(sample.packet);
  }

  @ParameterizedTest
  @CsvSource({
    "02, UNCOUNTED, false",
    "12, QUIET, false",
    "22, LIVE, false",
    "42, UNCOUNTED, true",
    "52, QUIET, true",
    "62, LIVE, true"
  })
  void aClaimSaysWhatItsRoutersCountersShow(String flags, Traffic traffic, boolean rescue) {
    Claim claim = new Claim(1, Role.COVER, new AssertMetric(false, 2, 3), traffic, rescue);
    Statement said = new Statement(flow("198.51.100.7", "232.1.1.1"), Kind.CLAIM, claim, false);
    ClaimsPacket packet = new ClaimsPacket(1, false, false, null, List.of(), List.of(said));
    String hex = BARE + flags + spell(IPV4, "N 00000002 00000003 0001 S G");
    assertThat(ClaimsCodec.encode(packet, IPV4)).isEqualTo(bytes(hex));
    assertThat(decode(IPV4, hex)).contains(packet);
  }

  /** Runs go on to the end, so only the option's length can tell of a cut between two. */
  @ParameterizedTest
  @MethodSource("samples")
  void aCutGivesNothingUnlessItFallsBetweenRuns(Sample sample) {
    byte[] value = bytes(FLAGS + sample.hex());
    ClaimsPacket whole = sample.packet;
    int boundary = bytes(FLAGS + sample.head).length;
    int flows = 0;
    int run = 0;
    for (int length = 0; length < value.length; length++) {
      Optional<ClaimsPacket> read = ClaimsCodec.decode(Arrays.copyOf(value, length), sample.family);
      if (length == boundary) {
        assertThat(read.orElseThrow().statements()).isEqualTo(whole.statements().subList(0, flows));
        flows += sample.runs.get(run).flows;
        boundary += bytes(sample.runs.get(run++).hex).length;
      } else {
        assertThat(read).as("%d bytes", length).isEmpty();
      }
    }
    assertThat(run).isEqualTo(sample.runs.size());
  }

  /** S is a source, G a group, and N the number of a claim. */
  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "a claim with no role,     01 N 00000001 00000001 0001 S G, 00 N 00000001 00000001 0001 S G",
    "a preference of 32 bits,  01 N 7fffffff 00000001 0001 S G, 01 N 80000000 00000001 0001 S G",
    "a fourth kind of traffic, 21 N 00000001 00000001 0001 S G, 31 N 00000001 00000001 0001 S G",
    "the same in a rescue,     61 N 00000001 00000001 0001 S G, 71 N 00000001 00000001 0001 S G",
    "a claim to no flow,       01 N 00000001 00000001 0001 S G, 01 N 00000001 00000001 0000",
    "a release with a role,    04 0001 S G,                     05 0001 S G",
    "a query with a role,      08 0001 S G,                     0a 0001 S G",
    "a withdrawal with a role, 0c 0001 S G,                     0f 0001 S G",
    "an empty run,             04 0001 S G,                     04 0000",
    "too few flows,            04 0002 S G S G,                 04 0002 S G",
    "the greatest count,       04 0001 S G,                     04 ffff S G",
    "a group as the source,    04 0002 S G S G,                 04 0002 S G G G",
    "a source as the group,    04 0002 S G S G,                 04 0002 S G S S",
    "a byte left over,         04 0001 S G,                     04 0001 S G 04",
  })
  void oneDamagedRunSpoilsThePacket(String unusedName, String sound, String damaged) {
    for (AddressFamily family : AddressFamily.values()) {
      assertThat(decode(family, BARE + spell(family, "08 0001 S G" + sound))).isPresent();
      assertThat(decode(family, BARE + spell(family, "08 0001 S G" + damaged))).isEmpty();
    }
  }

  private static String spell(AddressFamily family, String runs) {
    return runs.replace("N", "0000000000000001")
        .replace("S", family == IPV4 ? "c6336407" : "20010db8000000000000000000000007")
        .replace("G", family == IPV4 ? "e8010101" : "ff3e0000000000000000000080000001");
  }

  @Test
  void theCountOfAcksIsUnsignedAndMustBeMet() {
    String header = "00000001 00 0000000000000000 ff";
    String ack = "c0000202 00000001 00000001 00";
    assertThat(decode(IPV4, header + ack.repeat(255)).orElseThrow().acks()).hasSize(255);
    assertThat(decode(IPV4, header + ack.repeat(254))).isEmpty();
  }

  @Test
  void unnamedBitsAndTheNumberOfNoDutyAreIgnored() {
    String set = "00000001 3c 0102030405060708 01 c0000202 00000001 00000001 7f 74 0001 S G";
    String clear = "00000001 00 0000000000000000 01 c0000202 00000001 00000001 00 04 0001 S G";
    assertThat(ClaimsCodec.encode(decode(IPV4, spell(IPV4, set)).orElseThrow(), IPV4))
        .isEqualTo(bytes(spell(IPV4, clear)));
  }

  @ParameterizedTest
  @MethodSource("samples")
  void anyValueOfAnyByteIsRefusedOrReadsAsAPacketThatCanBeWritten(Sample sample) {
    byte[] sound = bytes(FLAGS + sample.hex());
    for (int at = 0; at < sound.length; at++) {
      for (int value = 0; value < 256; value++) {
        byte[] damaged = sound.clone();
        damaged[at] = (byte) value;
        for (AddressFamily family : AddressFamily.values()) {
          ClaimsCodec.decode(damaged, family)
              .ifPresent(read -> assertThat(again(read, family)).contains(read));
        }
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void randomPacketsRoundTripAtTheLengthForetold(AddressFamily family) {
    for (int seed = 0; seed < 2000; seed++) {
      ClaimsPacket packet = randomPacket(new SplittableRandom(seed), family);
      assertThat(again(packet, family)).as("seed %d", seed).contains(packet);

      int length = ClaimsCodec.HEADER_LENGTH + packet.acks().size() * ClaimsCodec.ackLength(family);
      Statement previous = null;
      for (Statement next : packet.statements()) {
        length += ClaimsCodec.length(previous, next);
        previous = next;
      }
      assertThat(ClaimsCodec.encode(packet, family)).as("seed %d", seed).hasSize(length);
    }
  }

  /** The encoder sizes its buffer by {@code length}, so these are worked out from the layout. */
  @ParameterizedTest
  @CsvSource({"IPV4, 13, 8, 11, 27", "IPV6, 25, 32, 35, 51"})
  void lengths(AddressFamily family, int ack, int inRun, int firstQuery, int firstClaim) {
    Flow flow = group(family == IPV4 ? "239.1.1.1" : "ff1e::1");
    AssertMetric route = new AssertMetric(true, 1, 1);
    Statement query = new Statement(flow, Kind.QUERY, null, false);
    Statement claim = new Statement(flow, Kind.CLAIM, new Claim(1, Role.OWNER, route), false);
    Statement later = new Statement(flow, Kind.CLAIM, new Claim(2, Role.OWNER, route), false);
    assertThat(ClaimsCodec.ackLength(family)).isEqualTo(ack);
    assertThat(ClaimsCodec.length(null, query)).isEqualTo(firstQuery);
    assertThat(ClaimsCodec.length(claim, query)).isEqualTo(firstQuery);
    assertThat(ClaimsCodec.length(query, query)).isEqualTo(inRun);
    assertThat(ClaimsCodec.length(claim, claim)).isEqualTo(inRun);
    assertThat(ClaimsCodec.length(claim, later)).isEqualTo(firstClaim);
    assertThat(ClaimsCodec.longestStatement(family)).isEqualTo(firstClaim);
  }

  @ParameterizedTest
  @CsvSource({
    "0800, false, false, false",
    "4800, true, false, false",
    "2800, false, true, false",
    "1800, false, false, true",
    "7800, true, true, true"
  })
  void flags(String hex, boolean hostAsserts, boolean uplinkDown, boolean servesWhileWaiting) {
    ClaimsOption flags = new ClaimsOption(hostAsserts, uplinkDown, servesWhileWaiting);
    assertThat(flags.encode(ClaimsOption.DEFAULT_TYPE)).isEqualTo(option(hex));
    assertThat(ClaimsOption.decode(bytes(hex))).contains(flags);
    assertThat(ClaimsOption.decode(bytes(hex + BARE))).contains(flags);
  }

  @Test
  void unnamedFlagsAreIgnored() {
    assertThat(ClaimsOption.decode(bytes("0fff"))).contains(new ClaimsOption(false, false, false));
  }

  /** Release 0.2.0 sets the first bit. */
  @ParameterizedTest
  @CsvSource({"''", "08", "0000", "0008", "7700", "8000", "8800"})
  void otherUsesOfTheTypeAreNotOurs(String hex) {
    assertThat(ClaimsOption.decode(bytes(hex))).isEmpty();
  }

  @Test
  void aPacketTakesThePlaceOfWhatFollowsTheFlags() {
    assertThat(ClaimsOption.carrying(option("4801 aabb"), bytes(BARE)))
        .isEqualTo(option("4801" + BARE));
    assertThat(ClaimsOption.carrying(option("4801" + BARE), new byte[0])).isEqualTo(option("4801"));
  }

  @ParameterizedTest
  @CsvSource({
    "10, 5, 10, true",
    "10, 5, 9, false",
    "10, 5, 8, true",
    "10, -1, 11, false",
    "10, -1, -21, true",
    "10, -1, -22, false",
    "10, 0, 10, false",
    "-2147483648, 2, 2147483647, true"
  })
  void anAckCoversThePacketsOfItsBits(int newest, int taken, int packet, boolean covered) {
    assertThat(new Ack(IPV4.zero(), newest, taken, false).covers(packet)).isEqualTo(covered);
  }

  @Test
  void noNumberIsTheGreatest() {
    for (long number : new long[] {0, -1, Long.MAX_VALUE, Long.MIN_VALUE}) {
      assertThat(Claim.isAbove(number + 1, number)).isTrue();
      assertThat(Claim.isAbove(number, number + 1)).isFalse();
      assertThat(Claim.isAbove(number, number)).isFalse();
    }
  }

  private static ClaimsPacket randomPacket(SplittableRandom random, AddressFamily family) {
    List<Ack> acks = new ArrayList<>();
    for (int i = random.nextInt(4); i > 0; i--) {
      Address router = address(random, family, 0x20);
      acks.add(new Ack(router, random.nextInt(), random.nextInt(), random.nextBoolean()));
    }
    List<Statement> statements = new ArrayList<>();
    Traffic traffic = Traffic.UNCOUNTED;
    boolean rescue = false;
    for (int run = random.nextInt(6); run > 0; run--) {
      Kind kind = List.of(Kind.values()).get(random.nextInt(4));
      boolean joined = random.nextBoolean();
      Claim like = claim(random, ClaimsCodec.NO_ROUTE);
      int preference = random.nextInt() >>> 1;
      long metric = random.nextLong(1L << 32);
      // Now and then, a count that needs its second byte.
      for (int i = random.nextInt(random.nextInt(20) == 0 ? 600 : 4); i >= 0; i--) {
        Address group = address(random, family, family == IPV4 ? 0xe8 : 0xff);
        boolean any = kind == Kind.CLAIM ? run % 2 == 0 : random.nextBoolean();
        Flow flow = any ? Flow.anySource(group) : Flow.of(address(random, family, 0x20), group);
        AssertMetric route = new AssertMetric(any, preference, metric);
        // Some claims differ from the one before in nothing but these two.
        traffic =
            random.nextInt(9) == 0 ? List.of(Traffic.values()).get(random.nextInt(3)) : traffic;
        rescue ^= random.nextInt(9) == 0;
        Claim claim = new Claim(like.number(), like.role(), route, traffic, rescue);
        statements.add(new Statement(flow, kind, kind == Kind.CLAIM ? claim : null, joined));
      }
    }
    Claim duty = random.nextBoolean() ? claim(random, ClaimsCodec.NO_ROUTE) : null;
    return new ClaimsPacket(
        random.nextInt(), random.nextBoolean(), random.nextBoolean(), duty, acks, statements);
  }

  private static Claim claim(SplittableRandom random, AssertMetric route) {
    return new Claim(random.nextLong(), List.of(Role.values()).get(random.nextInt(3)), route);
  }

  private static Address address(SplittableRandom random, AddressFamily family, int firstByte) {
    byte[] bytes = new byte[family.addressLength()];
    random.nextBytes(bytes);
    bytes[0] = (byte) firstByte;
    return Address.read(family, bytes, 0);
  }

  private static Optional<ClaimsPacket> again(ClaimsPacket packet, AddressFamily family) {
    return decode(family, HexFormat.of().formatHex(ClaimsCodec.encode(packet, family)));
  }

  private static Optional<ClaimsPacket> decode(AddressFamily family, String packet) {
    return ClaimsCodec.decode(bytes(FLAGS + packet), family);
  }

  private static HelloOption option(String hex) {
    return new HelloOption.Opaque(65102, bytes(hex));
  }

  private static Flow flow(String source, String group) {
    return Flow.of(Address.parse(source), Address.parse(group));
  }

  private static Flow group(String group) {
    return Flow.anySource(Address.parse(group));
  }

  private static byte[] bytes(String hex) {
    return HexFormat.of().parseHex(hex.replace(" ", ""));
  }
}
