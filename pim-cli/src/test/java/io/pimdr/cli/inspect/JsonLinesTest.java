package io.pimdr.cli.inspect;

import static io.pimdr.cli.capture.Captures.MACS;
import static io.pimdr.cli.capture.Captures.ethernet;
import static io.pimdr.cli.capture.Captures.ip;
import static io.pimdr.cli.capture.Captures.pim;
import static io.pimdr.cli.capture.Captures.udp;
import static io.pimdr.cli.inspect.Recording.holdtime;
import static io.pimdr.cli.inspect.Recording.names;
import static io.pimdr.cli.inspect.Recording.option;
import static io.pimdr.cli.inspect.Recording.priority;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.pimdr.cli.Main;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.internal.ClaimsCodec;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

class JsonLinesTest {
  private static final String A = "192.0.2.1";
  private static final String BFD_FIELDS = "fffffffe 00000000 00002710 00000000 00000000";

  private final Recording capture = new Recording();

  @Test
  void whatIsAbsentIsLeftOut() {
    capture.frame(0, MACS + "0806").frame(1, ethernet(pim(A, 3, "00")));
    capture.frame(2, ethernet(ip(A, "224.0.0.13", 103, "2000df93000100020069"), 7));
    assertThat(capture.json())
        .isEqualTo(
            "{'frame':3,'time':2.000000000,'vlans':[7],'source':'192.0.2.1',"
                + "'destination':'224.0.0.13','type':'hello','options':[1],'holdtime':105}\n");
  }

  @Test
  void printsEveryOption() {
    capture.hello(
        0,
        A,
        option(65004, ""),
        priority(4294967295L),
        option(2, "81f409c4"),
        option(24, "0100 0a000001"),
        option(31, "01020304 00000009"),
        option(34, "00000007"),
        option(35, "ffffff00 ffff0000 0000ff00 01020304"),
        names(A, "0.0.0.0"),
        option(65100, "0000"),
        option(39, "80000000"));
    assertThat(capture.json())
        .contains(
            "'options':[65004,19,2,24,31,34,35,37,38,65100,39],'dr_priority':4294967295",
            "'tracking_support':true,'propagation_delay_ms':500,'override_interval_ms':2500",
            "'secondary_addresses':['10.0.0.1'],'router_id':'1.2.3.4','interface_id':9",
            "'drlb_algorithm':7,'group_mask':'255.255.255.0','source_mask':'255.255.0.0'",
            "'rp_mask':'0.0.255.0','candidates':['1.2.3.4']",
            "'dr_address':'192.0.2.1','bdr_address':'0.0.0.0','bfd_discriminator':2147483648",
            "'graceful_handoff':true,'other_options':[{'type':65004,'value':''}]}");
  }

  @Test
  void aPackedAssertGivesALineForEachRecord() {
    String body =
        "00000000 0000006e 00000014 01000a000001 00020000 01000020e8010101 01000020e8010102";
    String rest =
        "'flow_source':'10.0.0.1','rpt':false,'preference':110,'metric':20,'packed':true}";
    assertThat(capture.frame(0, ethernet(pim(A, 5, 3, body))).json().lines())
        .satisfiesExactly(
            line -> assertThat(line).contains("'frame':1", "'group':'232.1.1.1'", rest),
            line -> assertThat(line).contains("'frame':1", "'group':'232.1.1.2'", rest));
  }

  @Test
  void printsWhatAHelloSaysOfClaims() {
    String packet =
        "fffffffe 82 8000000000000001 01 c0000202 00000009 80000001 80"
            + "61 0000000000000007 0000006e 00000014 0001 0a000001 e8010101"
            + "8c 0001 00000000 ef010101";
    assertThat(capture.hello(0, A, option(40, ""), option(65102, "6800" + packet)).json())
        .contains(
            "'packed_asserts':true,'makes_claims':true,'host_asserts':true,'uplink_down':true,"
                + "'claims':{'number':4294967294,'wants_ack':true,'more':false,"
                + "'register_duty':{'role':'cover','number':'8000000000000001'},"
                + "'acks':[{'router':'192.0.2.2','newest':9,'taken':2147483649,'resync':true}],"
                + "'statements':[{'kind':'claim','group':'232.1.1.1','flow_source':'10.0.0.1',"
                + "'joined':false,'role':'owner','number':'0000000000000007','preference':110,"
                + "'metric':20,'traffic':'live','rescue':true},"
                + "{'kind':'withdraw','group':'239.1.1.1','joined':true}]}");
  }

  @Test
  void namesTheOptionOfRelease020() {
    assertThat(capture.hello(0, A, option(65102, "e000 2501")).json())
        .contains("'reports_delivery':true")
        .doesNotContain("claims");
  }

  /** The vectors are written from the layout, and have the fields of this output. */
  @Test
  void theCodecAgreesWithEveryVectorOfClaims() throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    assertThat(Main.run(new String[] {"vectors"}, InputStream.nullInputStream(), out, out))
        .isZero();
    ObjectMapper json = new ObjectMapper();
    JsonNode vectors = json.readTree(out.toByteArray()).get("claims");
    assertThat(vectors).hasSizeGreaterThan(140);
    for (JsonNode vector : vectors) {
      String bytes = vector.get("bytes").asText();
      String sender = vector.get("family").asText().equals("ipv4") ? A : "fe80::1";
      JsonNode read = json.readTree(new Recording().hello(0, sender, bytes).run("--json").out());
      assertThat(read.path("makes_claims").asBoolean()).as(bytes).isTrue();
      for (String flag : List.of("host_asserts", "uplink_down", "serves_while_waiting")) {
        assertThat(read.has(flag)).as(bytes).isEqualTo(vector.get(flag).asBoolean());
      }
      boolean damaged = vector.path("claims").isNull();
      assertThat(read.has("damaged_claims")).as(bytes).isEqualTo(damaged);
      assertThat(read.get("claims")).as(bytes).isEqualTo(damaged ? null : vector.get("claims"));
      if (read.has("claims")) {
        AddressFamily family = Address.parse(sender).family();
        byte[] value = HexFormat.of().parseHex(bytes.substring(8));
        assertThat(ClaimsCodec.encode(ClaimsCodec.decode(value, family).orElseThrow(), family))
            .isEqualTo(HexFormat.of().parseHex(bytes.substring(12)));
      }
    }
  }

  @Test
  void namesAnyLinkButTheFirst() {
    String vxlan = udp(4789, "08000000 00000a00" + ethernet(pim(A, 0, "")));
    assertThat(capture.frame(0, ethernet(ip("203.0.113.1", "203.0.113.2", 17, vxlan))).json())
        .contains("'link':'vni10','source':'192.0.2.1'");
  }

  @Test
  void aBadChecksumHidesNothing() {
    String message = "25001234 01000020e8010101 01000a000001 ffffffff fffffffe";
    assertThat(capture.frame(0, ethernet(ip(A, "224.0.0.13", 103, message))).json())
        .contains(
            "'type':'assert','group':'232.1.1.1'",
            "'rpt':true,'preference':2147483647,'metric':4294967294,'bad_checksum':true}");
  }

  @Test
  void aFaultyHelloShowsWhatCanBeRead() {
    assertThat(capture.hello(0, A, holdtime(5), "0013 0004 00").json())
        .contains("'options':[1],'holdtime':5,'error':'Hello option runs past the message'}");
  }

  @Test
  void aHelloCutBetweenOptionsIsAnErrorButNotABadChecksum() {
    String frame = ethernet(pim(A, 0, holdtime(5) + priority(1))).replace(priority(1), "");
    assertThat(capture.frame(0, frame).json())
        .contains("'options':[1],'holdtime':5,'error':'only part of it was captured'}");
  }

  @Test
  void printsBfdButNeverItsPassword() {
    String packet = "2705 031d" + BFD_FIELDS + "010502 7077";
    assertThat(capture.frame(0, ethernet(ip(A, "224.0.0.13", 17, udp(3784, packet)))).json())
        .contains(
            "'type':'bfd','state':'admin-down','diagnostic':7,'my_discriminator':4294967294",
            "'desired_min_tx_us':10000",
            "'multipoint':true,'auth_type':1,'auth_key_id':2}");
  }

  @Test
  void faultyBfdHasAnError() {
    capture.frame(0, ethernet(ip(A, A, 17, udp(4784, "20c4 0318" + BFD_FIELDS))));
    capture.frame(0, ethernet(ip(A, A, 17, udp(4784, ""))));
    assertThat(capture.json().lines())
        .satisfiesExactly(
            line -> assertThat(line).contains("'state':'up'", "'error':"),
            line -> assertThat(line).contains("'type':'bfd','error':"));
  }
}
