package io.pimdr.testkit.conformance;

import com.google.common.collect.Sets;
import java.util.List;
import java.util.Set;

/**
 * All that an implementation declares: its features, its promises, and what it leaves out.
 *
 * <pre>{@code
 * Profile.of(Feature.IPV6, Feature.STICKY).promising(Promise.STARTUP).without(Omission.STANDBY)
 * }</pre>
 */
public final class Profile {
  private final Set<Feature> features;
  private final Set<Promise> promises;
  private final Set<Omission> omissions;

  private Profile(Set<Feature> features, Set<Promise> promises, Set<Omission> omissions) {
    this.features = Sets.immutableEnumSet(features);
    this.promises = Sets.immutableEnumSet(promises);
    this.omissions = Sets.immutableEnumSet(omissions);
  }

  /** {@return RFC 7761 over IPv4 with these features, no promise, and nothing left out} */
  public static Profile of(Feature... features) {
    return new Profile(Set.copyOf(List.of(features)), Set.of(), Set.of());
  }

  /** {@return this profile with these promises too} */
  public Profile promising(Promise... more) {
    return new Profile(features, Sets.union(promises, Set.copyOf(List.of(more))), omissions);
  }

  /** {@return this profile with these left out too} */
  public Profile without(Omission... more) {
    return new Profile(features, promises, Sets.union(omissions, Set.copyOf(List.of(more))));
  }

  /** {@return whether it declares a feature} */
  public boolean has(Feature feature) {
    return features.contains(feature);
  }

  /** {@return whether it makes a promise} */
  public boolean has(Promise promise) {
    return promises.contains(promise);
  }

  /** {@return whether it leaves something out} */
  public boolean omits(Omission omission) {
    return omissions.contains(omission);
  }

  @Override
  public String toString() {
    return features + ", promising " + promises + ", without " + omissions;
  }
}
