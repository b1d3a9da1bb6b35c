package io.pimdr.core.claims;

import io.pimdr.codec.internal.Claim;
import io.pimdr.codec.internal.ClaimsCodec;
import io.pimdr.core.flow.Owners;
import io.pimdr.core.plane.FlowInstaller;
import org.jspecify.annotations.Nullable;

/**
 * Who sends Registers for the LAN's sources. The DR always does (RFC 7761 section 4.4.1). One that
 * loses the role goes on, and stops by the {@link ClaimRule}: two may register, but never none.
 */
final class RegisterDuty {
  private final Owners owners;
  private final FlowInstaller installer;
  private final Peers peers;
  private final OurClaims ours;
  private boolean wanted;
  private boolean held;
  private @Nullable Claim claim;

  RegisterDuty(Owners owners, FlowInstaller installer, Peers peers, OurClaims ours) {
    this.owners = owners;
    this.installer = installer;
    this.peers = peers;
    this.ours = ours;
  }

  @Nullable Claim claim() {
    return claim;
  }

  boolean covers() {
    return wanted && !owners.ownership().isDr();
  }

  /** A warm restart is no evidence that another router registers. */
  void start(boolean covering) {
    wanted = covering;
  }

  /** Tells the plane whether to register, and the peers what it has taken. */
  void review(Claims.Registering facts) {
    // A successor that cannot take our flows may not reach the RP either, so this goes last.
    boolean holds = owners.isDraining() && installer.mayBeForwarding();
    Claim before = claim;
    if (held && !holds && before != null) {
      // A claim that we have let stand for so long may be a dead router's. A live one answers this.
      claim = new Claim(ours.next(), before.role(), ClaimsCodec.NO_ROUTE);
    }
    held = holds;
    wanted = isWanted(facts);
    // What an earlier life may have held goes on until somebody else has the duty.
    if (wanted
        || !installer.hasAdoptedRegistering()
        || !(installer.isFrozen() || isVacant(facts))) {
      installer.setRegistering(wanted);
    }
    if (!wanted || !facts.uplinkUp() || !installer.registers()) {
      claim = null;
    } else {
      Claim.Role role = ours.role(owners.ownership().isDr());
      if (claim == null || claim.role() != role) {
        claim = new Claim(claim == null ? ours.next() : claim.number(), role, ClaimsCodec.NO_ROUTE);
      }
      if (isOvertaken(claim, false)) {
        claim = new Claim(ours.next(), role, ClaimsCodec.NO_ROUTE);
      }
    }
    if (claim == null ? before != null : !claim.equals(before)) {
      peers.owePacket();
    }
  }

  private boolean isWanted(Claims.Registering facts) {
    if (owners.ownership().isDr()) {
      return true;
    }
    if (!mayGoOn(facts)) {
      return false;
    }
    if (facts.drLacksUplink() && isUnclaimed()) {
      return true;
    }
    return wanted
        && (held || (!facts.drIsPresumedTo() && (claim == null || !isOvertaken(claim, true))));
  }

  private boolean isVacant(Claims.Registering facts) {
    return mayGoOn(facts) && !facts.drIsPresumedTo() && isUnclaimed();
  }

  private boolean mayGoOn(Claims.Registering facts) {
    return owners.ownership().isRunning() && owners.isGraceful() && facts.uplinkUp();
  }

  private boolean isUnclaimed() {
    return peers.all().stream().allMatch(peer -> peer.registerDuty == null);
  }

  /** Whether a peer that ranks better, or else one that ranks worse, has a higher number. */
  private boolean isOvertaken(Claim our, boolean byBetter) {
    for (int i = 0; i < peers.all().size(); i++) {
      Bid theirs = peers.all().get(i).registerDuty;
      if (theirs != null) {
        Bid bid = new Bid(owners.self(), our);
        if (theirs.isAbove(bid) && theirs.outranks(bid) == byBetter) {
          return true;
        }
      }
    }
    return false;
  }
}
