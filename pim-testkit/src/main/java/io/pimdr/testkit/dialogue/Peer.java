package io.pimdr.testkit.dialogue;

import com.google.common.primitives.Bytes;
import io.pimdr.codec.Address;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.DrAddress;
import io.pimdr.codec.HelloOption.DrPriority;
import io.pimdr.codec.HelloOption.GenerationId;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.testkit.Packet;
import io.pimdr.testkit.cases.OptionFigures;
import io.pimdr.testkit.cases.PimHeader;
import io.pimdr.testkit.cases.Voter;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A played neighbour. It sends a Hello only when told to, and outlasts a case without another. */
final class Peer {
  static final long MAX_PRIORITY = 0xffff_ffffL;

  final Address address;

  private final Tester tester;
  private final Map<Integer, HelloOption> options = new TreeMap<>();
  private boolean spoken;
  private boolean judged = true;

  Peer(Tester tester, Address address) {
    this.tester = tester;
    this.address = address;
    holdtime(Math.max(105, (int) Math.min(0x7fff, 6 * tester.nextHello().toSeconds())));
    priority(0).with(new GenerationId(tester.dice.nonZero()));
  }

  Peer with(HelloOption option) {
    options.put(option.type(), option);
    return this;
  }

  Peer without(int type) {
    options.remove(type);
    return this;
  }

  Peer holdtime(int seconds) {
    return with(new Holdtime(seconds));
  }

  Peer priority(long priority) {
    return with(new DrPriority(priority));
  }

  /** Makes it a sticky router that takes this one for DR. */
  Peer naming(Address dr) {
    return with(new DrAddress(dr, false));
  }

  Peer restarted() {
    long id = Hello.of(address.family(), options()).generationId().orElseThrow();
    return with(new GenerationId(id ^ tester.dice.nonZero()));
  }

  /** Leaves it open whether the router takes this one for a neighbour. */
  Peer unjudged() {
    judged = false;
    return this;
  }

  boolean isJudged() {
    return judged;
  }

  boolean hasSpoken() {
    return spoken;
  }

  Voter voter() {
    Long priority = options.get(DrPriority.TYPE) instanceof DrPriority p ? p.priority() : null;
    return new Voter(address, priority, null, null);
  }

  List<HelloOption> options() {
    return List.copyOf(options.values());
  }

  Peer hello() {
    return hello(options());
  }

  Peer hello(List<HelloOption> sent) {
    return send("a Hello with " + sent, message(PimHeader.HELLO, 0, body(sent)));
  }

  void goodbye() {
    send("a goodbye", message(PimHeader.HELLO, 0, body(holdtime(0).options())));
  }

  static byte[] body(List<HelloOption> options) {
    return Bytes.concat(
        options.stream().map(o -> OptionFigures.tlv(o.type(), o.value())).toArray(byte[][]::new));
  }

  byte[] message(int versionAndType, int reserved, byte[] body) {
    return PimHeader.before(body, versionAndType, reserved, address);
  }

  Peer send(String what, byte[] message) {
    spoken = true;
    tester.log.say(address + " sends " + what);
    tester.send(Packet.pim(address, address.family().allPimRouters(), 1, message));
    return this;
  }
}
