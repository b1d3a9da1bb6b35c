package io.pimdr.election;

import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** Hosts that do nothing but carry Hellos and call {@code advance}. */
class ElectionDriverTest {
  private static final long MILLISECOND = 1_000_000L;
  private static final long SECOND = 1_000 * MILLISECOND;

  private record InFlight(Address from, Hello hello) {}

  private final Queue<InFlight> wire = new ArrayDeque<>();
  private final List<Router> routers = new ArrayList<>();
  private long now;

  private final class Router implements ElectionDriver.Host {
    final Address address;
    final ElectionDriver driver;
    final List<Long> sentAt = new ArrayList<>();
    final List<Boolean> served = new ArrayList<>();
    final List<String> log = new ArrayList<>();
    Hello last;

    Router(int n, ElectionConfig.Builder config) {
      address = Address.ipv4(0xc0000200 + n);
      driver =
          ElectionDriver.start(
              now, address, config.build(), Duration.ofSeconds(30), new SplittableRandom(n), this);
      routers.add(this);
    }

    @Override
    public void sendHello(List<HelloOption> options) {
      last = Hello.of(address.family(), options);
      sentAt.add(now);
      wire.add(new InFlight(address, last));
    }

    @Override
    public void serve(boolean serving) {
      served.add(serving);
    }

    @Override
    public void rolesChanged(Roles roles, Reason reason) {
      log.add(roles + ": " + reason);
    }
  }

  private Router start(int n, int priority) {
    return new Router(n, ElectionConfig.builder().priority(priority));
  }

  private void pass(long nanos) {
    long end = now + nanos;
    while (true) {
      for (InFlight packet = wire.poll(); packet != null; packet = wire.poll()) {
        for (Router router : routers) {
          router.driver.helloReceived(now, Advertisement.of(packet.from, packet.hello));
        }
      }
      long next =
          routers.stream().mapToLong(router -> router.driver.nextDeadline()).min().orElseThrow();
      if (next > end) {
        now = end;
        return;
      }
      now = Math.max(now, next);
      routers.forEach(router -> router.driver.advance(now));
    }
  }

  @Test
  void loneRouterServesWithinASecondAndClaimsAfterItsWait() {
    Router a = start(1, 10);
    pass(800 * MILLISECOND);
    assertThat(a.served).containsExactly(true);
    assertThat(a.last.drAddress()).hasValue(AddressFamily.IPV4.zero());

    pass(105 * SECOND);
    assertThat(a.last.drAddress()).hasValue(a.address);
    assertThat(a.last.holdtime()).hasValue(105);
    assertThat(a.sentAt).as("news is repeated").endsWith(105 * SECOND, 105_200 * MILLISECOND);
  }

  @Test
  void betterNewcomerNeverServesAndTakesOverAtAGoodbye() {
    Router a = start(1, 10);
    pass(200 * SECOND);
    Router b = start(2, 20);
    pass(200 * SECOND);
    assertThat(b.served).isEmpty();
    assertThat(b.driver.roles()).isEqualTo(a.driver.roles());

    a.driver.stop(now);
    pass(0);
    assertThat(a.served).containsExactly(true, false);
    assertThat(a.driver.roles()).isEqualTo(Roles.NONE);
    assertThat(b.served).containsExactly(true);
  }

  @Test
  void routerThatIsNotStickyIsToldThatItStartsAsDr() {
    Router a = new Router(1, ElectionConfig.builder().sticky(false));
    assertThat(a.log).containsExactly("DR 192.0.2.1, BDR none (standard): 192.0.2.1 started");
    assertThat(a.served).containsExactly(true);

    pass(5 * SECOND);
    assertThat(a.last.options()).extracting(HelloOption::type).containsExactly(1, 19, 20);

    a.driver.reconfigure(now, ElectionConfig.builder().build());
    assertThat(a.last.drAddress()).hasValue(a.address);
  }

  @Test
  void afterAFalseFailureTheRoutersMeetAgainAtOnce() {
    Router a = start(1, 20);
    Router b = start(2, 10);
    pass(200 * SECOND);
    b.driver.neighborLost(now, a.address);
    assertThat(b.driver.roles().dr()).hasValue(b.address);

    b.driver.requestHellos(now);
    assertThat(b.last.options()).extracting(HelloOption::type).contains(65101);
    pass(0);
    assertThat(b.driver.roles().dr()).hasValue(a.address);
  }

  @Test
  void steadyStateIsOneHelloAPeriod() {
    Router a = start(1, 20);
    start(2, 10);
    pass(200 * SECOND);
    a.sentAt.clear();
    pass(300 * SECOND);

    assertThat(a.sentAt).hasSize(10);
  }
}
