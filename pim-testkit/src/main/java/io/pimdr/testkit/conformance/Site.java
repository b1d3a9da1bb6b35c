package io.pimdr.testkit.conformance;

import com.google.common.collect.ImmutableList;
import io.pimdr.bfd.BfdConfig;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.drlb.DrlbConfig;
import io.pimdr.drlb.HashAlgorithm;
import io.pimdr.testkit.Action;
import io.pimdr.testkit.FlowRange;
import io.pimdr.testkit.HostSettings;
import io.pimdr.testkit.RouterSettings;
import io.pimdr.testkit.cases.Dice;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The routers, hosts and flows of a LAN that is as harsh as a real one. */
final class Site {
  static final Duration LONGEST_JOIN = Duration.ofSeconds(2);

  static final ImmutableList<Action.Fault> PORT_FAULTS =
      ImmutableList.of(
          Action.Fault.FORWARDING_THROWS,
          Action.Fault.FORWARDING_FULL,
          Action.Fault.PACKETS_THROW,
          Action.Fault.PACKETS_FULL);
  private static final int SLOWEST_PLANE = 200;

  final Cast cast;
  final List<FlowRange> flows = new ArrayList<>();
  final Duration period;
  private final Dice dice;
  private final List<Address> roots;
  private final HashAlgorithm algorithm;
  private final boolean balanced;

  Site(Dice dice, Cast cast) {
    this.dice = dice;
    this.cast = cast;
    period = Duration.ofSeconds(dice.oneIn(6) ? 10 : 30);
    algorithm = cast.algorithm();
    balanced = dice.oneIn(3);
    roots = List.of(unicast(1), unicast(7), unicast(8));
    drawFlows();
  }

  private void drawFlows() {
    Address rp = roots.get(0);
    List<Address> sources = roots.subList(1, 3);
    flows.add(FlowRange.ssm(sources.get(0), group(true, 1), dice.between(1, 2)));
    if (dice.oneIn(3)) {
      flows.add(FlowRange.ssm(sources.get(1), group(true, 9), 1).withSilent(dice.oneIn(2)));
    }
    if (!dice.oneIn(3)) {
      flows.add(FlowRange.asm(rp, group(false, 1), 1).withSources(sources));
    }
    if (dice.oneIn(5)) {
      flows.add(FlowRange.asm(rp, group(false, 9), 1).withSilent(dice.oneIn(2)));
    }
  }

  private Address unicast(int last) {
    return Address.parse((isIpv4() ? "198.51.100." : "2001:db8::") + last);
  }

  private Address group(boolean ssm, int last) {
    String ipv4 = ssm ? "232.1.1." : "239.1.1.";
    return Address.parse((isIpv4() ? ipv4 : ssm ? "ff3e::8000:" : "ff0e::8000:") + last);
  }

  private boolean isIpv4() {
    return dice.family() == AddressFamily.IPV4;
  }

  Duration holdtime() {
    return period.multipliedBy(7).dividedBy(2);
  }

  /** For the slowest plane to change every flow three times. */
  Duration planeTime() {
    long entries = flows.stream().mapToLong(f -> f.count() * (1L + f.sources().size())).sum();
    return Duration.ofSeconds(3 * entries).dividedBy(SLOWEST_PLANE);
  }

  RouterSettings router(String name) {
    return cast.settings(name).helloPeriod(period).drlb(drlb(name));
  }

  @Nullable DrlbConfig drlb(String name) {
    return balanced && !dice.oneIn(8) ? cast.drlb(name, algorithm) : null;
  }

  /** Returns a mode that every router has, or null. {@code plain}: legacy routers must speak it. */
  BfdConfig.@Nullable Mode bfdMode(boolean plain) {
    BfdConfig.Mode mode = dice.pick(List.of(BfdConfig.Mode.values()));
    return (plain && mode == BfdConfig.Mode.MULTIPOINT)
            || !cast.names.stream().allMatch(name -> cast.speaks(name, mode))
        ? null
        : mode;
  }

  /** Returns a host that is slow, or limited, in any way that its router cannot choose. */
  HostSettings host(boolean slowPlane, boolean mayNeverReport) {
    HostSettings host = HostSettings.DEFAULT.firstApi(dice.oneIn(4)).sptSwitch(dice.oneIn(2));
    if (dice.oneIn(5)) {
      host = host.joinLatency(dice.upTo(LONGEST_JOIN)).sptJoinLatency(dice.upTo(LONGEST_JOIN));
    }
    if (dice.oneIn(5)) {
      host = host.membership(dice.upTo(period.multipliedBy(4)));
    }
    if (dice.oneIn(3)) {
      host = host.duplicateReports(mayNeverReport && dice.oneIn(2) ? null : Duration.ofSeconds(3));
    }
    return slowPlane ? host.planeRate(SLOWEST_PLANE).planeGroups(dice.oneIn(2)) : host;
  }

  /** Returns the loss of an uplink, or of the route to one source or RP. */
  Action.Unreachable lossOfRoutes(String router) {
    FlowRange range = dice.pick(flows);
    boolean ofSource = !range.sources().isEmpty() && dice.oneIn(3);
    Address root =
        ofSource ? dice.pick(range.sources()) : range.rp().orElse(range.first().source());
    return dice.oneIn(2) ? Action.Unreachable.all(router) : Action.Unreachable.only(router, root);
  }
}
