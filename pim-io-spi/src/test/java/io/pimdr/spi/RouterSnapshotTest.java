package io.pimdr.spi;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimInterface;
import io.pimdr.drlb.DrlbConfig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** With -Dpim.json=FOLDER it also leaves its documents there, for .ci/yang to validate. */
class RouterSnapshotTest {
  private final VirtualTimer timer = new VirtualTimer();
  private final PimRouter router =
      PimRouter.builder().random(new SplittableRandom(1)::split).onLoop(timer);

  private static PimConfig.Builder config(long priority, BfdConfig.Mode mode) {
    return PimConfig.builder().priority(priority).bfd(BfdConfig.builder().mode(mode).build());
  }

  private void twoLans() {
    PimConfig.Builder balancing =
        config(30, BfdConfig.Mode.MULTIPOINT).drlb(DrlbConfig.builder().build());
    Host v4 = new Host(router, "eth0", "192.0.2.2", balancing.maxFlows(1));
    new Host(router, "eth1", "192.0.2.1", balancing).beside(v4);
    Host v6 = new Host(router, "eth0", "fe80::1", config(10, BfdConfig.Mode.POINT_TO_POINT));
    new Host(router, "eth1", "fe80::2", config(20, BfdConfig.Mode.POINT_TO_POINT)).beside(v6);
    v4.lan.apply((pim, now) -> pim.addFlow(now, PimRouterTest.FLOW, null));
    v4.lan.apply((pim, now) -> pim.addFlow(now, Flow.anySource(Address.parse("239.1.1.1")), null));
    timer.pass(ofSeconds(200));
    byte[] damaged = PimRouterTest.HELLO.clone();
    damaged[2]++;
    v4.lan.receivePim(PimRouterTest.PEER, AddressFamily.IPV4.allPimRouters(), damaged, 0, 10);
  }

  private String json(String name) throws IOException {
    String json = router.snapshot().join().toJson();
    String folder = System.getProperty("pim.json");
    if (folder != null) {
      Files.writeString(Path.of(folder, name + ".json"), json);
    }
    return json.replaceAll("\n *", "");
  }

  @Test
  void textSaysWhoIsDrAndWhatIsWrong() {
    twoLans();

    assertThat(router.snapshot().join().toText())
        .startsWith("Router: in service\n")
        .containsSubsequence(
            "eth0, IPv4: up, in service\n",
            "  DR           192.0.2.2 (this router)\n",
            "  Backup DR    192.0.2.1\n",
            "  Candidates   192.0.2.2, 192.0.2.1\n",
            "  Flows        1 tracked, ",
            "  Neighbour    192.0.2.1, priority 30, up 0:03:",
            "  BFD          tail of 192.0.2.1: up, every 100 ms, detects in 300 ms\n",
            "  Discarded    1 x wrong checksum\n",
            "  Problem      1 x flow limit reached\n",
            "eth0, IPv6: up, in service\n",
            "  Backup DR    fe80::1 (this router)\n");
  }

  @Test
  void jsonHasBothFamiliesUnderOneName() throws IOException {
    twoLans();

    assertThat(json("running"))
        .containsSubsequence(
            "\"ietf-pim-base:pim\"",
            "\"checksum\": \"1\"",
            "\"name\": \"eth0\"",
            "\"dr-priority\": 30,\"hello-interval\": 30,\"hello-holdtime\": 105,",
            "\"ipv4\": {\"address\": [\"192.0.2.2\"],\"dr-address\": \"192.0.2.2\"}",
            "\"ipv4-neighbor\": [{\"address\": \"192.0.2.1\",\"bfd-state\": \"up\"",
            "\"bdr-address\": \"192.0.2.1\",\"candidate\": [\"192.0.2.2\",\"192.0.2.1\"]",
            "\"detection-time\": \"300000\"",
            "\"dr-address\": \"fe80::2\"",
            "\"name\": \"eth1\"");
    router.drain();
    assertThat(json("draining")).contains("\"advertised-priority\": 0");
  }

  @Test
  void timersThatYangCannotHoldAreRoundedUpOrNamed() throws IOException {
    assertThat(json("empty")).contains("\"interfaces\": {}");
    PimConfig.Builder config = PimConfig.builder().helloPeriod(ofMillis(250)).holdtime(0xffff);
    Host waiting = new Host(router, "a", "192.0.2.1", config);
    new Host(router, "b", "192.0.2.2", config).beside(waiting);
    new Host(router, "stopped", "fe80::1", config).lan.apply(PimInterface::stop);
    new Host(router, "alone", "fe80::1", config.passive(true));
    timer.pass(ofSeconds(2));
    PimRouterTest.hello(waiting.lan);

    assertThat(json("corners"))
        .contains(
            "\"hello-interval\": 1,\"hello-holdtime\": \"infinity\"",
            "\"expiration\": \"infinity\"",
            "\"election\": \"passive\"",
            "\"oper-status\": \"down\",\"hello-expiration\": \"not-set\"");
  }

  @Test
  void namesStayText() throws IOException {
    new Host(router, "a\"},\\ é\n  DR\t%s", "192.0.2.1", PimConfig.builder());
    assertThat(json("names")).contains("\"name\": \"a\\\"},\\\\ é\\u000a  DR\\u0009%s\"");

    new Host(router, "\033[2J", "192.0.2.1", PimConfig.builder());
    assertThat(router.snapshot().join().toText())
        .contains("\na\"},\\ é\\u000a  DR\\u0009%s, IPv4", "\n\\u001b[2J, IPv4");
  }
}
