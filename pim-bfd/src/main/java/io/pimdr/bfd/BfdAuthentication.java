package io.pimdr.bfd;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableSortedMap;
import io.pimdr.codec.internal.Check;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * SHA-1 authentication (RFC 5880 section 6.7.4): the keys that we accept, and the one that signs.
 * Immutable. No method gives a key back.
 *
 * <p>No change here makes a peer take us for dead: one that it would not understand restarts the
 * sessions through AdminDown, and they stay Down until both ends agree. To stay protected
 * meanwhile, take each step on all routers before the next. For a new key: accept it, send with it,
 * drop the old one. To turn authentication on, go through each {@link Stage}; to turn it off, go
 * back.
 */
public final class BfdAuthentication {
  /** How strictly sequence numbers are checked. Both ends must agree. */
  public enum Type {
    /** Auth Type 4: a sequence number may repeat. */
    KEYED_SHA1,
    /** Auth Type 5: every packet must have a higher sequence number than the last. */
    METICULOUS_KEYED_SHA1
  }

  /** The steps from no authentication to full. Each works beside the one before and after it. */
  public enum Stage {
    /** We do not sign, and take packets whether they are signed or not. */
    ACCEPT,
    /** We sign, and take packets whether they are signed or not. */
    SIGN,
    /** We sign, and take only signed packets. No other stage keeps a forger out. */
    REQUIRE
  }

  static final int KEY_LENGTH = 20;

  private final Type type;
  private final Stage stage;
  // Padded to KEY_LENGTH. A ByteBuffer compares by content and does not print it.
  private final ImmutableSortedMap<Integer, ByteBuffer> keys;
  private final int sendKeyId;

  private BfdAuthentication(Builder builder) {
    type = builder.type;
    stage = builder.stage;
    keys = ImmutableSortedMap.copyOf(builder.keys);
    checkArgument(!keys.isEmpty(), "there is no key; authentication needs at least one");
    checkArgument(
        builder.sendKeyId != null || keys.size() == 1,
        "sendKeyId is not set; it must be one of %s",
        keys.keySet());
    sendKeyId = builder.sendKeyId != null ? builder.sendKeyId : keys.keySet().first();
    checkArgument(
        keys.containsKey(sendKeyId),
        "sendKeyId is %s; it must be one of %s",
        sendKeyId,
        keys.keySet());
  }

  /** {@return a builder with no keys} */
  public static Builder builder(Type type) {
    return new Builder(requireNonNull(type, "type"));
  }

  /** {@return a builder with these keys} */
  public Builder toBuilder() {
    Builder builder = new Builder(type).sendKeyId(sendKeyId).stage(stage);
    builder.keys.putAll(keys);
    return builder;
  }

  /** {@return keyed or meticulous} */
  public Type type() {
    return type;
  }

  /** {@return the IDs of the keys that we accept, in ascending order} */
  public Set<Integer> keyIds() {
    return keys.keySet();
  }

  /** {@return the ID of the key that signs our packets} */
  public int sendKeyId() {
    return sendKeyId;
  }

  /** {@return how far authentication is turned on} */
  public Stage stage() {
    return stage;
  }

  boolean signs() {
    return stage != Stage.ACCEPT;
  }

  /** Whether routers with these two settings take each other's packets. Null is none. */
  static boolean agree(@Nullable BfdAuthentication a, @Nullable BfdAuthentication b) {
    return accepts(a, b) && accepts(b, a);
  }

  private static boolean accepts(
      @Nullable BfdAuthentication receiver, @Nullable BfdAuthentication sender) {
    if (sender == null || !sender.signs()) {
      return receiver == null || receiver.stage != Stage.REQUIRE;
    }
    return receiver != null
        && receiver.type == sender.type
        && Arrays.equals(receiver.key(sender.sendKeyId), sender.key(sender.sendKeyId));
  }

  /** Returns the padded key, not a copy, or null if there is none with this ID. */
  byte @Nullable [] key(int id) {
    ByteBuffer key = keys.get(id);
    return key == null ? null : bytes(key);
  }

  @SuppressWarnings("ByteBufferBackingArray") // Each buffer wraps a whole array.
  private static byte[] bytes(ByteBuffer key) {
    return key.array();
  }

  @Override
  public boolean equals(@Nullable Object o) {
    return o instanceof BfdAuthentication other
        && type == other.type
        && stage == other.stage
        && sendKeyId == other.sendKeyId
        && keys.equals(other.keys);
  }

  @Override
  public int hashCode() {
    return Objects.hash(type, stage, sendKeyId, keyIds());
  }

  @Override
  public String toString() {
    String partly = stage == Stage.REQUIRE ? "" : ", at stage " + stage;
    return type + " with keys " + keyIds() + ", sending with " + sendKeyId + partly;
  }

  /** Collects keys. */
  public static final class Builder {
    private final Type type;
    private final Map<Integer, ByteBuffer> keys = new TreeMap<>();
    private @Nullable Integer sendKeyId;
    private Stage stage = Stage.REQUIRE;

    private Builder(Type type) {
      this.type = type;
    }

    /** Accepts a key of 1 to 20 bytes under an ID from 0 to 255, in place of any with that ID. */
    public Builder key(int id, byte[] key) {
      Check.range("key ID", id, 0, 255);
      Check.range("the length of key " + id, key.length, 1, KEY_LENGTH);
      keys.put(id, ByteBuffer.wrap(Arrays.copyOf(key, KEY_LENGTH)));
      return this;
    }

    /** Accepts a key of 1 to 20 ASCII characters. */
    public Builder key(int id, String key) {
      checkArgument(
          key.chars().allMatch(c -> c < 0x80), "key %s is not ASCII; give it as bytes", id);
      return key(id, key.getBytes(StandardCharsets.US_ASCII));
    }

    /** Stops accepting the key with this ID. */
    public Builder removeKey(int id) {
      keys.remove(id);
      return this;
    }

    /** Chooses the key that signs. Needed only if there are several. */
    public Builder sendKeyId(int sendKeyId) {
      this.sendKeyId = sendKeyId;
      return this;
    }

    /** Sets how far authentication is turned on. The default is {@link Stage#REQUIRE}. */
    public Builder stage(Stage stage) {
      this.stage = requireNonNull(stage, "stage");
      return this;
    }

    /**
     * {@return the keys}
     *
     * @throws IllegalArgumentException if it is not clear which key signs
     */
    public BfdAuthentication build() {
      return new BfdAuthentication(this);
    }
  }
}
