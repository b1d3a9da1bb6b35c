package io.pimdr.core.hello;

import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.PimCodec;
import io.pimdr.codec.PimMessage;
import io.pimdr.core.PimConfig;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A Hello, with what it carries only once taken apart from what it says of its sender.
 *
 * @param standing the rest, which is the same from one Hello to the next
 * @param requestsHello whether it asks for ours at once (B6)
 * @param reports the delivery reports in it, as a message
 */
public record ReceivedHello(Hello standing, boolean requestsHello, @Nullable PimMessage reports) {
  public static ReceivedHello of(Hello hello, PimConfig config) {
    // Plain RFC 7761 knows no such request.
    boolean answers =
        config.bfd().isPresent() || config.election().sticky() || !config.releaseTimeout().isZero();
    List<HelloOption> options = new ArrayList<>(hello.options());
    boolean request = answers && options.removeIf(HelloBuilder.request(config)::equals);
    PimMessage reports = null;
    for (int i = 0; i < options.size() && reports == null; i++) {
      HelloOption option = options.get(i);
      if (DeliveryOption.is(option, config)) {
        byte[] value = option.value();
        int length = value.length - DeliveryOption.FLAGS_LENGTH;
        if (length > 0) {
          // The Hello's checksum covers it.
          reports =
              PimCodec.decodeIgnoringChecksum(
                  hello.family(), value, DeliveryOption.FLAGS_LENGTH, length);
          options.set(i, DeliveryOption.carrying(option, new byte[0]));
        }
      }
    }
    return new ReceivedHello(
        request || reports != null ? Hello.of(hello.family(), options) : hello, request, reports);
  }

  /** Whether the same bytes again would ask nothing of us but to restart a timer. */
  public boolean isPlain() {
    return !requestsHello && reports == null;
  }
}
