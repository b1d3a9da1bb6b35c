package io.pimdr.bfd;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import io.pimdr.codec.internal.Check;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The settings of a {@link BfdEngine}. Immutable. */
public final class BfdConfig {
  /** Which kind of session watches a PIM neighbour. */
  public enum Mode {
    /** RFC 9186: a router that matters is a head, and the others are its tails. */
    MULTIPOINT,
    /** RFC 5881: one session with each neighbour. */
    POINT_TO_POINT,
    /** Multipoint with the neighbours that speak it, and point-to-point with the rest. */
    AUTO
  }

  private final Mode mode;
  private final Duration interval;
  private final int multiplier;
  private final int maxSessions;
  private final Optional<BfdAuthentication> authentication;
  private final boolean offloaded;

  private BfdConfig(Builder builder) {
    mode = requireNonNull(builder.mode, "mode");
    interval = Check.range("interval", builder.interval, Duration.ofMillis(1), Duration.ofHours(1));
    checkArgument(
        interval.toNanos() % Session.MICROSECOND == 0,
        "interval is %s; it must be a whole number of microseconds",
        Check.print(interval));
    multiplier = Check.range("multiplier", builder.multiplier, 1, 255);
    maxSessions = Check.range("maxSessions", builder.maxSessions, 1, 1 << 16);
    authentication = Optional.ofNullable(builder.authentication);
    offloaded = builder.offloaded;
  }

  /** {@return a builder with the defaults} */
  public static Builder builder() {
    return new Builder();
  }

  /** {@return a builder with these settings} */
  public Builder toBuilder() {
    return builder()
        .mode(mode)
        .interval(interval)
        .multiplier(multiplier)
        .maxSessions(maxSessions)
        .authentication(authentication.orElse(null))
        .offloaded(offloaded);
  }

  /** {@return the kind of session that PIM opens; the engine runs whichever it is asked for} */
  public Mode mode() {
    return mode;
  }

  /** {@return how often we send, and how often a point-to-point peer may} */
  public Duration interval() {
    return interval;
  }

  /** {@return how many intervals of our silence make a peer give us up} */
  public int multiplier() {
    return multiplier;
  }

  /** {@return the limit on tails and point-to-point sessions together} */
  public int maxSessions() {
    return maxSessions;
  }

  /** {@return the keys, if packets are authenticated} */
  public Optional<BfdAuthentication> authentication() {
    return authentication;
  }

  /** {@return whether the host runs the sessions} */
  public boolean offloaded() {
    return offloaded;
  }

  private List<Object> settings() {
    return List.of(mode, interval, multiplier, maxSessions, authentication, offloaded);
  }

  @Override
  public boolean equals(@Nullable Object o) {
    return o instanceof BfdConfig other && settings().equals(other.settings());
  }

  @Override
  public int hashCode() {
    return settings().hashCode();
  }

  @Override
  public String toString() {
    return "BfdConfig{%s, %s x %s, maxSessions=%s, authentication=%s, offloaded=%s}"
        .formatted(
            mode,
            Check.print(interval),
            multiplier,
            maxSessions,
            authentication.map(Object::toString).orElse("none"),
            offloaded);
  }

  /** Collects settings; {@link #build()} checks them. */
  public static final class Builder {
    private Mode mode = Mode.MULTIPOINT;
    private Duration interval = Duration.ofMillis(100);
    private int multiplier = 3;
    private int maxSessions = 1024;
    private @Nullable BfdAuthentication authentication;
    private boolean offloaded;

    private Builder() {}

    /** Sets the kind of session that PIM opens. The default is multipoint. */
    public Builder mode(Mode mode) {
      this.mode = mode;
      return this;
    }

    /** Sets the interval, in whole microseconds from 1 ms to an hour. The default is 100 ms. */
    public Builder interval(Duration interval) {
      this.interval = interval;
      return this;
    }

    /** Sets Detect Mult, from 1 to 255. The default is 3. */
    public Builder multiplier(int multiplier) {
      this.multiplier = multiplier;
      return this;
    }

    /** Sets the session limit, from 1 to 65,536. The default is 1,024. Lowering it closes none. */
    public Builder maxSessions(int maxSessions) {
      this.maxSessions = maxSessions;
      return this;
    }

    /** Authenticates every packet, in and out. The default, or null, is no authentication. */
    public Builder authentication(@Nullable BfdAuthentication authentication) {
      this.authentication = authentication;
      return this;
    }

    /** Leaves the sessions to the host: see {@link BfdSink#openSession}. The default is off. */
    public Builder offloaded(boolean offloaded) {
      this.offloaded = offloaded;
      return this;
    }

    /**
     * {@return the settings}
     *
     * @throws IllegalArgumentException naming a setting that is not allowed
     */
    public BfdConfig build() {
      return new BfdConfig(this);
    }
  }
}
