package io.pimdr.cli.inspect;

import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.internal.ClaimsCodec;
import io.pimdr.codec.internal.ClaimsOption;
import io.pimdr.codec.internal.ClaimsPacket;
import org.jspecify.annotations.Nullable;

/**
 * What the codec makes of a Hello's option 65102.
 *
 * @param flags null unless the sender makes claims
 * @param carried whether anything follows the flags
 * @param packet what that is, unless it is damaged
 * @param fromOldRelease whether the option is release 0.2.0's, of which we read no more
 */
record HelloClaims(
    @Nullable ClaimsOption flags,
    boolean carried,
    @Nullable ClaimsPacket packet,
    boolean fromOldRelease) {
  static final int TYPE = ClaimsOption.DEFAULT_TYPE;

  private static final int OLD_RELEASE_FLAG = 0x80;

  static HelloClaims of(Hello hello) {
    boolean old = false;
    for (HelloOption option : hello.options()) {
      if (option.type() == TYPE) {
        byte[] value = option.value();
        ClaimsOption flags = ClaimsOption.decode(value).orElse(null);
        if (flags != null) {
          ClaimsPacket packet = ClaimsCodec.decode(value, hello.family()).orElse(null);
          return new HelloClaims(flags, value.length > ClaimsOption.LENGTH, packet, false);
        }
        old |= value.length >= ClaimsOption.LENGTH && (value[0] & OLD_RELEASE_FLAG) != 0;
      }
    }
    return new HelloClaims(null, false, null, old);
  }

  boolean isDamaged() {
    return carried && packet == null;
  }
}
