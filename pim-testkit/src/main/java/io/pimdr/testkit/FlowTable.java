package io.pimdr.testkit;

import static com.google.common.base.Preconditions.checkArgument;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Numbers a scenario's flows, so that all per-flow state can live in arrays.
 *
 * <p>The <i>streams</i>, which receivers get, come first. After them comes each (*,G) that only
 * carries named sources.
 */
final class FlowTable {
  static final int NONE = -1;

  private static final class Entry {
    final Flow flow;
    @Nullable Address rp;
    @Nullable IntList sources;
    int group = NONE;
    boolean hasReceivers;
    boolean silent;

    Entry(Flow flow) {
      this.flow = flow;
    }
  }

  private record Membership(List<Flow> flows, Optional<Address> rp) {}

  private final List<Membership> memberships = new ArrayList<>();
  private final List<Entry> entries = new ArrayList<>();
  private final Map<Flow, Integer> numbers = new HashMap<>();
  private final int streams;

  FlowTable(List<FlowRange> ranges) {
    for (FlowRange range : ranges) {
      List<Flow> flows = range.flows();
      memberships.add(new Membership(flows, range.rp()));
      for (Flow flow : flows) {
        if (range.sources().isEmpty()) {
          addReceivers(flow, range).silent |= range.silent();
        }
        for (Address source : range.sources()) {
          entry(Flow.of(source, flow.group())).silent |= range.silent();
        }
      }
    }
    streams = entries.size();
    ranges.stream().filter(range -> !range.sources().isEmpty()).forEach(this::addGroups);
  }

  private void addGroups(FlowRange range) {
    for (Flow flow : range.flows()) {
      IntList sources = new IntList();
      addReceivers(flow, range).sources = sources;
      for (Address source : range.sources()) {
        int stream = numberOf(Flow.of(source, flow.group()));
        sources.add(stream);
        entries.get(stream).group = numberOf(flow);
      }
    }
  }

  private Entry addReceivers(Flow flow, FlowRange range) {
    Entry entry = entry(flow);
    checkArgument(!entry.hasReceivers, "flow %s is given twice", flow);
    entry.hasReceivers = true;
    entry.rp = range.rp().orElse(null);
    return entry;
  }

  private Entry entry(Flow flow) {
    Integer number = numbers.putIfAbsent(flow, entries.size());
    if (number == null) {
      entries.add(new Entry(flow));
    }
    return entries.get(number == null ? entries.size() - 1 : number);
  }

  int size() {
    return entries.size();
  }

  int streams() {
    return streams;
  }

  Flow get(int number) {
    return entries.get(number).flow;
  }

  /** Returns {@link #NONE} for a flow that has no traffic here. */
  int numberOf(Flow flow) {
    return numbers.getOrDefault(flow, NONE);
  }

  /** The (*,G) that carries this source, or {@link #NONE}. */
  int groupOf(int flow) {
    return entries.get(flow).group;
  }

  /** The RP of a (*,G). */
  @Nullable Address rpOf(int flow) {
    return entries.get(flow).rp;
  }

  /** The source or RP towards which the flow's tree is joined. */
  Address rootOf(int flow) {
    Entry entry = entries.get(flow);
    return entry.rp != null ? entry.rp : entry.flow.source();
  }

  /** Whether receivers ask for this very flow, and not only for its group. */
  boolean hasReceivers(int flow) {
    return entries.get(flow).hasReceivers;
  }

  boolean isSilent(int stream) {
    return entries.get(stream).silent;
  }

  /** Visits the flow itself if it is a stream, and otherwise its sources. */
  void forEachStream(int flow, IntConsumer action) {
    IntList sources = entries.get(flow).sources;
    if (sources == null) {
      action.accept(flow);
      return;
    }
    for (int i = 0; i < sources.size(); i++) {
      action.accept(sources.get(i));
    }
  }

  /** Gives all that receivers ask for, as flows with their RP. */
  void forEachMembership(BiConsumer<List<Flow>, @Nullable Address> action) {
    memberships.forEach(each -> action.accept(each.flows(), each.rp().orElse(null)));
  }
}
