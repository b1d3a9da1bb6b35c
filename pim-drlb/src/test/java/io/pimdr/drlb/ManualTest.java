package io.pimdr.drlb;

import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption.DrlbList;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Recomputes the figures of docs/load-balancing.md. */
class ManualTest {
  private static final int FLOWS = 10_000;
  private static final Path MANUAL = Path.of("..", "docs", "load-balancing.md");
  private static final List<HashAlgorithm> ALGORITHMS =
      List.of(HashAlgorithm.modulo(), HashAlgorithm.rendezvous(1));

  @Test
  void theTableIsCurrent() throws IOException {
    StringBuilder table = new StringBuilder();
    for (int n = 2; n <= 8; n++) {
      table.append("| ").append(n).append(" |").append(percent(1.0 / n));
      DrlbList list = candidates(n);
      for (HashAlgorithm algorithm : ALGORITHMS) {
        table.append(percent(busiest(owners(algorithm, list, 1))));
        table.append(percent(busiest(owners(algorithm, list, 4))));
        table.append(percent(moved(algorithm, list)));
      }
      table.append('\n');
    }
    assertThat(Files.readString(MANUAL).replace("\r", "")).contains(table);
  }

  @Test
  void theTestVectorsHold() throws IOException {
    List<String> rows =
        Files.readAllLines(MANUAL).stream().filter(line -> line.startsWith("| `(")).toList();
    assertThat(rows).hasSize(4);
    for (String row : rows) {
      List<String> cells = List.of(row.split("[| `(),]+", -1));
      Address group = Address.parse(cells.get(2));
      Flow flow =
          cells.get(1).equals("*")
              ? Flow.anySource(group)
              : Flow.of(Address.parse(cells.get(1)), group);
      String prefix = group.family() == AddressFamily.IPV4 ? "192.0.2." : "fe80::";
      DrlbList list =
          DrlbConfig.builder()
              .build()
              .listOf(Stream.of(3, 2, 1).map(host -> Address.parse(prefix + host)).toList());
      int ordinal = HashAlgorithm.rendezvous(1).bind(list).ordinal(flow, null);
      assertThat(list.candidates().get(ordinal)).hasToString(cells.get(5));
    }
  }

  private static DrlbList candidates(int n) {
    return DrlbConfig.builder()
        .build()
        .listOf(IntStream.range(0, n).mapToObj(i -> Address.parse("192.0.2." + (n - i))).toList());
  }

  private static List<Address> owners(HashAlgorithm algorithm, DrlbList list, int step) {
    FlowHash hash = algorithm.bind(list);
    Address source = Address.parse("198.51.100.1");
    return IntStream.range(0, FLOWS)
        .mapToObj(i -> Flow.of(source, Address.ipv4(0xe8010000 + step * i)))
        .map(flow -> list.candidates().get(hash.ordinal(flow, null)))
        .toList();
  }

  private static double busiest(List<Address> owners) {
    Map<Address, Integer> load = new HashMap<>();
    owners.forEach(owner -> load.merge(owner, 1, Integer::sum));
    return (double) Collections.max(load.values()) / FLOWS;
  }

  private static double moved(HashAlgorithm algorithm, DrlbList list) {
    List<Address> before = owners(algorithm, list, 1);
    int n = list.candidates().size();
    long moved = 0;
    for (int failed = 0; failed < n; failed++) {
      List<Address> after = owners(algorithm, Hashed.without(list, failed), 1);
      moved += IntStream.range(0, FLOWS).filter(i -> !before.get(i).equals(after.get(i))).count();
    }
    return (double) moved / n / FLOWS;
  }

  private static String percent(double share) {
    return String.format(Locale.ROOT, " %.1f |", 100 * share);
  }
}
