package io.pimdr.testkit.conformance;

import com.google.common.collect.Maps;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.GracefulHandoff;
import io.pimdr.codec.HelloOption.Opaque;
import io.pimdr.election.Advertisement;
import io.pimdr.election.Election;
import io.pimdr.election.Roles;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Optional;

/** This library behind the kit's interfaces, as a vendor would put its own code. */
final class Library implements Conformance.OptionCodec, Conformance.ElectionFunction {
  @Override
  public byte[] encode(HelloOption option) {
    byte[] value = option.value();
    return ByteBuffer.allocate(4 + value.length)
        .putShort((short) option.type())
        .putShort((short) value.length)
        .put(value)
        .array();
  }

  @Override
  public Optional<HelloOption> decode(AddressFamily family, byte[] bytes) {
    int type = Short.toUnsignedInt(ByteBuffer.wrap(bytes).getShort());
    HelloOption option = HelloOption.decode(family, type, bytes, 4, bytes.length - 4);
    if (GracefulHandoff.DEFAULT.matches(option)) {
      return Optional.of(GracefulHandoff.DEFAULT);
    }
    return option instanceof Opaque ? Optional.empty() : Optional.of(option);
  }

  @Override
  public Roles elect(Address self, Map<Address, Hello> hellos) {
    return Election.elect(Maps.transformEntries(hellos, Advertisement::of).values());
  }
}
