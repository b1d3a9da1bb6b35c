package io.pimdr.cli.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.cli.membership.Message;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/**
 * The process that wrote a state may be of an earlier release, so this sample must stay readable.
 */
class RestartStateTest {
  private static final byte[] VERSION_1 =
      HexFormat.of()
          .parseHex(
              "00000001"
                  + "00000001"
                  + "000465746830"
                  + "000449505634"
                  + "00000002abcd"
                  + "00000001"
                  + "000549535f4558"
                  + "00093233392e312e312e31"
                  + "00000001"
                  + "000831302e302e302e31");
  private static final Map<AddressFamily, List<Integer>> TABLES =
      Map.of(AddressFamily.IPV4, List.of(7, 8));

  @Test
  void readsAndWritesTheFirstVersion() {
    RestartState left = RestartState.read(VERSION_1, TABLES);
    RestartState.Saved saved = left.of(new Plan.Key("eth0", AddressFamily.IPV4)).orElseThrow();
    assertThat(saved.pim()).containsExactly(0xab, 0xcd);
    assertThat(saved.receivers().records())
        .containsExactly(
            new Message.GroupRecord(
                Message.RecordType.IS_EX,
                Address.parse("239.1.1.1"),
                List.of(Address.parse("10.0.0.1"))));
    assertThat(left.state()).isEqualTo(VERSION_1);
  }

  @Test
  void aStateThatIsCutShortStillGivesTheTables() {
    for (int length = 0; length < VERSION_1.length; length++) {
      assertThat(RestartState.read(Arrays.copyOf(VERSION_1, length), TABLES))
          .isEqualTo(new RestartState(Map.of(), TABLES, true));
    }
  }
}
