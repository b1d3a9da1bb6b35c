package io.pimdr.core;

import static io.pimdr.core.FlowState.FORWARD;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Claims to more groups than a packet holds, each with a source that it does not cover. */
class SplitClaimTest {
  private final Queue<Fixture.Sent<byte[]>> wire = new ArrayDeque<>();
  private final Router dr = new Router(1, 30);
  private final Router backup = new Router(2, 20);

  private final class Router extends Fixture {
    Router(int n, int priority) {
      create(AddressFamily.IPV4, config().priority(priority), n);
      pim.setAddresses(now, InterfaceAddresses.of(ip(n), 24));
      pim.start(now);
    }

    @Override
    public boolean sendPim(Address source, byte[] packet, int length) {
      return wire.add(new Sent<>(now, source, Arrays.copyOf(packet, length)));
    }
  }

  private void run(int seconds, List<Flow> mustStay) {
    for (int i = 0; i < 100 * seconds; i++) {
      List.of(dr, backup).forEach(router -> router.pass(10 * Fixture.MILLISECOND));
      for (Fixture.Sent<byte[]> sent = wire.poll(); sent != null; sent = wire.poll()) {
        (sent.source().equals(Fixture.ip(1)) ? backup : dr).receive(sent.source(), sent.message());
        assertThat(mustStay).filteredOn(flow -> dr.state(flow) != FORWARD).isEmpty();
      }
    }
  }

  @Test
  void groupsClaimArrivesWithItsExceptions() {
    List<Flow> sources =
        IntStream.range(0, 300)
            .mapToObj(n -> Flow.of(Fixture.SOURCE, Address.ipv4(0xef010100 + n)))
            .toList();
    run(110, List.of());
    for (Flow source : sources) {
      for (Router router : List.of(dr, backup)) {
        router.addReady(Flow.anySource(source.group()));
        router.addReady(source);
      }
    }
    run(5, List.of());
    sources.forEach(source -> backup.pim.treeLost(backup.now, source));
    dr.pim.drain(dr.now);
    run(5, sources);

    assertThat(sources).allMatch(source -> backup.state(Flow.anySource(source.group())) == FORWARD);
  }
}
