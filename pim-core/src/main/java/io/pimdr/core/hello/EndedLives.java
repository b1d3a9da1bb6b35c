package io.pimdr.core.hello;

import io.pimdr.codec.Address;
import io.pimdr.codec.Hello;
import io.pimdr.codec.internal.Timer;
import io.pimdr.core.PimConfig;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.OptionalLong;

/**
 * The last few neighbours that have said goodbye or restarted. Claims come in bursts of Hellos, and
 * one that was overtaken must not bring its sender back to life for a whole holdtime.
 */
public final class EndedLives {
  private static final int KEPT = 16;
  private static final long LONGEST_REORDERING = 100 * Timer.MILLISECOND;

  private record Life(Address router, OptionalLong generationId) {}

  private final Map<Life, Long> endedAt = new LinkedHashMap<>();

  public void add(long now, Address router, Hello last) {
    endedAt.put(new Life(router, last.generationId()), now);
    if (endedAt.size() > KEPT) {
      endedAt.remove(endedAt.keySet().iterator().next());
    }
  }

  /** One of ours that was only passive comes back with the same life, by a Hello with no claims. */
  public boolean hasOvertaken(long now, Address router, ReceivedHello received, PimConfig config) {
    Hello hello = received.standing();
    Long at = endedAt.get(new Life(router, hello.generationId()));
    return at != null
        && (received.carriesClaims()
            || (now - at < LONGEST_REORDERING
                && hello.options().stream()
                    .anyMatch(option -> HelloBuilder.isClaimsOption(option, config))));
  }
}
