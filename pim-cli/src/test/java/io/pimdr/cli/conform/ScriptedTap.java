package io.pimdr.cli.conform;

import io.pimdr.cli.simulate.Capture;
import io.pimdr.codec.Address;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.PimCodec;
import io.pimdr.testkit.Packet;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.LongStream;

/** A LAN in virtual time, with the frames that a test puts on it. */
final class ScriptedTap implements Tap {
  final List<byte[]> sent = new ArrayList<>();

  private final PriorityQueue<Seen> coming = new PriorityQueue<>(Comparator.comparing(Seen::at));
  private Duration now = Duration.ZERO;

  static Packet hello(String source, HelloOption... options) {
    Address from = Address.parse(source);
    byte[] message = PimCodec.encode(Hello.of(from.family(), List.of(options)), from);
    return Packet.pim(from, from.family().allPimRouters(), 1, message);
  }

  /** Has a router send Hellos at these times, from the MAC that ends in this byte. */
  ScriptedTap hellos(String source, int mac, long... millis) {
    byte[] frame = Capture.frame(hello(source, new Holdtime(105)));
    ByteBuffer.wrap(frame).putInt(6, 0x0a00_0000).putShort(10, (short) mac);
    LongStream.of(millis).forEach(at -> coming.add(new Seen(Duration.ofMillis(at), frame)));
    return this;
  }

  @Override
  public Duration now() {
    return now;
  }

  @Override
  public void send(byte[] frame) {
    sent.add(frame);
  }

  @Override
  public Seen receive(Duration deadline) {
    Seen next =
        coming.isEmpty() || coming.peek().at().compareTo(deadline) > 0 ? null : coming.remove();
    now = Collections.max(List.of(now, next == null ? deadline : next.at()));
    return next;
  }

  @Override
  public void close() {}
}
