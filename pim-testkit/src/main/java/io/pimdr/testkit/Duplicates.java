package io.pimdr.testkit;

import io.pimdr.codec.Assert;
import io.pimdr.codec.PackedAssert;
import io.pimdr.codec.PimMessage;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * Tells routers of each other's data, without simulating every data packet.
 *
 * <p>A flow that two routers forward is sampled at its packet times. While nothing happens the
 * samples thin out, staying on those times; whatever could change a router's answer brings back the
 * next.
 */
final class Duplicates {
  private static final long NEVER = Long.MAX_VALUE;
  private static final int SAMPLES_AT_FULL_RATE = 3;
  private static final long LONGEST_STEP = 100_000_000;

  private final Agenda agenda;
  private final List<Node> nodes;
  private final FlowTable flows;
  private final long interval;
  private final long delay;
  private final long mostSkipped;
  private final Batches samples;
  private final Batches arrivals;
  private final int[] listeners;
  private final long[] sampled;
  private final long[] due;
  private final int[] quietSamples;
  private final BitSet watched = new BitSet();

  Duplicates(Agenda agenda, List<Node> nodes, FlowTable flows, LanSettings lan, boolean backOff) {
    this.agenda = agenda;
    this.nodes = nodes;
    this.flows = flows;
    interval = lan.packetInterval().toNanos();
    delay = lan.delay().toNanos();
    mostSkipped = backOff ? Math.max(1, LONGEST_STEP / interval) : 1;
    samples = new Batches(agenda, this::sample);
    arrivals = new Batches(agenda, this::arrive);
    listeners = new int[flows.streams()];
    sampled = new long[flows.streams()];
    due = new long[flows.streams()];
    quietSamples = new int[flows.streams()];
    Arrays.fill(due, NEVER);
  }

  /** A router began (+1) or ceased (-1) to listen for a flow, or else (0) to put it on the LAN. */
  void count(int flow, int step) {
    listeners[flow] += step;
    if (listeners[flow] < 2) {
      forget(flow);
    } else {
      watch(flow);
    }
  }

  /** Routers may now hear others that they did not. */
  void linksChanged() {
    for (int flow = 0; flow < listeners.length; flow++) {
      if (listeners[flow] >= 2) {
        watch(flow);
      }
    }
  }

  void hurryAll() {
    for (int flow = watched.nextSetBit(0); flow >= 0; flow = watched.nextSetBit(flow + 1)) {
      hurry(flow);
    }
  }

  void hurryIfAssert(Packet packet) {
    if (!watched.isEmpty() && packet.isAssert()) {
      PimMessage message = packet.decode();
      if (message instanceof Assert one) {
        hurry(one);
      } else if (message instanceof PackedAssert packed) {
        packed.asserts().forEach(this::hurry);
      }
    }
  }

  private void hurry(Assert message) {
    message
        .flow()
        .map(flows::numberOf)
        .filter(flow -> flow != FlowTable.NONE)
        .ifPresent(flow -> flows.forEachStream(flow, this::hurry));
  }

  /** Goes back to every packet, from those that are in flight now. Call it before a change. */
  void hurry(int flow) {
    if (!watched.get(flow)) {
      return;
    }
    quietSamples[flow] = 0;
    long now = agenda.now();
    long next = sampled[flow] + interval;
    next += Math.max(0, now - delay - next + interval - 1) / interval * interval;
    for (; next < now; next += interval) {
      emit(flow, next);
    }
    if (next != due[flow]) {
      schedule(flow, next);
    }
  }

  private void watch(int flow) {
    if (!watched.get(flow) && !flows.isSilent(flow)) {
      watched.set(flow);
      quietSamples[flow] = 0;
      sampled[flow] = agenda.now();
      schedule(flow, agenda.now() + interval);
    }
  }

  private void forget(int flow) {
    watched.clear(flow);
    due[flow] = NEVER;
  }

  private void schedule(int flow, long time) {
    due[flow] = time;
    samples.add(time, flow);
  }

  private void sample(int flow) {
    long now = agenda.now();
    if (due[flow] != now) {
      return;
    }
    if (emit(flow, now)) {
      int doublings = Math.min(Math.max(0, ++quietSamples[flow] - SAMPLES_AT_FULL_RATE), 30);
      schedule(flow, now + interval * Math.min(1L << doublings, mostSkipped));
    } else {
      forget(flow);
    }
  }

  /** Each forwarder sends a packet, which arrives whatever it does next. Does anyone hear one? */
  private boolean emit(int flow, long time) {
    sampled[flow] = time;
    boolean heard = false;
    for (int to = 0; to < nodes.size(); to++) {
      if (nodes.get(to).plane.isListening(flow)
          && nodes.get(to).host().watchesForDuplicates()
          && hearsAnother(to, flow)) {
        arrivals.add(time + delay, to * flows.streams() + flow);
        heard = true;
      }
    }
    return heard;
  }

  private boolean hearsAnother(int to, int flow) {
    for (int from = 0; from < nodes.size(); from++) {
      if (nodes.get(from).plane.isEmitting(flow) && nodes.get(to).getsDataOf(from)) {
        return true;
      }
    }
    return false;
  }

  private void arrive(int routerAndFlow) {
    RouterProcess process = nodes.get(routerAndFlow / flows.streams()).process();
    if (process != null) {
      process.duplicateArrived(routerAndFlow % flows.streams());
    }
  }
}
