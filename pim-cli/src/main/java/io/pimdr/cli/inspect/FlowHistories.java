package io.pimdr.cli.inspect;

import io.pimdr.codec.Flow;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What an audit remembers of each flow. When full, it forgets the one that is longest quiet. */
final class FlowHistories<T> {
  private static final int MAX_FLOWS = 100_000;

  private record Key(LanId lan, Flow flow) {}

  private final Map<Key, T> byLastUse = new LinkedHashMap<>(16, 0.75f, true);

  @Nullable T get(LanId lan, Flow flow) {
    return byLastUse.get(new Key(lan, flow));
  }

  void put(LanId lan, Flow flow, T history) {
    byLastUse.put(new Key(lan, flow), history);
    if (byLastUse.size() > MAX_FLOWS) {
      byLastUse.remove(byLastUse.keySet().iterator().next());
    }
  }

  void forget(LanId lan, Flow flow) {
    byLastUse.remove(new Key(lan, flow));
  }
}
