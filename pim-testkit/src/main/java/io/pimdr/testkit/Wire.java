package io.pimdr.testkit;

import io.pimdr.codec.Address;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Carries control packets between routers, with the faults in force. */
final class Wire {
  /** The sender of an injected packet, which everybody hears and no fault touches. */
  static final int STRANGER = -1;

  private final Agenda agenda;
  private final List<Node> nodes;
  private final SplittableRandom random;
  private final long delay;
  private final int size;
  private final BitSet cuts = new BitSet();
  private int[] partOf;
  private double loss;
  private double duplicate;
  private long reorder;
  private long mostReorder;
  private Consumer<Packet> tap = packet -> {};
  private @Nullable DownstreamRouter downstream;

  Wire(Agenda agenda, List<Node> nodes, Scenario scenario) {
    this.agenda = agenda;
    this.nodes = nodes;
    this.random = new SplittableRandom(scenario.seed()).split();
    this.delay = scenario.lan().delay().toNanos();
    this.size = scenario.routers().size();
    this.partOf = new int[size];
  }

  void setTap(Consumer<Packet> tap) {
    this.tap = tap;
  }

  void setDownstream(@Nullable DownstreamRouter downstream) {
    this.downstream = downstream;
  }

  void setLoss(double loss) {
    this.loss = loss;
  }

  void setDuplicate(double duplicate) {
    this.duplicate = duplicate;
  }

  void setReorder(long reorder) {
    this.reorder = reorder;
    mostReorder = Math.max(mostReorder, reorder);
  }

  void partition(int[] partOf) {
    this.partOf = partOf;
  }

  void cut(int from, int to) {
    cuts.set(from * size + to);
  }

  void heal() {
    cuts.clear();
    partOf = new int[size];
  }

  /** Whether there is no cut or partition, and some packets pass. */
  boolean isWhole() {
    return loss < 1 && cuts.isEmpty() && Arrays.stream(partOf).allMatch(part -> part == partOf[0]);
  }

  /** The most that any packet so far may have taken. */
  long longestDelay() {
    return delay + mostReorder;
  }

  int partOf(int router) {
    return partOf[router];
  }

  boolean carries(int from, int to) {
    return from != to
        && partOf[from] == partOf[to]
        && !cuts.get(from * size + to)
        && nodes.get(to).hasLink();
  }

  /** The downstream router is in the same part as its next hop, and no cut touches it. */
  boolean carriesDownstream(int router, Node via) {
    return partOf[router] == partOf[via.index] && nodes.get(router).hasLink();
  }

  void sendFromDownstream(Node via, Packet packet) {
    tap.accept(packet);
    Runnable arrival =
        () -> {
          for (Node node : nodes) {
            if (carriesDownstream(node.index, via) && survives()) {
              node.receive(packet);
            }
          }
        };
    agenda.schedule(Agenda.task(arrival), agenda.now() + delay);
  }

  private void deliverDownstream(int sender, Packet packet) {
    if (downstream != null
        && (sender == STRANGER || (carriesDownstream(sender, downstream.via()) && survives()))) {
      downstream.receive(packet);
    }
  }

  private boolean survives() {
    return loss == 0 || random.nextDouble() >= loss;
  }

  void send(int sender, Packet packet) {
    tap.accept(packet);
    long arrival = agenda.now() + delay;
    if (downstream != null && packet.protocol() == Packet.Protocol.PIM) {
      agenda.schedule(Agenda.task(() -> deliverDownstream(sender, packet)), arrival);
    }
    if (sender == STRANGER || (reorder == 0 && duplicate == 0)) {
      agenda.schedule(new Delivery(sender, packet, 0, size), arrival);
      return;
    }
    for (int to = 0; to < size; to++) {
      for (int copies = random.nextDouble() < duplicate ? 2 : 1; copies > 0; copies--) {
        agenda.schedule(
            new Delivery(sender, packet, to, to + 1), arrival + random.nextLong(reorder + 1));
      }
    }
  }

  /** A packet on its way to a range of routers. */
  private final class Delivery extends Agenda.Task {
    private final int sender;
    private final Packet packet;
    private final int first;
    private final int end;

    Delivery(int sender, Packet packet, int first, int end) {
      this.sender = sender;
      this.packet = packet;
      this.first = first;
      this.end = end;
    }

    @Override
    void run() {
      Address destination = packet.destination();
      for (int to = first; to < end; to++) {
        Node node = nodes.get(to);
        if ((destination.isMulticast() || destination.equals(node.address())) && reaches(to)) {
          node.receive(packet);
        }
      }
    }

    private boolean reaches(int to) {
      return sender == STRANGER ? nodes.get(to).hasLink() : carries(sender, to) && survives();
    }
  }
}
