package io.pimdr.linux;

import static io.pimdr.core.FlowState.FORWARD;
import static io.pimdr.core.FlowState.IDLE;
import static io.pimdr.core.FlowState.STANDBY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.core.FlowState;
import io.pimdr.linux.internal.Libc;
import io.pimdr.spi.ForwardingPort;
import io.pimdr.testkit.conformance.Contracts;
import io.pimdr.testkit.conformance.Property;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** .ci/linux runs this in a guest whose kernel has multicast routing. */
@EnabledIf("kernelRoutesMulticast")
class KernelPlaneTest extends PlaneCases {
  private static final int F_DUPFD_CLOEXEC = 1030;

  static boolean kernelRoutesMulticast() {
    return Files.exists(Path.of("/proc/net/ip_mr_vif"))
        && Files.exists(Path.of("/proc/net/ip6_mr_vif"));
  }

  @Override
  MulticastRouting open() {
    return MulticastRouting.kernel(router.loop, router.links, family);
  }

  @ParameterizedTest
  @EnumSource
  void itKeepsTheContract(AddressFamily chosen) {
    start(chosen);
    router.run(routing::close);
    routing = null;
    Contracts.forwardingPort(family, Rig::new).forEach(Property::check);
  }

  @ParameterizedTest
  @EnumSource
  void theThirtyThirdInterfaceAndASecondOwnerAreRefused(AddressFamily chosen) {
    start(chosen);
    router.ip(
        IntStream.range(0, 16)
            .mapToObj(n -> "link add v%d type veth peer name v%d".formatted(2 * n, 2 * n + 1))
            .toArray(String[]::new));
    router.await("they exist", () -> router.links.find("v30").isPresent());
    router.run(
        () -> {
          IntStream.range(0, 29).forEach(n -> routing.open("v" + n, "up0"));
          LanPlane last = routing.open("v29", "up0");
          last.setFlow(channel, FORWARD);
          assertThat(KernelTable.read(family).entries().get(0).outgoing().stream())
              .containsExactly(31);
          assertThatThrownBy(() -> routing.open("v30", "up0"))
              .hasMessageContaining("32 interfaces");
          last.close();
          routing.open("v30", "up0");
          assertThat(KernelTable.read(family).interfaces()).hasSize(32).containsValue("v30");
          assertThatThrownBy(this::open).hasMessageContaining("another program");
        });
  }

  @ParameterizedTest
  @EnumSource
  void aSuccessorTakesOverWithNoGapAndClearsWhatNobodyWants(AddressFamily chosen) {
    start(chosen);
    router.connect(outside, "eth1");
    Flow unwanted = Flow.anySource(address("239.9.9.9", "ff1e::9"));
    Flow late = Flow.of(address("198.51.100.9", "2001:db8::9"), group.group());
    set(router.call(() -> routing.open("eth1", "up0")), unwanted, FORWARD);
    set(lan, group, FORWARD);
    set(lan, otherSource, STANDBY);
    send("up0", channel, 1);
    awaitReceived("eth0", 1);

    // The old plane is left as a process would leave it: its descriptors close, and no more.
    List<Integer> kept = router.call(() -> routing.suspend().stream().map(this::keep).toList());
    router.restartLoop();
    send("up0", late, 2);
    awaitReceived("eth0", 1, 2);
    assertThat(router.call(this::hasJoined)).isTrue();

    Told next = new Told();
    router.run(
        () -> {
          routing = MulticastRouting.resumeKernel(router.loop, router.links, family, kept);
          lan = routing.open("eth0", "up0");
        });
    send("up0", channel, 3);
    awaitReceived("eth0", 1, 2, 3);
    router.run(
        () -> {
          lan.reportTo(next);
          assertThat(next.reports)
              .as("before PIM starts")
              .containsOnly("route " + group, "route " + otherSource);
          routing.dropUnclaimed();
          KernelTable table = KernelTable.read(family);
          assertThat(table.interfaces().values()).containsExactly("up0", "eth0");
          assertThat(table.entries())
              .extracting(KernelTable.Entry::flow)
              .containsExactlyInAnyOrder(group, channel, otherSource);
        });
    assertThat(next.adopted).containsOnly(entry(group, FORWARD), entry(otherSource, STANDBY));
    send("up0", otherSource, 4);
    send("up0", late, 5);
    awaitReceived("eth0", 1, 2, 3, 5);
    awaitSending(next, late);
  }

  private int keep(int descriptor) {
    int copy = Libc.fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
    router.loop.unwatch(descriptor);
    Libc.close(descriptor);
    return copy;
  }

  /** It judges by the kernel's own listing. Its loop never runs, as only the entries matter. */
  private final class Rig implements Contracts.ForwardingRig {
    private final EventLoop idle = new EventLoop();
    private final MulticastRouting own =
        router.call(() -> MulticastRouting.kernel(idle, router.links, family));
    private final LanPlane plane = router.call(() -> own.open("eth0", "up0"));
    private Map<Flow, FlowState> listed;

    @Override
    public ForwardingPort port() {
      listed = null;
      return plane;
    }

    @Override
    public FlowState installed(Flow flow) {
      if (listed == null) {
        listed = new HashMap<>();
        KernelTable table = router.call(() -> KernelTable.read(family));
        for (KernelTable.Entry entry : table.entries()) {
          assertThat(table.interfaces()).containsEntry(entry.incoming(), "up0");
          boolean forwards =
              entry.outgoing().stream().anyMatch(n -> table.interfaces().get(n).equals("eth0"));
          listed.put(entry.flow(), forwards ? FORWARD : STANDBY);
        }
      }
      return listed.getOrDefault(flow, IDLE);
    }

    @Override
    public boolean isRegistering() {
      return plane.isRegistering();
    }

    @Override
    public void close() {
      router.run(own::close);
      idle.close();
    }
  }
}
