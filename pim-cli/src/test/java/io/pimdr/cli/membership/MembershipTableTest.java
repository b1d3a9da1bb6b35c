package io.pimdr.cli.membership;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import io.pimdr.cli.membership.MembershipTable.Interest;
import io.pimdr.cli.membership.Message.GroupRecord;
import io.pimdr.cli.membership.Message.RecordType;
import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MembershipTableTest implements MembershipTable.Listener {
  private static final Address GROUP = Address.parse("239.1.1.1");

  private final Map<Flow, Interest> state = new TreeMap<>();
  private final List<String> changes = new ArrayList<>();
  private final List<Address> queries = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private long now = Long.MAX_VALUE - Duration.ofSeconds(1).toNanos(); // It wraps in each test.
  private MembershipTable table = new MembershipTable(now, this);

  /**
   * A step is a record's type, "proxy", "querier" or "query" with the sources' numbers, or seconds
   * to pass. The result has * for the group, a number for each source wanted, and minus one for
   * each excluded.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          IS_IN 1 2; ALLOW 3                                | 1 2 3
          IS_IN 1; 200; IS_IN 2; 59                         | 1 2
          IS_IN 1; 200; IS_IN 2; 61                         | 2
          TO_EX 1 2                                         | * -1 -2
          IS_EX 1 2; IS_EX 2 3                              | * -2
          IS_EX 1; IS_EX; IS_EX 1; 200; IS_EX 1; 61         | * -1
          IS_EX 1 2; ALLOW 1                                | * 1 -2
          IS_IN 1; IS_EX 1 2                                | * 1 -2
          IS_EX 2; 200; IS_IN 1; 61                         | 1
          IS_EX 2; 261                                      | ''
          V2_REPORT; LEAVE; 1                               | *
          V2_REPORT; LEAVE; 3                               | ''
          V2_REPORT; LEAVE; 1; V2_REPORT; 10                | *
          IS_IN 1 2; BLOCK 1; 3                             | 2
          IS_IN 1 2; TO_IN 2 3; 3                           | 2 3
          IS_EX; BLOCK 1; 3                                 | * -1
          IS_EX; BLOCK 1; 1; IS_EX; 3                       | *
          IS_EX; TO_EX 1; 3                                 | * -1
          IS_EX; TO_IN 1; 3                                 | 1
          V2_REPORT; TO_EX 1; BLOCK 2; IS_EX 3; 3           | *
          IS_EX 1; V2_REPORT                                | *
          V1_REPORT; LEAVE; 10                              | *
          querier; V2_REPORT; LEAVE; 10                     | *
          querier; V2_REPORT; LEAVE; query; 3               | ''
          querier; IS_IN 1 2; BLOCK 1; query 1; 3           | 2
          querier; proxy; IS_EX; 266                        | *
          querier; proxy; IS_EX; LEAVE; 3                   | ''
          querier; proxy; querier; IS_EX; 131               | ''
          querier; IS_EX; 129                               | *
          querier; IS_EX; 131                               | ''
          """)
  void reportsAndTimers(String steps, String expected) {
    play(steps);
    assertThat(summary()).isEqualTo(expected);

    Message.Report saved = table.contents();
    state.clear();
    table = new MembershipTable(now, this);
    table.receive(now, saved);
    assertThat(summary()).as("after a restart").isEqualTo(expected);
  }

  @Test
  void weAskAfterALeaveOnlyWhileThereIsNoQuerier() {
    play("V2_REPORT; LEAVE; LEAVE; 3");
    assertThat(queries).containsExactly(GROUP, GROUP);
    play("querier; V2_REPORT; LEAVE; 3");
    assertThat(queries).hasSize(2);
    assertThat(warnings).isEmpty();
  }

  @Test
  void aQueryThatSuppressesLowersNoTimer() {
    play("querier; IS_EX");
    table.receive(now, query(GROUP, List.of(), 1, true, 60));
    play("10");
    assertThat(summary()).isEqualTo("*");
  }

  @Test
  void expiryForLackOfAQuerierIsReported() {
    play("IS_EX; 261");
    assertThat(warnings).singleElement().asString().contains("no querier");
  }

  @Test
  void anExclusionComesBeforeItsGroupAndOutlastsIt() {
    play("IS_EX 1; 261");
    assertThat(changes).containsExactly("1 EXCLUDED", "0 WANTED", "0 NONE", "1 NONE");
  }

  @ParameterizedTest
  @CsvSource({
    "232.1.1.1, 0",
    "ff3e::1, 0",
    "224.0.0.251, 0",
    "ff02::fb, 0",
    "224.0.1.1, 1",
    "ff3e:30:2001:db8::1, 1"
  })
  void aWholeGroupIsJoinedOnlyOutsideTheLocalAndSsmRanges(String group, int flows) {
    receive(RecordType.V2_REPORT, Address.parse(group), List.of());
    assertThat(state).hasSize(flows);
  }

  @Test
  void atItsLimitsItKeepsWhatItHasAndTakesMoreOnceThereIsRoom() {
    table.configure(new MembershipTable.Limits(2, 300), group -> false);
    List<Address> many = IntStream.rangeClosed(1, 400).mapToObj(n -> source(n)).toList();
    for (int n = 1; n <= 3; n++) {
      receive(RecordType.IS_IN, Address.parse("239.1.1." + n), many);
    }
    assertThat(
            state.keySet().stream()
                .collect(Collectors.groupingBy(Flow::group, Collectors.counting())))
        .isEqualTo(Map.of(GROUP, 256L, Address.parse("239.1.1.2"), 44L));
    assertThat(String.join("\n", warnings)).contains("has 256", "max-sources", "max-groups");
    play("261");
    receive(RecordType.IS_IN, Address.parse("239.1.1.3"), many);
    assertThat(state).hasSize(256);
  }

  private void play(String steps) {
    for (String step : Splitter.on("; ").split(steps)) {
      List<String> words = Splitter.on(' ').splitToList(step);
      List<Address> sources = words.stream().skip(1).map(n -> source(Integer.parseInt(n))).toList();
      if (step.equals("querier")) {
        table.receive(now, query(GROUP.family().zero(), sources, 10, false, 60));
      } else if (step.equals("proxy")) {
        table.receive(now, query(GROUP.family().zero(), sources, 1, false, 0));
      } else if (step.startsWith("query")) {
        table.receive(now, query(GROUP, sources, 1, false, 60));
      } else if (step.matches("\\d+")) {
        long end = now + Duration.ofSeconds(Long.parseLong(step)).toNanos();
        while (end - table.nextDeadline() >= 0) {
          now = table.nextDeadline();
          table.advance(now);
        }
        now = end;
      } else {
        receive(RecordType.valueOf(words.get(0)), GROUP, sources);
      }
    }
  }

  private void receive(RecordType type, Address group, List<Address> sources) {
    table.receive(now, new Message.Report(List.of(new GroupRecord(type, group, sources))));
  }

  private static Message query(
      Address group, List<Address> sources, int response, boolean suppress, int interval) {
    return new Message.Query(
        group, sources, Duration.ofSeconds(response), suppress, 2, Duration.ofSeconds(interval));
  }

  private static Address source(int number) {
    return Address.ipv4(0x0a00_0000 + number);
  }

  private String summary() {
    return state.entrySet().stream()
        .map(
            entry ->
                (entry.getValue() == Interest.EXCLUDED ? "-" : "")
                    + (entry.getKey().hasSource() ? entry.getKey().source().low() & 0xffff : "*"))
        .collect(Collectors.joining(" "));
  }

  @Override
  public void changed(Flow flow, Interest interest) {
    changes.add((flow.source().low() & 0xffff) + " " + interest);
    state.compute(flow, (unused, old) -> interest == Interest.NONE ? null : interest);
  }

  @Override
  public void query(Address group) {
    queries.add(group);
  }

  @Override
  public void warn(String problem) {
    warnings.add(problem);
  }
}
