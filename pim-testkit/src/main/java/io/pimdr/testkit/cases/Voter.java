package io.pimdr.testkit.cases;

import static java.util.Objects.requireNonNull;

import io.pimdr.codec.Address;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.BdrAddress;
import io.pimdr.codec.HelloOption.DrAddress;
import io.pimdr.codec.HelloOption.DrPriority;
import io.pimdr.codec.HelloOption.Holdtime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A router in a case of the election.
 *
 * @param priority null if it sends none
 * @param dr option 37; null for a legacy router
 * @param bdr option 38, or null
 */
public record Voter(
    Address address, @Nullable Long priority, @Nullable Address dr, @Nullable Address bdr) {
  /** RFC 7761 section 4.3.2, from the worst to the best. */
  public static Comparator<Voter> rank(List<Voter> lan) {
    boolean byPriority = lan.stream().allMatch(voter -> voter.priority != null);
    return Comparator.<Voter>comparingLong(voter -> byPriority ? requireNonNull(voter.priority) : 0)
        .thenComparing(voter -> ModuloFormula.number(voter.address));
  }

  public Voter naming(@Nullable Address dr, @Nullable Address bdr) {
    return new Voter(address, priority, dr, bdr);
  }

  public Voter withPriority(@Nullable Long priority) {
    return new Voter(address, priority, dr, bdr);
  }

  public boolean isWaiting() {
    return dr != null && dr.isZero();
  }

  public boolean claims() {
    return address.equals(dr);
  }

  public boolean isWilling() {
    return priority == null || priority != 0;
  }

  public Hello hello() {
    List<HelloOption> options = new ArrayList<>(List.of(new Holdtime(105)));
    Optional.ofNullable(priority).ifPresent(value -> options.add(new DrPriority(value)));
    Optional.ofNullable(dr).ifPresent(value -> options.add(new DrAddress(value, false)));
    Optional.ofNullable(bdr).ifPresent(value -> options.add(new BdrAddress(value, false)));
    return Hello.of(address.family(), options);
  }

  @Override
  public String toString() {
    return "{%s%s%s%s}"
        .formatted(
            address,
            priority == null ? "" : ", priority " + priority,
            dr == null ? "" : ", names DR " + dr,
            bdr == null ? "" : ", names BDR " + bdr);
  }
}
