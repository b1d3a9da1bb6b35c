package io.pimdr.cli.run;

import io.pimdr.cli.membership.MembershipTable;
import io.pimdr.cli.membership.MembershipTable.Interest;
import io.pimdr.cli.membership.Message;
import io.pimdr.cli.membership.Snooper;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.core.Prefix;
import io.pimdr.linux.EventLoop;
import io.pimdr.linux.LanPlane;
import io.pimdr.linux.Link;
import io.pimdr.spi.TimerPort;
import io.pimdr.testkit.FlowRange;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Gives an interface its flows: those in the file, and those that its hosts ask for. */
final class Receivers implements AutoCloseable {
  /** How many flows one turn of the loop may add or remove, so that BFD goes out on time. */
  private static final int BUDGET = 256;

  private record Change(Flow flow, Interest before, Interest after) {
    @Override
    public String toString() {
      String verb =
          switch (after) {
            case WANTED -> "joined ";
            case EXCLUDED -> "excluded ";
            case NONE -> before == Interest.WANTED ? "left " : "no longer excluded ";
          };
      return "receivers: " + verb + flow;
    }
  }

  private final EventLoop loop;
  private final AddressFamily family;
  private final LanPlane.Host host;
  private final BiConsumer<Flow, Boolean> exclusions;
  private final TimerPort timer;
  private final Map<Flow, Interest> learnt = new HashMap<>();
  private final Set<Flow> stale = new LinkedHashSet<>();

  private List<FlowRange> ranges = List.of();
  private Map<Flow, Optional<Address>> configured = Map.of();
  private Optional<Address> learntRp = Optional.empty();
  private Predicate<Address> ssm = MembershipTable::isInSsmRange;
  private @Nullable Snooper snooper;

  Receivers(
      EventLoop loop,
      AddressFamily family,
      LanPlane.Host host,
      BiConsumer<Flow, Boolean> exclusions) {
    this.loop = loop;
    this.family = family;
    this.host = host;
    this.exclusions = exclusions;
    timer = loop.newCoarseTimer();
  }

  void configure(Plan plan) {
    if (!ranges.equals(plan.config().flows())) {
      ranges = plan.config().flows();
      Map<Flow, Optional<Address>> before = configured;
      configured = new LinkedHashMap<>();
      ranges.forEach(range -> range.flows().forEach(flow -> configured.put(flow, range.rp())));
      configured.forEach(
          (flow, rp) -> {
            if (!rp.equals(before.get(flow))) {
              touch(flow);
            }
          });
      before.keySet().stream().filter(flow -> !configured.containsKey(flow)).forEach(this::touch);
    }
    List<Prefix> range = plan.pim().ssmRange();
    ssm =
        range.stream().noneMatch(prefix -> prefix.address().family() == family)
            ? MembershipTable::isInSsmRange
            : group -> range.stream().anyMatch(prefix -> prefix.contains(group));
    plan.config().learn().ifPresentOrElse(this::learn, this::forget);
    learnt.keySet().forEach(this::touch);
  }

  void setLink(Optional<Link> link) {
    if (snooper != null) {
      snooper.setLink(link);
    }
  }

  /** Returns whether it asks, which it does only if it learns. */
  boolean query() {
    if (snooper != null) {
      snooper.queryAll();
    }
    return snooper != null;
  }

  /** Returns what has been learnt, for {@link #restore} in the next process. */
  Message.Report save() {
    return snooper == null ? new Message.Report(List.of()) : snooper.table().contents();
  }

  void restore(Message.Report saved) {
    if (snooper != null) {
      snooper.receive(saved);
    }
  }

  /** Hands over every change that is waiting, as before a start. */
  void flush() {
    flush(Integer.MAX_VALUE);
  }

  @Override
  public void close() {
    forget();
    timer.cancel();
  }

  private void learn(InterfaceConfig.Learn learn) {
    if (snooper == null) {
      snooper = new Snooper(loop, family, this::changed, host::note);
    }
    snooper.table().configure(learn.limits(), ssm);
    learntRp = learn.rps().stream().filter(rp -> rp.family() == family).findFirst();
  }

  private void forget() {
    if (snooper != null) {
      snooper.close();
      snooper = null;
      learnt.keySet().forEach(this::touch);
      learnt.clear();
    }
  }

  private void changed(Flow flow, Interest interest) {
    Interest before = interest == Interest.NONE ? learnt.remove(flow) : learnt.put(flow, interest);
    host.note(new Change(flow, before == null ? Interest.NONE : before, interest));
    touch(flow);
  }

  private void touch(Flow flow) {
    stale.add(flow);
    timer.schedule(timer.now(), () -> flush(BUDGET));
  }

  /** Flows are added before others are removed, so that a change of filter mode leaves no gap. */
  private void flush(int limit) {
    Map<Optional<Address>, List<Flow>> added = new LinkedHashMap<>();
    List<Flow> removed = new ArrayList<>();
    Iterator<Flow> flows = stale.iterator();
    for (int i = 0; i < limit && flows.hasNext(); i++) {
      Flow flow = flows.next();
      flows.remove();
      Interest interest = learnt.getOrDefault(flow, Interest.NONE);
      if (flow.hasSource()) {
        // A (*,G) in the file asks for every source, whatever the hosts say.
        exclusions.accept(
            flow,
            interest == Interest.EXCLUDED && !configured.containsKey(Flow.anySource(flow.group())));
      }
      if (configured.containsKey(flow) || interest == Interest.WANTED) {
        Optional<Address> rp = learntRp.filter(unused -> !ssm.test(flow.group()));
        added
            .computeIfAbsent(configured.getOrDefault(flow, rp), key -> new ArrayList<>())
            .add(flow);
      } else {
        removed.add(flow);
      }
    }
    added.forEach((rp, list) -> host.apply((pim, now) -> pim.addFlows(now, list, rp.orElse(null))));
    removed.forEach(flow -> host.apply((pim, now) -> pim.removeFlow(now, flow)));
    if (!stale.isEmpty()) {
      timer.schedule(timer.now(), () -> flush(BUDGET));
    }
  }
}
