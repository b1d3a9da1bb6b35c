package io.pimdr.lab;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CaptureTest {
  /** Each row is tshark's TTL, two checksum verdicts, port, version, and three expert fields. */
  @ParameterizedTest
  @CsvSource({
    "1|1||||||, ''",
    "255||1|49152|1||4194304|a note, ''",
    "2|1||||||, TTL 2",
    "64||1|49152|1|||, TTL 64",
    "1|0||||||, bad checksum",
    "255||0|49152|1|||, bad checksum",
    "255||1|3784|1|||, BFD version 1 from port 3784",
    "1|1||||[Malformed Packet: PIM]|8388608|too short, 'malformed: too short'",
    "1|1|||||6291456|odd, 'malformed: odd'"
  })
  void findsFaults(String row, String fault) {
    String fields = "1797627871.000001000|192.0.2.1|224.0.0.13|" + row;
    assertThat(Capture.parse(fields.replace('|', '\t')).fault()).isEqualTo(fault);
  }
}
