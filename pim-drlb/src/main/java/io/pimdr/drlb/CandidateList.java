package io.pimdr.drlb;

import com.google.common.collect.Maps;
import com.google.common.collect.Ordering;
import com.google.common.collect.Sets;
import io.pimdr.codec.Address;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.codec.internal.Check;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The list that a DR announces in option 35 (RFC 8775 section 5.4). */
public final class CandidateList {
  private final @Nullable DrlbList option;
  private final int trimmed;

  private CandidateList(@Nullable DrlbList option, int trimmed) {
    this.option = option;
    this.trimmed = trimmed;
  }

  /**
   * {@return the DR's list, which does not depend on the order of {@code routers}}
   *
   * <p>A router is eligible if it has the DR's algorithm and priority, and the policy admits it. A
   * candidate address that two routers share is never listed, since both would forward its flows.
   * When the eligible do not all fit, the DR stays, then the highest addresses (ruling W7).
   *
   * @param config the DR's settings
   * @param dr the DR, as its Hello describes it
   * @param routers everyone able to serve: the DR too unless it is draining, but no router that is
   *     waiting or draining
   * @param room how many candidates fit in the Hello; may be 0
   * @throws IllegalArgumentException if a mask or a router is not of the DR's family
   */
  public static CandidateList build(
      DrlbConfig config, DrlbRouter dr, Collection<DrlbRouter> routers, int room) {
    Check.range("room", room, 0, Integer.MAX_VALUE);
    config.checkFamily(dr.address().family());
    Set<Address> eligible = eligible(config, dr, routers);
    int size = Math.min(eligible.size(), Math.min(room, config.maxCandidates()));
    int trimmed = eligible.size() - size;
    if (size == 0) {
      return new CandidateList(null, trimmed);
    }
    // To select a few is linear in the routers, which to sort them all is not.
    List<Address> listed = new ArrayList<>();
    if (eligible.remove(dr.candidateAddress())) {
      listed.add(dr.candidateAddress());
    }
    listed.addAll(
        Ordering.<Address>natural().greatestOf(eligible.iterator(), size - listed.size()));
    listed.sort(Comparator.reverseOrder());
    return new CandidateList(config.listOf(listed), trimmed);
  }

  private static Set<Address> eligible(
      DrlbConfig config, DrlbRouter dr, Collection<DrlbRouter> routers) {
    OptionalInt algorithm = OptionalInt.of(config.algorithm().id());
    Set<Address> eligible = Sets.newHashSetWithExpectedSize(routers.size());
    Set<Address> shared = new HashSet<>();
    Map<Address, Address> holders = Maps.newHashMapWithExpectedSize(routers.size() + 1);
    holders.put(dr.candidateAddress(), dr.address());
    for (DrlbRouter router : routers) {
      Check.family("router", router.address(), dr.address().family());
      if (!router.algorithm().equals(algorithm)) {
        continue;
      }
      // Eligible or not, a router with our algorithm acts on finding its name in the list.
      Address name = router.candidateAddress();
      Address holder = holders.putIfAbsent(name, router.address());
      if (holder != null && !holder.equals(router.address())) {
        shared.add(name);
      }
      if (router.priority().equals(dr.priority())
          && config.candidatePolicy().test(router.address())) {
        eligible.add(name);
      }
    }
    eligible.removeAll(shared);
    return eligible;
  }

  /** {@return option 35, highest candidate first; empty if nobody is listed (ruling W4)} */
  public Optional<DrlbList> option() {
    return Optional.ofNullable(option);
  }

  /** {@return how many eligible routers were left out for lack of room or by maxCandidates} */
  public int trimmed() {
    return trimmed;
  }

  @Override
  public boolean equals(@Nullable Object o) {
    return o instanceof CandidateList other
        && trimmed == other.trimmed
        && Objects.equals(option, other.option);
  }

  @Override
  public int hashCode() {
    return Objects.hash(option, trimmed);
  }

  @Override
  public String toString() {
    return "CandidateList[option=" + option + ", trimmed=" + trimmed + "]";
  }
}
