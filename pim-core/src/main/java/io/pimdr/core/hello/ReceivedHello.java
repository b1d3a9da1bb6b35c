package io.pimdr.core.hello;

import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.internal.ClaimsCodec;
import io.pimdr.codec.internal.ClaimsOption;
import io.pimdr.codec.internal.ClaimsPacket;
import io.pimdr.core.PimConfig;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A Hello, with what it carries only once taken apart from what it says of its sender.
 *
 * @param standing the rest, which is the same from one Hello to the next
 * @param requestsHello whether it asks for ours at once (B6)
 * @param carriesClaims whether anything follows the flags of its claims option
 * @param claims what that is, unless it is damaged
 */
public record ReceivedHello(
    Hello standing, boolean requestsHello, boolean carriesClaims, @Nullable ClaimsPacket claims) {
  public static ReceivedHello of(Hello hello, PimConfig config) {
    // Plain RFC 7761 knows no such request.
    boolean answers =
        config.bfd().isPresent() || config.election().sticky() || !config.releaseTimeout().isZero();
    List<HelloOption> options = new ArrayList<>(hello.options());
    boolean request = answers && options.removeIf(HelloBuilder.request(config)::equals);
    for (int i = 0; i < options.size(); i++) {
      HelloOption option = options.get(i);
      if (HelloBuilder.isClaimsOption(option, config)
          && option.value().length > ClaimsOption.LENGTH) {
        options.set(i, ClaimsOption.carrying(option, new byte[0]));
        ClaimsPacket claims = ClaimsCodec.decode(option.value(), hello.family()).orElse(null);
        return new ReceivedHello(Hello.of(hello.family(), options), request, true, claims);
      }
    }
    return new ReceivedHello(
        request ? Hello.of(hello.family(), options) : hello, request, false, null);
  }

  /** Whether the same bytes again would ask nothing of us but to restart a timer. */
  public boolean isPlain() {
    return !requestsHello && !carriesClaims;
  }
}
