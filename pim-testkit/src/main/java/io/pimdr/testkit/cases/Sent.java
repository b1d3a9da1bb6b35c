package io.pimdr.testkit.cases;

import static io.pimdr.testkit.cases.Violation.require;

import io.pimdr.codec.Address;
import io.pimdr.codec.BfdCodec;
import io.pimdr.codec.Hello;
import io.pimdr.codec.PimCodec;
import io.pimdr.testkit.Packet;
import io.pimdr.testkit.Scenario;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/**
 * What the routers under test put on the wire.
 *
 * @param end when the history ended
 */
public record Sent(List<Packet> packets, Duration end) {
  public static Sent by(Set<String> routers, Scenario scenario, List<Packet> all, Duration end) {
    Set<Address> sources = new HashSet<>();
    scenario
        .routers()
        .forEach(
            (name, settings) ->
                settings
                    .addresses()
                    .filter(any -> routers.contains(name))
                    .ifPresent(own -> sources.add(own.primary())));
    return new Sent(all.stream().filter(packet -> sources.contains(packet.source())).toList(), end);
  }

  /** Returns at least one. */
  public List<Packet> only(String kind, Predicate<Packet> test) {
    List<Packet> some = packets.stream().filter(test).toList();
    require(!some.isEmpty(), "it sent no %s", kind);
    return some;
  }

  /** Returns at least one, each of them well formed. */
  public List<Hello> hellos() {
    return only("Hello", Packet::isHello).stream()
        .map(packet -> decode(packet, Hello.class))
        .toList();
  }

  public Hello lastHello() {
    List<Hello> hellos = hellos();
    return hellos.get(hellos.size() - 1);
  }

  public static <T> T decode(Packet packet, Class<T> type) {
    byte[] bytes = packet.payload();
    Object message =
        packet.protocol() == Packet.Protocol.PIM
            ? PimCodec.decode(packet.source(), packet.destination(), bytes, 0, bytes.length)
            : BfdCodec.decode(bytes, 0, bytes.length);
    require(type.isInstance(message), "it sent %s, which reads as %s", packet, message);
    return type.cast(message);
  }

  /** From the first of these packets to the end, none is followed by a longer silence. */
  public void requireEvery(Duration interval, List<Packet> some) {
    for (int i = 0; i < some.size(); i++) {
      Duration silence = (i + 1 < some.size() ? some.get(i + 1).at() : end).minus(some.get(i).at());
      require(
          silence.compareTo(interval) <= 0,
          "%s ms of silence followed %s",
          silence.toMillis(),
          some.get(i));
    }
  }
}
