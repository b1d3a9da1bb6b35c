package io.pimdr.core.interleaving;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * One state of one router. Many states of the LAN share it, so the real code runs once, on a copy,
 * for each input that it gets.
 */
final class RouterState {
  record Step(RouterState next, List<Packet> sent, boolean accepted) {}

  /** Makes equal states, and equal packets, the same object. */
  static final class Table {
    final Heap heap = new Heap();
    private final Flaw flaw;
    private final Map<Long, RouterState> states = new HashMap<>();
    private final Map<List<Object>, Packet> packets = new HashMap<>();

    Table(Flaw flaw) {
      this.flaw = flaw;
    }

    RouterState of(Host host) {
      return states.computeIfAbsent(heap.fingerprint(host), key -> new RouterState(this, host));
    }

    private Packet packet(Host from, byte[] bytes) {
      return packets.computeIfAbsent(
          List.of(from.id, ByteBuffer.wrap(bytes)),
          key -> new Packet(packets.size(), from.id, from.life(), flaw.plantIn(from.id, bytes)));
    }
  }

  /** Only to be read or copied. */
  final Host host;

  private final Table table;
  private final Map<Object, Step> steps = new HashMap<>();

  private RouterState(Table table, Host host) {
    this.table = table;
    this.host = host;
  }

  Step after(Object cause) {
    return steps.computeIfAbsent(cause, this::run);
  }

  Host copy() {
    return table.heap.copy(host);
  }

  private Step run(Object cause) {
    Host next = copy();
    boolean accepted = next.take(cause);
    List<Packet> sent = next.takeSent().stream().map(bytes -> table.packet(next, bytes)).toList();
    return new Step(table.of(next), sent, accepted);
  }
}
