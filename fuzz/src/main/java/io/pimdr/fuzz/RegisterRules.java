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
  private final Address self;
  private final PimView pim;
  private boolean dutyClaimed;

  // As at the last check.
  private Optional<Address> dr = Optional.empty();
  private long drSince;
  private long checkedAt;
  private boolean wasRegistering;
  private boolean wasWaiting = true;

  RegisterRules(Address self, PimView pim) {
    this.self = self;
    this.pim = pim;
  }

  void heard(ClaimsPacket packet) {
    dutyClaimed |= packet.registerDuty() != null;
  }

  /** Call it after each input, and after each pause. */
  void check(long now, PimSnapshot state, boolean registering, boolean draining) {
    boolean wasDr = dr.equals(Optional.of(self));
    drSince = state.roles().dr().equals(dr) ? drSince : now;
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
  }

  private Optional<ClaimsOption> drFlags() {
    return dr.flatMap(pim::helloOf).stream()
        .flatMap(hello -> hello.options().stream())
        .filter(PimCodecRules::isClaims)
        .findFirst()
        .flatMap(option -> ClaimsOption.decode(option.value()));
  }
}
