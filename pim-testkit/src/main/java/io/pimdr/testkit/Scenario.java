package io.pimdr.testkit;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * A LAN, its routers and flows, and what happens to them. The same scenario always gives the same
 * result.
 *
 * <pre>{@code
 * Result result =
 *     Scenario.builder()
 *         .router("A", RouterSettings.at("192.0.2.1").priority(30))
 *         .router("B", RouterSettings.at("192.0.2.2"))
 *         .at(Duration.ZERO, Action.Verb.START.of("A", "B"))
 *         .at(Duration.ofSeconds(200), Action.Expect.that(new Expectation.Converged()))
 *         .build()
 *         .run();
 * }</pre>
 */
public final class Scenario {
  /**
   * An entry of the timeline.
   *
   * @param at the time since the start
   * @param action what is done then
   */
  public record Step(Duration at, Action action) {
    /** Checks the time. */
    public Step {
      Durations.check("at", at);
    }
  }

  private final String name;
  private final long seed;
  private final LanSettings lan;
  private final ImmutableMap<String, RouterSettings> routers;
  private final List<FlowRange> flows;
  private final List<Step> timeline;
  private final AddressFamily family;

  private Scenario(Builder builder) {
    name = builder.name;
    seed = builder.seed;
    lan = builder.lan;
    routers = ImmutableMap.copyOf(builder.routers);
    flows = List.copyOf(builder.flows);
    timeline = builder.timeline.stream().sorted(Comparator.comparing(Step::at)).toList();
    checkArgument(!routers.isEmpty(), "a scenario needs a router");
    family = routers.values().iterator().next().requireAddress().primary().family();
    routers.forEach(
        (router, settings) -> {
          Address address = settings.requireAddress().primary();
          checkArgument(
              address.family() == family, "%s is at %s; it must be %s", router, address, family);
        });
    for (FlowRange range : flows) {
      checkArgument(
          range.first().family() == family, "flow is %s; it must be %s", range.first(), family);
    }
  }

  /** {@return a builder with seed 1, the default LAN and nothing on it} */
  public static Builder builder() {
    return new Builder();
  }

  /** {@return a builder with all of this scenario} */
  public Builder toBuilder() {
    Builder builder = builder().name(name).seed(seed).lan(lan).timeline(timeline);
    builder.routers.putAll(routers);
    builder.flows.addAll(flows);
    return builder;
  }

  /** {@return the title; may be empty} */
  public String name() {
    return name;
  }

  /** {@return the seed of all jitter, identifiers and faults} */
  public long seed() {
    return seed;
  }

  /** {@return the LAN's physics} */
  public LanSettings lan() {
    return lan;
  }

  /** {@return the family of every address} */
  public AddressFamily family() {
    return family;
  }

  /** {@return each router's first settings, by name, in the order given} */
  public Map<String, RouterSettings> routers() {
    return routers;
  }

  /** {@return the flows, whose receivers every running router knows of} */
  public List<FlowRange> flows() {
    return flows;
  }

  /** {@return the steps in order of time, and those at one time in the order given} */
  public List<Step> timeline() {
    return timeline;
  }

  /** {@return what happens when the whole timeline is played} */
  public Result run() {
    return run(packet -> {});
  }

  /**
   * {@return what happens when the whole timeline is played}
   *
   * @param tap is shown each control packet as it is sent
   * @throws IllegalArgumentException on reaching a step with an unknown router or refused settings
   */
  public Result run(Consumer<Packet> tap) {
    return run(Map.of(), tap);
  }

  /**
   * {@return what happens when the timeline is played with other implementations on the LAN}
   *
   * @param underTest what each of these routers runs; the rest run this library
   * @param tap is shown each control packet as it is sent
   */
  public Result run(Map<String, RouterUnderTest.Factory> underTest, Consumer<Packet> tap) {
    return playOn(new VirtualLan(this, underTest, true), tap);
  }

  Result playOn(VirtualLan virtual, Consumer<Packet> tap) {
    virtual.tap(tap);
    for (Step step : timeline) {
      virtual.runUntil(step.at());
      virtual.apply(step.action());
    }
    return virtual.result();
  }

  /** {@return a file that {@code examples/pim simulate} runs with the same result} */
  public String toYaml() {
    return ScenarioYaml.scenario(this);
  }

  @Override
  public String toString() {
    return toYaml();
  }

  /** Collects a scenario. */
  public static final class Builder {
    private String name = "";
    private long seed = 1;
    private LanSettings lan = LanSettings.DEFAULT;
    private final Map<String, RouterSettings> routers = new LinkedHashMap<>();
    private final List<FlowRange> flows = new ArrayList<>();
    private final List<Step> timeline = new ArrayList<>();

    private Builder() {}

    /** Sets the title. */
    public Builder name(String name) {
      this.name = requireNonNull(name, "name");
      return this;
    }

    /** Sets the seed. */
    public Builder seed(long seed) {
      this.seed = seed;
      return this;
    }

    /** Sets the LAN's physics. */
    public Builder lan(LanSettings lan) {
      this.lan = requireNonNull(lan, "lan");
      return this;
    }

    /** Adds a router, or replaces the one of this name. Its settings need an address. */
    public Builder router(String name, RouterSettings settings) {
      routers.put(name, settings);
      return this;
    }

    /** Adds flows. */
    public Builder flows(FlowRange range) {
      flows.add(range);
      return this;
    }

    /** Adds a step. */
    public Builder at(Duration at, Action action) {
      timeline.add(new Step(at, action));
      return this;
    }

    /** Replaces every step. */
    public Builder timeline(List<Step> steps) {
      timeline.clear();
      timeline.addAll(steps);
      return this;
    }

    /**
     * {@return the scenario}
     *
     * @throws IllegalArgumentException with no router, a router with no address, or mixed families
     */
    public Scenario build() {
      return new Scenario(this);
    }
  }
}
