package io.pimdr.fuzz;

import static io.pimdr.fuzz.Target.require;
import static io.pimdr.fuzz.Target.requireEqual;

import io.pimdr.bfd.BfdAuthentication;
import io.pimdr.bfd.BfdConfig;
import io.pimdr.bfd.BfdDiscriminators;
import io.pimdr.bfd.BfdEngine;
import io.pimdr.bfd.BfdEvent;
import io.pimdr.bfd.BfdSessionStatus;
import io.pimdr.bfd.BfdSink;
import io.pimdr.codec.Address;
import io.pimdr.codec.BfdAuthSection;
import io.pimdr.codec.BfdCodec;
import io.pimdr.codec.BfdControlPacket;
import io.pimdr.codec.BfdControlPacket.Flag;
import io.pimdr.codec.BfdMessage;
import io.pimdr.codec.BfdState;
import io.pimdr.fuzz.Script.Step;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;

/** BFD packets, to the codec and to an engine that has a session of each type. */
final class BfdTarget implements Target {
  static final long PEER_DISCRIMINATOR = 7;

  // A script's settings.
  private static final int AUTHENTICATED = 1;
  private static final int METICULOUS = 2;

  // A step's flags.
  private static final int SIGN = 1;
  private static final int ADDRESS_TO_US = 2;
  private static final int STRANGER = 4;
  private static final int ROUTED = 8;
  private static final int CLOSE = 16;
  private static final int OPEN = 32;
  private static final int RETIME = 64;

  private static final Address PEER = Address.parse("192.0.2.2");
  private static final byte[] KEY = HexFormat.of().parseHex("5a".repeat(20));
  private static final int DIGEST_AT = 32;
  private static final int SIGNED_LENGTH = DIGEST_AT + KEY.length;

  @Override
  public boolean run(byte[] input) {
    Script script = new Script(input);
    Peer peer = new Peer(script);
    boolean accepted = true;
    for (Step step : script.steps) {
      accepted &= peer.send(step);
    }
    return accepted;
  }

  /** The other end of the engine's sessions, which sees all that it sends. */
  private static final class Peer implements BfdSink {
    private final Clock clock = new Clock();
    private final BfdConfig config;
    private final BfdEngine engine;
    private long yourDiscriminator;

    Peer(Script script) {
      BfdAuthentication.Type type =
          script.has(METICULOUS)
              ? BfdAuthentication.Type.METICULOUS_KEYED_SHA1
              : BfdAuthentication.Type.KEYED_SHA1;
      BfdAuthentication keys = BfdAuthentication.builder(type).key(1, KEY).sendKeyId(1).build();
      config = BfdConfig.builder().authentication(script.has(AUTHENTICATED) ? keys : null).build();
      engine =
          BfdEngine.create(
              PEER.family(), config, BfdDiscriminators.create(), new SplittableRandom(1), this);
      engine.startHead(clock.now());
      open();
    }

    private void open() {
      engine.openTail(clock.now(), PEER, PEER_DISCRIMINATOR);
      engine.openPointToPoint(clock.now(), PEER);
    }

    boolean send(Step step) {
      clock.pass(step.pause(), engine::nextDeadline, engine::advance);
      if (step.has(CLOSE)) {
        engine.close(clock.now(), PEER);
      }
      if (step.has(OPEN)) {
        open();
      }
      Duration interval = Duration.ofMillis(step.has(RETIME) ? 300 : 100);
      engine.reconfigure(clock.now(), config.toBuilder().interval(interval).build());

      byte[] packet = step.packet;
      if (step.has(ADDRESS_TO_US) && packet.length >= 12) {
        ByteBuffer.wrap(packet).putInt(8, (int) yourDiscriminator);
      }
      if (step.has(SIGN)) {
        packet = signed(packet);
      }
      BfdMessage message = checkCodec(packet);

      List<BfdSessionStatus> before = engine.sessions();
      Address source = step.has(STRANGER) ? Address.ipv4(0xc0000209) : PEER;
      int ttl = step.has(ROUTED) ? 254 : 255;
      byte[] bytes = Script.padded(packet);
      boolean accepted =
          engine.receive(clock.now(), source, ttl, bytes, 1, packet.length).isEmpty();
      List<BfdSessionStatus> after = engine.sessions();
      requireEqual(Script.padded(packet), bytes, "the caller's bytes are left alone");
      require(after.size() <= before.size(), "a packet creates no session (B4)", after);
      if (accepted) {
        require(ttl == 255 && isAcceptable(message, packet), "this must be discarded", message);
      } else if (!saysAdminDown(before)) {
        requireEqual(before, after, "a discard changes nothing");
      }
      return accepted;
    }

    /** RFC 5880 section 6.8.6 has such a session read the peer's timers before it discards. */
    private static boolean saysAdminDown(List<BfdSessionStatus> sessions) {
      return sessions.stream().anyMatch(session -> session.state() == BfdState.ADMIN_DOWN);
    }

    private boolean isAcceptable(BfdMessage message, byte[] packet) {
      boolean authenticated = config.authentication().isPresent();
      return message instanceof BfdControlPacket control
          && control.detectMult() != 0
          && control.myDiscriminator() != 0
          && control.desiredMinTxInterval() != 0
          && control.authentication().isPresent() == authenticated
          && (!authenticated
              || (packet.length >= SIGNED_LENGTH && Arrays.equals(packet, signed(packet))));
    }

    @Override
    public void send(Address destination, int sourcePort, byte[] packet, int length) {
      BfdMessage sent = BfdCodec.decode(packet, 0, length);
      require(isAcceptable(sent, Arrays.copyOf(packet, length)), "what we send is valid", sent);
      if (sent instanceof BfdControlPacket control && !control.has(Flag.MULTIPOINT)) {
        require(!control.has(Flag.POLL) || !control.has(Flag.FINAL), "never both P and F", sent);
        yourDiscriminator = control.myDiscriminator();
      }
    }

    @Override
    public void sessionChanged(BfdEvent event) {
      require(!event.peerFailed() || event.state() != BfdState.UP, "a failure is not Up", event);
    }
  }

  private static BfdMessage checkCodec(byte[] packet) {
    BfdMessage message = BfdCodec.decode(packet, 0, packet.length);
    requireEqual(
        message,
        BfdCodec.decode(Script.padded(packet), 1, packet.length),
        "the bytes around a packet do not matter");
    if (message instanceof BfdControlPacket control) {
      byte[] again = BfdCodec.encode(control);
      require(again.length <= packet.length, "a packet does not grow", control);
      requireEqual(control, BfdCodec.decode(again, 0, again.length), "a packet round-trips");
    }
    return message;
  }

  /** Returns a copy with the hash of RFC 5880 section 6.7.4, if it has room for one. */
  private static byte[] signed(byte[] packet) {
    byte[] copy = packet.clone();
    if (copy.length >= SIGNED_LENGTH) {
      System.arraycopy(KEY, 0, copy, DIGEST_AT, KEY.length);
      try {
        MessageDigest sha1 = MessageDigest.getInstance("SHA-1");
        sha1.update(copy, 0, Math.min(copy[3] & 0xff, copy.length));
        System.arraycopy(sha1.digest(), 0, copy, DIGEST_AT, KEY.length);
      } catch (NoSuchAlgorithmException e) {
        throw new AssertionError(e);
      }
    }
    return copy;
  }

  @Override
  public List<byte[]> seeds() {
    return List.of(
        handshakes(0, 0),
        handshakes(AUTHENTICATED, BfdAuthSection.KEYED_SHA1),
        handshakes(AUTHENTICATED | METICULOUS, BfdAuthSection.METICULOUS_KEYED_SHA1));
  }

  /** Brings the point-to-point session and the tail Up, and the tail Down again. */
  private static byte[] handshakes(int settings, int authType) {
    return Script.write(
        settings,
        new Step(SIGN, 80, packet(BfdState.DOWN, false, authType, 1)),
        new Step(SIGN | ADDRESS_TO_US, 120, packet(BfdState.UP, false, authType, 2)),
        new Step(SIGN, 120, packet(BfdState.UP, true, authType, 1)),
        new Step(SIGN, 120, packet(BfdState.DOWN, true, authType, 2)));
  }

  /** Returns a packet at 100 ms x 3, with no authentication section if the type is 0. */
  static byte[] packet(BfdState state, boolean multipoint, int authType, int sequence) {
    return BfdCodec.encode(
        new BfdControlPacket(
            0,
            state,
            multipoint ? Set.of(Flag.MULTIPOINT, Flag.DEMAND) : Set.of(),
            3,
            PEER_DISCRIMINATOR,
            0,
            100_000,
            multipoint ? 0 : 100_000,
            0,
            authType == 0
                ? Optional.empty()
                : Optional.of(BfdAuthSection.of(authType, 1, sequence, new byte[KEY.length]))));
  }
}
