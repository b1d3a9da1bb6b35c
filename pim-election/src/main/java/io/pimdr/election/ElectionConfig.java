package io.pimdr.election;

import static com.google.common.base.Preconditions.checkArgument;

import io.pimdr.codec.internal.Check;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** The settings of an {@link ElectionEngine}. Immutable. */
public final class ElectionConfig {
  private static final Duration LONGEST = Duration.ofSeconds(0xffff);

  private final long priority;
  private final boolean sticky;
  private final Duration defaultHoldtime;
  private final @Nullable Duration waitTime;
  private final Duration startupDelay;
  private final OptionalLong stickyPriority;
  private final int maxNeighbors;

  private ElectionConfig(Builder builder) {
    priority = Check.u32("priority", builder.priority);
    sticky = builder.sticky;
    defaultHoldtime =
        Check.range("defaultHoldtime", builder.defaultHoldtime, Duration.ofMillis(1), LONGEST);
    waitTime = builder.waitTime;
    Check.range("waitTime", waitTime(), Duration.ZERO, LONGEST);
    startupDelay = Check.range("startupDelay", builder.startupDelay, Duration.ZERO, LONGEST);
    stickyPriority = builder.stickyPriority;
    if (stickyPriority.isPresent()) {
      long raised = Check.u32("stickyPriority", stickyPriority.getAsLong());
      checkArgument(
          raised > priority,
          "stickyPriority is %s; it must be above priority, which is %s",
          raised,
          priority);
    }
    maxNeighbors = Check.range("maxNeighbors", builder.maxNeighbors, 1, 1 << 20);
  }

  /** {@return a builder with the defaults} */
  public static Builder builder() {
    return new Builder();
  }

  /** {@return a builder with these settings} */
  public Builder toBuilder() {
    Builder builder = new Builder();
    builder.priority = priority;
    builder.sticky = sticky;
    builder.defaultHoldtime = defaultHoldtime;
    builder.waitTime = waitTime;
    builder.startupDelay = startupDelay;
    builder.stickyPriority = stickyPriority;
    builder.maxNeighbors = maxNeighbors;
    return builder;
  }

  /** {@return the configured DR priority} */
  public long priority() {
    return priority;
  }

  /** {@return whether we send option 37 and use the sticky election} */
  public boolean sticky() {
    return sticky;
  }

  /** {@return the holdtime of a Hello that gives none} */
  public Duration defaultHoldtime() {
    return defaultHoldtime;
  }

  /** {@return how long we listen before we take part} */
  public Duration waitTime() {
    return waitTime != null ? waitTime : defaultHoldtime;
  }

  /** {@return how long we advertise priority 0 after starting} */
  public Duration startupDelay() {
    return startupDelay;
  }

  /** {@return the priority that we advertise once we are DR} */
  public OptionalLong stickyPriority() {
    return stickyPriority;
  }

  /** {@return the neighbour limit} */
  public int maxNeighbors() {
    return maxNeighbors;
  }

  private Map<String, Object> named() {
    Map<String, Object> named = new LinkedHashMap<>();
    named.put("priority", priority);
    named.put("sticky", sticky);
    named.put("defaultHoldtime", Check.print(defaultHoldtime));
    named.put("waitTime", waitTime == null ? "default" : Check.print(waitTime));
    named.put("startupDelay", Check.print(startupDelay));
    named.put("stickyPriority", stickyPriority.isEmpty() ? "off" : stickyPriority.getAsLong());
    named.put("maxNeighbors", maxNeighbors);
    return named;
  }

  @Override
  public boolean equals(@Nullable Object o) {
    return o instanceof ElectionConfig other && named().equals(other.named());
  }

  @Override
  public int hashCode() {
    return named().hashCode();
  }

  @Override
  public String toString() {
    return "ElectionConfig" + named();
  }

  /** Collects settings; {@link #build()} checks them. */
  public static final class Builder {
    private long priority = 1;
    private boolean sticky = true;
    private Duration defaultHoldtime = Duration.ofSeconds(105);
    private @Nullable Duration waitTime;
    private Duration startupDelay = Duration.ZERO;
    private OptionalLong stickyPriority = OptionalLong.empty();
    private int maxNeighbors = 1024;

    private Builder() {}

    /** Sets the DR priority, unsigned. The default is 1; 0 gives the role to any willing router. */
    public Builder priority(long priority) {
      this.priority = priority;
      return this;
    }

    /** Turns the sticky election on (the default) or off. */
    public Builder sticky(boolean sticky) {
      this.sticky = sticky;
      return this;
    }

    /** Sets RFC 7761's Default_Hello_Holdtime. The default is 105 s. */
    public Builder defaultHoldtime(Duration defaultHoldtime) {
      this.defaultHoldtime = defaultHoldtime;
      return this;
    }

    /** Sets the wait timer (ruling E1). The default, or null, is the default holdtime. */
    public Builder waitTime(@Nullable Duration waitTime) {
      this.waitTime = waitTime;
      return this;
    }

    /**
     * Advertises priority 0 for this long after start (draft-ietf-pim-bdr), so that trees can be
     * built before we take the role from a router that lacks option 37. The default is zero: off.
     */
    public Builder startupDelay(Duration startupDelay) {
      this.startupDelay = startupDelay;
      return this;
    }

    /**
     * Advertises this higher priority once we are DR, which keeps the role among routers that lack
     * option 37. The default, or null, is off.
     */
    public Builder stickyPriority(@Nullable Long stickyPriority) {
      this.stickyPriority =
          stickyPriority == null ? OptionalLong.empty() : OptionalLong.of(stickyPriority);
      return this;
    }

    /** Sets the neighbour limit. The default is 1,024. Lowering it deletes nobody. */
    public Builder maxNeighbors(int maxNeighbors) {
      this.maxNeighbors = maxNeighbors;
      return this;
    }

    /**
     * {@return the settings}
     *
     * @throws IllegalArgumentException naming a setting that is not allowed
     */
    public ElectionConfig build() {
      return new ElectionConfig(this);
    }
  }
}
