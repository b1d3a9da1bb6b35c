package io.pimdr.core.interleaving;

import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.PimCodec;
import io.pimdr.codec.PimMessage;
import io.pimdr.codec.internal.Claim;
import io.pimdr.codec.internal.ClaimsCodec;
import io.pimdr.codec.internal.ClaimsOption;
import io.pimdr.codec.internal.ClaimsPacket;
import java.util.List;
import java.util.function.UnaryOperator;

/** The bytes that a router has sent, and what they say. There is one object for each. */
final class Packet {
  private static final int OPTION = 65102;

  final int id;
  final int from;
  final int life;
  final byte[] bytes;

  /** Null if it has none. */
  final ClaimsPacket claims;

  Packet(int id, int from, int life, byte[] bytes) {
    this.id = id;
    this.from = from;
    this.life = life;
    this.bytes = bytes;
    claims = claimsIn(decode(from, bytes));
  }

  private static PimMessage decode(int from, byte[] bytes) {
    return PimCodec.decode(Host.address(from), Host.ALL_ROUTERS, bytes, 0, bytes.length);
  }

  private static ClaimsPacket claimsIn(PimMessage message) {
    for (HelloOption option :
        message instanceof Hello hello ? hello.options() : List.<HelloOption>of()) {
      if (option.type() == OPTION && option.value().length >= ClaimsCodec.HEADER_LENGTH) {
        return ClaimsCodec.decode(option.value(), AddressFamily.IPV4).orElseThrow();
      }
    }
    return null;
  }

  boolean isHello() {
    return decode(from, bytes) instanceof Hello;
  }

  static byte[] rewrite(int from, byte[] bytes, UnaryOperator<ClaimsPacket> change) {
    if (!(decode(from, bytes) instanceof Hello hello) || claimsIn(hello) == null) {
      return bytes;
    }
    byte[] claims = ClaimsCodec.encode(change.apply(claimsIn(hello)), AddressFamily.IPV4);
    List<HelloOption> options =
        hello.options().stream()
            .map(each -> each.type() == OPTION ? ClaimsOption.carrying(each, claims) : each)
            .toList();
    return PimCodec.encode(Hello.of(AddressFamily.IPV4, options), Host.address(from));
  }

  /** Whether a router that has read the other packet takes this one's word on the Register duty. */
  boolean replaces(Packet other, int reader) {
    return life != other.life
        || (isFor(reader) && (!other.isFor(reader) || claims.number() - other.claims.number() > 0));
  }

  boolean isFor(int reader) {
    return claims != null
        && claims.wantsAck()
        && claims.acks().stream().anyMatch(ack -> ack.router().equals(Host.address(reader)));
  }

  Claim registerDuty() {
    return claims == null ? null : claims.registerDuty();
  }

  @Override
  public String toString() {
    StringBuilder text = new StringBuilder().append(from).append("'".repeat(life - 1));
    if (!(decode(from, bytes) instanceof Hello hello)) {
      return text + " Assert";
    }
    text.append(" priority ").append(hello.drPriority().orElseThrow());
    if (claims == null) {
      return text + " Hello";
    }
    text.append(claims.wantsAck() ? " #" + (claims.number() & 0xff) : " ack");
    text.append(claims.acks().stream().anyMatch(ClaimsPacket.Ack::resync) ? " resync" : "");
    text.append(registerDuty() == null ? "" : " Register" + describe(registerDuty()));
    claims
        .statements()
        .forEach(
            each ->
                text.append(each.flow().hasSource() ? " (S,G) " : " (*,G) ")
                    .append(each.kind())
                    .append(each.claim() == null ? "" : describe(each.claim())));
    return text.toString();
  }

  private static String describe(Claim claim) {
    return " " + claim.number() + " " + claim.role();
  }
}
