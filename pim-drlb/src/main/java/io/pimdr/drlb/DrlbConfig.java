package io.pimdr.drlb;

import static java.util.Objects.requireNonNull;

import com.google.common.base.MoreObjects;
import com.google.common.base.Predicates;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.codec.internal.Check;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The load-balancing settings of one interface. Only the algorithm matters on a router that is not
 * DR: masks and candidates come from the DR's list.
 */
public final class DrlbConfig {

  /** What the 16-bit length of option 35 allows for IPv6, after the three masks. */
  private static final int LARGEST_LIST = 0xffff / 16 - 3;

  private static final Predicate<Address> EVERYONE = Predicates.alwaysTrue();

  private final HashAlgorithm algorithm;
  private final @Nullable Address groupMask;
  private final @Nullable Address sourceMask;
  private final @Nullable Address rpMask;
  private final Predicate<Address> candidatePolicy;
  private final int maxCandidates;

  private DrlbConfig(Builder builder) {
    algorithm = builder.algorithm;
    groupMask = builder.groupMask;
    sourceMask = builder.sourceMask;
    rpMask = builder.rpMask;
    candidatePolicy = builder.candidatePolicy;
    maxCandidates = builder.maxCandidates;
  }

  /** {@return a builder for the modulo hash with the default masks of RFC 8775 section 5.1} */
  public static Builder builder() {
    return new Builder();
  }

  /** {@return a builder that starts from these settings} */
  public Builder toBuilder() {
    return builder()
        .algorithm(algorithm)
        .groupMask(groupMask)
        .sourceMask(sourceMask)
        .rpMask(rpMask)
        .candidatePolicy(candidatePolicy)
        .maxCandidates(maxCandidates);
  }

  /** {@return the algorithm announced in option 34} */
  public HashAlgorithm algorithm() {
    return algorithm;
  }

  /** {@return the group mask, if one was set; otherwise every bit is hashed} */
  public Optional<Address> groupMask() {
    return Optional.ofNullable(groupMask);
  }

  /** {@return the source mask, if one was set; otherwise every bit is hashed} */
  public Optional<Address> sourceMask() {
    return Optional.ofNullable(sourceMask);
  }

  /** {@return the RP mask, if one was set; otherwise it is zero, and ASM is hashed by group} */
  public Optional<Address> rpMask() {
    return Optional.ofNullable(rpMask);
  }

  /** {@return which routers the DR may list, by the source address of their Hellos} */
  public Predicate<Address> candidatePolicy() {
    return candidatePolicy;
  }

  /** {@return the most candidates that the DR lists} */
  public int maxCandidates() {
    return maxCandidates;
  }

  /**
   * Checks that these settings suit an interface of this family.
   *
   * @throws IllegalArgumentException naming a mask of the other family
   */
  public void checkFamily(AddressFamily family) {
    groupMask().ifPresent(mask -> Check.family("groupMask", mask, family));
    sourceMask().ifPresent(mask -> Check.family("sourceMask", mask, family));
    rpMask().ifPresent(mask -> Check.family("rpMask", mask, family));
  }

  /** Puts the masks, or their defaults, in front of at least one candidate. */
  DrlbList listOf(List<Address> candidates) {
    AddressFamily family = candidates.get(0).family();
    Address allBits = family == AddressFamily.IPV4 ? Address.ipv4(-1) : Address.ipv6(-1, -1);
    return new DrlbList(
        groupMask().orElse(allBits),
        sourceMask().orElse(allBits),
        rpMask().orElse(family.zero()),
        candidates);
  }

  private List<Object> settings() {
    return List.of(algorithm, groupMask(), sourceMask(), rpMask(), candidatePolicy, maxCandidates);
  }

  @Override
  public boolean equals(@Nullable Object o) {
    return o instanceof DrlbConfig other && settings().equals(other.settings());
  }

  @Override
  public int hashCode() {
    return settings().hashCode();
  }

  @Override
  public String toString() {
    return MoreObjects.toStringHelper(this)
        .omitNullValues()
        .add("algorithm", algorithm)
        .add("groupMask", groupMask)
        .add("sourceMask", sourceMask)
        .add("rpMask", rpMask)
        .add("candidatePolicy", candidatePolicy.equals(EVERYONE) ? null : "custom")
        .add("maxCandidates", maxCandidates)
        .toString();
  }

  /** Collects the settings of a {@link DrlbConfig}. */
  public static final class Builder {
    private HashAlgorithm algorithm = HashAlgorithm.modulo();
    private @Nullable Address groupMask;
    private @Nullable Address sourceMask;
    private @Nullable Address rpMask;
    private Predicate<Address> candidatePolicy = EVERYONE;
    private int maxCandidates = 64;

    private Builder() {}

    /** {@return this builder, with the hash algorithm set} */
    public Builder algorithm(HashAlgorithm algorithm) {
      Check.range("algorithm id", algorithm.id(), 0, 255);
      this.algorithm = algorithm;
      return this;
    }

    /** {@return this builder, with the group mask set} Null restores the default. */
    public Builder groupMask(@Nullable Address mask) {
      groupMask = mask;
      return this;
    }

    /** {@return this builder, with the source mask set} Null restores the default. */
    public Builder sourceMask(@Nullable Address mask) {
      sourceMask = mask;
      return this;
    }

    /** {@return this builder, with the RP mask set} Null restores the default. */
    public Builder rpMask(@Nullable Address mask) {
      rpMask = mask;
      return this;
    }

    /**
     * {@return this builder, with the policy set} It is asked about the Hello source address of
     * each eligible router, the DR included, and must always give one address the same answer.
     */
    public Builder candidatePolicy(Predicate<Address> policy) {
      candidatePolicy = requireNonNull(policy, "candidatePolicy");
      return this;
    }

    /** {@return this builder, with the longest list set} From 1 to 4092. */
    public Builder maxCandidates(int max) {
      maxCandidates = Check.range("maxCandidates", max, 1, LARGEST_LIST);
      return this;
    }

    /**
     * {@return the settings}
     *
     * @throws IllegalArgumentException if the masks are of different families
     */
    public DrlbConfig build() {
      DrlbConfig config = new DrlbConfig(this);
      config.groupMask().or(config::sourceMask).map(Address::family).ifPresent(config::checkFamily);
      return config;
    }
  }
}
