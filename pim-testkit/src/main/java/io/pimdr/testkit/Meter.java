package io.pimdr.testkit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Measures what receivers see in each part of the LAN, from the forwarding planes alone. */
final class Meter {
  private static final long NO = Long.MAX_VALUE;

  final Tally gaps = new Tally(Outage.Kind.GAP);
  final Tally overlaps = new Tally(Outage.Kind.OVERLAP);
  private final Agenda agenda;
  private final List<Node> nodes;
  private final Wire wire;
  private final int flows;
  private final IntList changed = new IntList();
  private List<Part> parts = new ArrayList<>();

  /** Null for a router in a part where nobody runs. */
  private @Nullable Part[] partOf;

  private boolean rearranged;

  // A set of forwarders is held as the XOR of their marks: as it is, and at the last instant's end.
  private final long[] marks;
  private final long[] forwarders;
  private final long[] settledForwarders;
  private final int[] moves;

  /** The receivers in one part: for each flow, its forwarders and since when they are amiss. */
  private static final class Part {
    final int[] forwarders;
    final long[] gapSince;
    final long[] overlapSince;

    Part(int flows) {
      forwarders = new int[flows];
      gapSince = new long[flows];
      overlapSince = new long[flows];
      Arrays.fill(gapSince, NO);
      Arrays.fill(overlapSince, NO);
    }
  }

  Meter(Agenda agenda, List<Node> nodes, Wire wire, int flows, int routers) {
    this.agenda = agenda;
    this.nodes = nodes;
    this.wire = wire;
    this.flows = flows;
    partOf = new Part[routers];
    rearranged = true;
    marks = new SplittableRandom(0).longs(routers).toArray();
    forwarders = new long[flows];
    settledForwarders = new long[flows];
    moves = new int[flows];
  }

  /** A router began (+1) or ceased (-1) to put a flow on the LAN. */
  void count(int router, int flow, int step) {
    Part part = partOf[router];
    if (part != null) {
      part.forwarders[flow] += step;
    }
    forwarders[flow] ^= marks[router];
    changed.add(flow);
  }

  /** The most times that one flow's set of forwarders has changed. */
  int mostMoves() {
    return Arrays.stream(moves).max().orElse(0);
  }

  void forgetMoves() {
    Arrays.fill(moves, 0);
  }

  /** The parts, or the routers that run in them, may have changed. */
  void rearrange() {
    rearranged = true;
  }

  /** Opens and closes gaps and overlaps, to match the planes as they now are. */
  void settle() {
    if (rearranged) {
      rearranged = false;
      rebuild();
    } else if (changed.size() == 0) {
      return;
    }
    for (int i = 0; i < changed.size(); i++) {
      int flow = changed.get(i);
      moves[flow] += forwarders[flow] == settledForwarders[flow] ? 0 : 1;
      settledForwarders[flow] = forwarders[flow];
      for (Part part : parts) {
        update(gaps, part.gapSince, flow, part.forwarders[flow] == 0);
        update(overlaps, part.overlapSince, flow, part.forwarders[flow] > 1);
      }
    }
    changed.clear();
    gaps.settle(agenda.now());
    overlaps.settle(agenda.now());
  }

  /** Counts what is still open, so that the tallies are right up to the present. */
  void catchUp() {
    settle();
    for (Part part : parts) {
      for (int flow = 0; flow < flows; flow++) {
        if (part.gapSince[flow] != NO) {
          gaps.observe(flow, part.gapSince[flow], agenda.now());
        } else if (part.overlapSince[flow] != NO) {
          overlaps.observe(flow, part.overlapSince[flow], agenda.now());
        }
      }
    }
  }

  List<Outage> outages() {
    catchUp();
    return Stream.of(gaps, overlaps)
        .flatMap(tally -> tally.outages(agenda.now()).stream())
        .sorted(Comparator.comparing(Outage::start))
        .toList();
  }

  private void update(Tally tally, long[] since, int flow, boolean amiss) {
    if (amiss && since[flow] == NO) {
      since[flow] = agenda.now();
      tally.open(agenda.now());
    } else if (!amiss && since[flow] != NO) {
      tally.close(flow, since[flow], agenda.now());
      since[flow] = NO;
    }
  }

  /**
   * Replaces the parts. What was amiss for a router's receivers, and still is, runs on unbroken.
   */
  private void rebuild() {
    @Nullable Part[] before = partOf;
    List<Part> old = parts;
    divide();
    for (Node node : nodes) {
      Part from = before[node.index];
      Part to = partOf[node.index];
      for (int flow = 0; from != null && to != null && flow < flows; flow++) {
        if (to.forwarders[flow] == 0) {
          inherit(gaps, from.gapSince, to.gapSince, flow);
        } else if (to.forwarders[flow] > 1) {
          inherit(overlaps, from.overlapSince, to.overlapSince, flow);
        }
      }
    }
    for (Part part : old) {
      for (int flow = 0; flow < flows; flow++) {
        update(gaps, part.gapSince, flow, false);
        update(overlaps, part.overlapSince, flow, false);
      }
    }
    for (int flow = 0; flow < flows; flow++) {
      changed.add(flow);
    }
  }

  private void inherit(Tally tally, long[] from, long[] to, int flow) {
    if (from[flow] < to[flow]) {
      if (to[flow] == NO) {
        tally.open(agenda.now());
      }
      to[flow] = from[flow];
    }
  }

  /** A whole LAN is always measured; a part of one only while a router runs in it. */
  private void divide() {
    boolean whole = nodes.stream().allMatch(node -> wire.partOf(node.index) == wire.partOf(0));
    Map<Integer, Part> byNumber = new LinkedHashMap<>();
    for (Node node : nodes) {
      if (whole || node.isRunning() || node.isRestarting()) {
        Part part = byNumber.computeIfAbsent(wire.partOf(node.index), number -> new Part(flows));
        for (int flow = 0; flow < flows; flow++) {
          part.forwarders[flow] += node.plane.isOnLan(flow) ? 1 : 0;
        }
      }
    }
    parts = new ArrayList<>(byNumber.values());
    partOf = new Part[nodes.size()];
    nodes.forEach(node -> partOf[node.index] = byNumber.get(wire.partOf(node.index)));
  }
}
