package io.pimdr.core.hello;

import io.pimdr.codec.HelloOption;
import io.pimdr.core.PimConfig;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Our private Hello option, which says "my Assert means that I deliver". Its value is 16 bits of
 * flags. Any bytes after them are an Assert message, packed or not, that holds delivery reports.
 *
 * @param hostAsserts the sender's host runs its own Assert machine, so reports must go in Hellos
 * @param uplinkDown why its priority is 0, for whoever reads a capture
 * @param servesWhileWaiting it forwards during its wait if nobody else does
 */
public record DeliveryOption(boolean hostAsserts, boolean uplinkDown, boolean servesWhileWaiting) {
  static final int FLAGS_LENGTH = 2;

  // In the first byte. Other bits are sent as zero, and ignored.
  private static final int REPORTS = 0x80;
  private static final int HOST_ASSERTS = 0x40;
  private static final int UPLINK_DOWN = 0x20;
  private static final int SERVES_WHILE_WAITING = 0x10;

  /** Returns null for a value that is not ours: the type is for private use, and may be shared. */
  static @Nullable DeliveryOption decode(byte[] value) {
    return value.length < FLAGS_LENGTH || (value[0] & REPORTS) == 0
        ? null
        : new DeliveryOption(
            (value[0] & HOST_ASSERTS) != 0,
            (value[0] & UPLINK_DOWN) != 0,
            (value[0] & SERVES_WHILE_WAITING) != 0);
  }

  HelloOption encode(int type) {
    int flags =
        REPORTS
            | (hostAsserts ? HOST_ASSERTS : 0)
            | (uplinkDown ? UPLINK_DOWN : 0)
            | (servesWhileWaiting ? SERVES_WHILE_WAITING : 0);
    return new HelloOption.Opaque(type, new byte[] {(byte) flags, 0});
  }

  /** Returns whether this is the delivery option, under our settings. */
  static boolean is(HelloOption option, PimConfig config) {
    return option.type() == config.deliveryOptionType().orElse(-1)
        && decode(option.value()) != null;
  }

  /** Returns the same flags with this message after them, in place of any other. */
  static HelloOption carrying(HelloOption option, byte[] message) {
    byte[] value = Arrays.copyOf(option.value(), FLAGS_LENGTH + message.length);
    System.arraycopy(message, 0, value, FLAGS_LENGTH, message.length);
    return new HelloOption.Opaque(option.type(), value);
  }
}
