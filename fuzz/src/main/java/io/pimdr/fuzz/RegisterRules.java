package io.pimdr.fuzz;

import static io.pimdr.fuzz.Target.require;

import io.pimdr.codec.Address;
import io.pimdr.codec.internal.ClaimsOption;
import io.pimdr.codec.internal.ClaimsPacket;
import io.pimdr.core.PimSnapshot;
import io.pimdr.core.PimView;
import java.util.Optional;

/** When a router must send Registers, and when it must not, whatever its neighbours say. */
final class RegisterRules {
  /** A neighbour that has missed so many is deaf. */
  private static final int TRIES = 11;

  private final Address self;
  private final PimView pim;
  private boolean dutyClaimed;
  private int tries;
  private boolean mayHaveHeardTheDeaf;

  // As at the last check.
  private Optional<Address> dr = Optional.empty();
  private long drSince;
  private long checkedAt;
  private boolean wasRegistering;
  private boolean wasWaiting = true;
  private boolean wasHolding;
  private boolean drMadeClaims;

  RegisterRules(Address self, PimView pim) {
    this.self = self;
    this.pim = pim;
  }

  void heard(ClaimsPacket packet) {
    dutyClaimed |= packet.registerDuty() != null;
  }

  /** After a warm start, the router holds the duty as if it had never stopped. */
  void adopted(long now) {
    dr = pim.roles().dr();
    drSince = now;
    drMadeClaims = drFlags().isPresent();
    wasRegistering = true;
    wasWaiting = pim.snapshot(now).waiting();
  }

  void heardHello() {
    mayHaveHeardTheDeaf |= tries >= TRIES;
  }

  void sent(ClaimsPacket packet) {
    tries += packet.wantsAck() ? 1 : 0;
  }

  /** Call it after each input, and after each pause. */
  void check(long now, PimSnapshot state, boolean registering, boolean draining) {
    boolean wasDr = dr.equals(Optional.of(self));
    boolean sameDr = state.roles().dr().equals(dr);
    drSince = sameDr ? drSince : now;
    dr = state.roles().dr();
    // A wait may have ended in a pause, and the router served the LAN until then.
    boolean mayHaveServed = wasWaiting && now != checkedAt;
    if (state.roles().isDr(self)) {
      require(registering, "the DR registers (F1)", state);
    } else if (dr.isEmpty()) {
      require(!registering || state.waiting(), "only a waiting router serves with no DR", state);
    } else if (pim.config().releaseTimeout().isZero()) {
      require(!registering, "in plain RFC 7761, only the DR registers", state);
    } else if (!registering) {
      require(
          !wasDr || dutyClaimed || now != checkedAt,
          "a DR does not stop registering as it loses the role, unless the duty is claimed",
          state);
      boolean presumed = !sameDr || !drMadeClaims || drFlags().isEmpty() || mayHaveHeardTheDeaf;
      if (wasRegistering && !wasWaiting && !presumed) {
        require(dutyClaimed, "a DR that hears our claims must claim the duty to have it", state);
        require(
            !(wasHolding && draining),
            "a drain gives the duty up only for a claim that follows its last flow",
            state);
      }
    } else {
      Optional<ClaimsOption> flags = drFlags();
      require(
          wasRegistering || mayHaveServed || flags.filter(ClaimsOption::uplinkDown).isPresent(),
          "another router begins to register only for a DR with no uplink",
          state);
      require(
          flags.isPresent() || draining || now - drSince <= pim.config().roundTrip().toNanos(),
          "a DR that makes no claims has the duty after a round trip",
          state);
    }
    checkedAt = now;
    wasRegistering = registering;
    wasWaiting = state.waiting();
    wasHolding = draining && state.flows().forwarding() > 0;
    drMadeClaims = drFlags().isPresent();
  }

  private Optional<ClaimsOption> drFlags() {
    return dr.flatMap(pim::helloOf).stream()
        .flatMap(hello -> hello.options().stream())
        .filter(PimCodecRules::isClaims)
        .findFirst()
        .flatMap(option -> ClaimsOption.decode(option.value()));
  }
}
