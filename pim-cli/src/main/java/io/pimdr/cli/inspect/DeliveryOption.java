package io.pimdr.cli.inspect;

import io.pimdr.codec.Assert;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.PackedAssert;
import io.pimdr.codec.PimCodec;
import io.pimdr.codec.PimMessage;
import java.util.List;
import java.util.Optional;

/**
 * Private option 65102, in which this library's routers say what they deliver.
 *
 * @param flags its first two bytes
 * @param reports the Asserts of the message that may follow them
 * @param readable false if what follows is no Assert message
 */
record DeliveryOption(int flags, List<Assert> reports, boolean readable) {
  static final int TYPE = 65102;
  static final int FLAGS_LENGTH = 2;

  /** The type is for private use, so a value without the first flag is somebody else's. */
  static Optional<DeliveryOption> of(Hello hello) {
    return hello.options().stream()
        .filter(option -> option.type() == TYPE)
        .map(HelloOption::value)
        .filter(value -> value.length >= FLAGS_LENGTH && (value[0] & 0x80) != 0)
        .findFirst()
        .map(value -> read(hello, value));
  }

  private static DeliveryOption read(Hello hello, byte[] value) {
    int flags = (value[0] & 0xff) << 8 | (value[1] & 0xff);
    int length = value.length - FLAGS_LENGTH;
    PimMessage rest = PimCodec.decodeIgnoringChecksum(hello.family(), value, FLAGS_LENGTH, length);
    boolean readable = length == 0 || rest instanceof Assert || rest instanceof PackedAssert;
    return new DeliveryOption(flags, Message.assertsOf(rest), readable);
  }

  boolean servesWhileWaiting() {
    return (flags & 0x1000) != 0;
  }

  boolean hostAsserts() {
    return (flags & 0x4000) != 0;
  }

  boolean uplinkDown() {
    return (flags & 0x2000) != 0;
  }
}
