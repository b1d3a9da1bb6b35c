package io.pimdr.linux;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("namespaces")
class LinkMonitorTest {
  /** The kernel lists both newcomers first. */
  @Test
  void addressesAreOldestFirstWhetherTheyCameBeforeUsOrAfter() {
    try (TestHost host = new TestHost()) {
      host.ip(
          "link add eth0 type veth peer name eth1",
          "address add 192.0.2.1/24 dev eth0",
          "address add fe80::1/64 dev eth0",
          "address add fe80::2/64 dev eth0");
      Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(30));
      host.ip("address add 169.254.7.7/16 dev eth0 scope link", "address add fe80::3/64 dev eth0");
      host.await(
          "it has heard", () -> host.links.find("eth0").orElseThrow().addresses().size() == 5);
      try (LinkMonitor late = host.call(LinkMonitor::new)) {
        for (LinkMonitor links : List.of(host.links, late)) {
          List<String> addresses =
              links.find("eth0").orElseThrow().addresses().stream()
                  .map(each -> each.address() + (each.linkScope() ? " link" : ""))
                  .toList();
          assertThat(addresses)
              .containsSubsequence("192.0.2.1", "169.254.7.7 link")
              .containsSubsequence("fe80::1 link", "fe80::2 link", "fe80::3 link");
        }
      }
    }
  }
}
