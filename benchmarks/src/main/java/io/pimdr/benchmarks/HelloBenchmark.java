package io.pimdr.benchmarks;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption.LanPruneDelay;
import io.pimdr.codec.PimCodec;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.onlab.packet.DeserializationException;
import org.onlab.packet.Deserializer;
import org.onlab.packet.PIM;
import org.onlab.packet.pim.PIMHello;
import org.onlab.packet.pim.PIMHelloOption;
import org.openjdk.jmh.infra.Blackhole;

/** A four-option Hello, here and in ONOS. A batch goes 32 times over 256 different Hellos. */
public class HelloBenchmark extends SideBySide {
  private static final int HELLOS = 256;
  private static final int BATCH = 32 * HELLOS;
  private static final int NEIGHBORS = 4;
  private static final Address ALL_PIM_ROUTERS = AddressFamily.IPV4.allPimRouters();
  private static final Deserializer<PIM> ONOS = PIM.deserializer();

  private final Address[] sources = new Address[HELLOS];
  private final Hello[] hellos = new Hello[HELLOS];
  private final byte[][] packets = new byte[HELLOS][];
  private final PIM[] onosHellos = new PIM[HELLOS];

  /** Refuses to compare the two unless they read the same values and write the same bytes. */
  public HelloBenchmark() {
    RandomGenerator random = new SplittableRandom(1);
    for (int i = 0; i < HELLOS; i++) {
      sources[i] = Inputs.router(AddressFamily.IPV4, 1 + i);
      hellos[i] = Inputs.plainHello(random);
      packets[i] = PimCodec.encode(hellos[i], sources[i]);
      onosHellos[i] = onosDecode(packets[i]);
      checkState(
          read(sources[i], packets[i]) == onosRead(packets[i])
              && Arrays.equals(packets[i], onosEncode(onosHellos[i])),
          "ONOS disagrees about %s",
          hellos[i]);
    }
  }

  @Override
  List<Side> sides() {
    return List.of(
        new Side("decode", BATCH, () -> this::decodeAll),
        new Side("onos-decode", BATCH, () -> this::onosDecodeAll),
        new Side("refresh", BATCH, Refresh::new),
        new Side("encode", BATCH, () -> this::encodeAll),
        new Side("onos-encode", BATCH, () -> this::onosEncodeAll));
  }

  private void decodeAll(Blackhole results) {
    for (int i = 0; i < BATCH; i++) {
      results.consume(read(sources[i % HELLOS], packets[i % HELLOS]));
    }
  }

  private void onosDecodeAll(Blackhole results) {
    for (int i = 0; i < BATCH; i++) {
      results.consume(onosRead(packets[i % HELLOS]));
    }
  }

  private void encodeAll(Blackhole results) {
    for (int i = 0; i < BATCH; i++) {
      results.consume(PimCodec.encode(hellos[i % HELLOS], sources[i % HELLOS]));
    }
  }

  private void onosEncodeAll(Blackhole results) {
    for (int i = 0; i < BATCH; i++) {
      results.consume(onosEncode(onosHellos[i % HELLOS]));
    }
  }

  private static long read(Address source, byte[] packet) {
    Hello hello = (Hello) PimCodec.decode(source, ALL_PIM_ROUTERS, packet, 0, packet.length);
    LanPruneDelay delay = hello.lanPruneDelay().orElseThrow();
    return hello.drPriority().orElseThrow()
        + hello.generationId().orElseThrow()
        + hello.holdtime().orElseThrow()
        + delay.propagationDelayMillis()
        + delay.overrideIntervalMillis();
  }

  private static long onosRead(byte[] packet) {
    PIMHello hello = (PIMHello) onosDecode(packet).getPayload();
    ByteBuffer delay = value(hello, PIMHelloOption.OPT_PRUNEDELAY);
    return Integer.toUnsignedLong(value(hello, PIMHelloOption.OPT_PRIORITY).getInt())
        + Integer.toUnsignedLong(value(hello, PIMHelloOption.OPT_GENID).getInt())
        + value(hello, PIMHelloOption.OPT_HOLDTIME).getShort()
        + delay.getShort(0)
        + delay.getShort(2);
  }

  private static ByteBuffer value(PIMHello hello, short type) {
    return ByteBuffer.wrap(requireNonNull(hello.getOptions().get(type)).getValue());
  }

  private static PIM onosDecode(byte[] packet) {
    try {
      return ONOS.deserialize(packet, 0, packet.length);
    } catch (DeserializationException e) {
      throw new IllegalStateException(e);
    }
  }

  /** ONOS computes a checksum only while the field is zero. */
  private static byte[] onosEncode(PIM hello) {
    hello.setChecksum((short) 0);
    return hello.serialize();
  }

  /** The same Hellos, repeated by the neighbours of 64 interfaces. */
  private final class Refresh implements Work {
    private final EventLoop loop = new EventLoop(Duration.ofNanos(1));
    private final Link[] links = new Link[HELLOS / NEIGHBORS];
    private final long events;

    Refresh() {
      Arrays.setAll(links, i -> new Link(loop, AddressFamily.IPV4, Link.CONFIG));
      for (int i = 0; i < HELLOS; i++) {
        // As from a socket, a later packet's address is equal to the first, but not the same
        // object.
        links[i % links.length].receive(Inputs.router(AddressFamily.IPV4, 1 + i), packets[i]);
      }
      events = Arrays.stream(links).mapToLong(Link::events).sum();
    }

    @Override
    public void prepare() {
      loop.runFor(Duration.ofNanos(1));
    }

    @Override
    public void run(Blackhole results) {
      for (int i = 0; i < BATCH; i++) {
        links[i % (HELLOS / NEIGHBORS)].receive(sources[i % HELLOS], packets[i % HELLOS]);
      }
    }

    @Override
    public void verify() {
      checkState(
          events == Arrays.stream(links).mapToLong(Link::events).sum(), "a refresh was news");
    }
  }
}
