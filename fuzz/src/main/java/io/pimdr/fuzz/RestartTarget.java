package io.pimdr.fuzz;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.internal.Claim;
import io.pimdr.fuzz.Script.Step;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32;

/** The saved state of a warm restart, after a byte of settings, to an interface that then runs. */
final class RestartTarget implements Target {
  /** The setting that leaves the state's CRC as it is. The others are the router's. */
  private static final int KEEP_CRC = 128;

  private static final long SECOND = 1_000_000_000;

  @Override
  public boolean run(byte[] input) {
    Script settings = new Script(Arrays.copyOf(input, 1));
    byte[] state = Arrays.copyOfRange(input, Math.min(1, input.length), input.length);
    if (!settings.has(KEEP_CRC) && state.length >= 4) {
      CRC32 crc = new CRC32();
      crc.update(state, 0, state.length - 4);
      ByteBuffer.wrap(state).putInt(state.length - 4, (int) crc.getValue());
    }
    WatchedRouter router = new WatchedRouter(settings);
    boolean accepted = router.startWarm(state);
    for (long pause : new long[] {0, SECOND, 20 * SECOND}) {
      router.pass(pause);
    }
    WatchedRouter next = new WatchedRouter(settings);
    Target.require(next.startWarm(router.suspend()), "what we save is accepted", accepted);
    next.stop();
    return accepted;
  }

  @Override
  public List<byte[]> seeds() {
    List<byte[]> seeds = new ArrayList<>();
    for (AddressFamily family : AddressFamily.values()) {
      int base = family == AddressFamily.IPV6 ? WatchedRouter.IPV6 : 0;
      for (int settings : new int[] {base, base | WatchedRouter.DRLB | WatchedRouter.BFD}) {
        WatchedRouter router = new WatchedRouter(new Script(Script.write(settings)));
        router.start();
        router.pass(2 * SECOND);
        Step claimant = PimTarget.claimant(family);
        Address peer = WatchedRouter.address(family, PimTarget.PEER);
        router.receivePim(peer, claimant.packet);
        if (settings != base) {
          byte[] claims = ClaimsSeeds.everyKind(family, Claim.Role.OWNER, 100);
          router.receivePim(peer, new ClaimsPeer(router).hello(peer, claims, false));
        }
        byte[] state = router.suspend();
        seeds.add(ByteBuffer.allocate(1 + state.length).put((byte) settings).put(state).array());
      }
    }
    return seeds;
  }
}
