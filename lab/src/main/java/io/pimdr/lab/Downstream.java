package io.pimdr.lab;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption.DrPriority;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.PimCodec;
import io.pimdr.linux.internal.ControlSender;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;

/** The receiver, posing as a PIM router that joins an IPv4 channel. It does not follow Asserts. */
final class Downstream implements AutoCloseable {
  private static final short HOLDTIME = 600;

  private final Network network;
  private final Flow channel;
  private final Address self;
  private final ControlSender sender;

  Downstream(Network network, Flow channel) {
    this.network = network;
    this.channel = channel;
    self = network.address(Host.RECEIVER);
    sender =
        network.open(
            Host.RECEIVER, Network.LAN, index -> new ControlSender(network.family(), index));
  }

  void join(Host upstream) {
    Hello hello = Hello.of(network.family(), List.of(new Holdtime(HOLDTIME), new DrPriority(0)));
    send(PimCodec.encode(hello, self));
    Wait.sleep(Duration.ofMillis(100));
    send(joinMessage(network.address(upstream), channel));
  }

  /** RFC 7761 section 4.9.5, with one group and one joined source. */
  private static byte[] joinMessage(Address upstream, Flow channel) {
    ByteBuffer message = ByteBuffer.allocate(34).putInt(0x2300_0000);
    message.putShort((short) 0x0100).put(bytes(upstream)).putShort((short) 1).putShort(HOLDTIME);
    message.putInt(0x0100_0020).put(bytes(channel.group())).putInt(0x0001_0000);
    message.putInt(0x0100_0420).put(bytes(channel.source()));
    int sum = 0;
    for (int at = 0; at < message.limit(); at += 2) {
      sum += message.getChar(at);
      sum = (sum & 0xffff) + (sum >> 16);
    }
    return message.putShort(2, (short) ~sum).array();
  }

  @Override
  public void close() {
    sender.close();
  }

  private void send(byte[] message) {
    if (!sender.sendPim(self, message, message.length)) {
      throw new LabFailure("cannot send as the downstream router");
    }
  }

  private static byte[] bytes(Address address) {
    byte[] bytes = new byte[4];
    address.write(bytes, 0);
    return bytes;
  }
}
