package io.pimdr.cli.inspect;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import io.pimdr.cli.capture.Content.Packet;
import io.pimdr.cli.capture.Frame;
import io.pimdr.codec.Address;
import io.pimdr.codec.Assert;
import io.pimdr.codec.BfdAuthSection;
import io.pimdr.codec.BfdControlPacket;
import io.pimdr.codec.BfdControlPacket.Flag;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.codec.HelloOption.GracefulHandoff;
import io.pimdr.codec.HelloOption.InterfaceId;
import io.pimdr.codec.HelloOption.LanPruneDelay;
import io.pimdr.codec.HelloOption.Opaque;
import io.pimdr.codec.PackedAssert;
import io.pimdr.codec.internal.Claim;
import io.pimdr.codec.internal.ClaimsOption;
import io.pimdr.codec.internal.ClaimsPacket;
import java.io.IOException;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The output of {@code --json}: one object for each message. */
final class JsonLines {
  private static final JsonFactory FACTORY =
      JsonFactory.builder().enable(StreamWriteFeature.WRITE_BIGDECIMAL_AS_PLAIN).build();

  private final JsonGenerator json;

  private JsonLines(JsonGenerator json) {
    this.json = json;
  }

  /** A packed Assert gives a line for each Assert that it stands for. */
  static void print(Frame frame, Message message, Consumer<String> out) throws IOException {
    List<Assert> asserts = Message.assertsOf(message.body());
    if (asserts.isEmpty()) {
      out.accept(line(frame, message, message.body()));
    }
    for (Assert one : asserts) {
      out.accept(line(frame, message, one));
    }
  }

  private static String line(Frame frame, Message message, @Nullable Object body)
      throws IOException {
    StringWriter line = new StringWriter(256);
    try (JsonGenerator json = FACTORY.createGenerator(line)) {
      new JsonLines(json).message(frame, message, body);
    }
    return line.toString();
  }

  private void message(Frame frame, Message message, @Nullable Object body) throws IOException {
    json.writeStartObject();
    number("frame", frame.number());
    if (frame.time() != Frame.NO_TIME) {
      json.writeNumberField("time", BigDecimal.valueOf(frame.time(), 9));
    }
    if (!message.packet().link().equals(Packet.FIRST_LINK)) {
      text("link", message.packet().link());
    }
    if (!message.packet().vlans().isEmpty()) {
      numbers("vlans", message.packet().vlans());
    }
    text("source", message.packet().source());
    text("destination", message.packet().destination());
    text("type", name(message.type()));
    if (message.type() == Message.Type.HELLO) {
      numbers("options", message.optionTypes());
    }
    if (body instanceof Hello hello) {
      hello(hello);
    } else if (body instanceof Assert assertion) {
      assertion(assertion);
    } else if (body instanceof BfdControlPacket bfd) {
      bfd(bfd);
    }
    flag("packed", message.body() instanceof PackedAssert);
    flag("bad_checksum", message.badChecksum());
    text("error", message.error());
    json.writeEndObject();
  }

  private void hello(Hello hello) throws IOException {
    if (hello.holdtime().isPresent()) {
      number("holdtime", hello.holdtime().getAsInt());
    }
    number("dr_priority", hello.drPriority());
    number("generation_id", hello.generationId());
    LanPruneDelay delay = hello.lanPruneDelay().orElse(null);
    if (delay != null) {
      json.writeBooleanField("tracking_support", delay.trackingSupport());
      number("propagation_delay_ms", delay.propagationDelayMillis());
      number("override_interval_ms", delay.overrideIntervalMillis());
    }
    if (!hello.secondaryAddresses().isEmpty()) {
      addresses("secondary_addresses", hello.secondaryAddresses());
    }
    InterfaceId id = hello.interfaceId().orElse(null);
    if (id != null) {
      text("router_id", Address.ipv4((int) id.routerId()));
      number("interface_id", id.localId());
    }
    loadBalancing(hello);
    text("dr_address", hello.drAddress().orElse(null));
    text("bdr_address", hello.bdrAddress().orElse(null));
    number("bfd_discriminator", hello.bfdDiscriminator());
    flag("packed_asserts", hello.packsAsserts());
    claimsOption(HelloClaims.of(hello));
    flag("graceful_handoff", hello.has(GracefulHandoff.DEFAULT));
    otherOptions(hello);
  }

  private void claimsOption(HelloClaims option) throws IOException {
    flag("reports_delivery", option.fromOldRelease());
    ClaimsOption flags = option.flags();
    if (flags != null) {
      flag("makes_claims", true);
      flag("host_asserts", flags.hostAsserts());
      flag("uplink_down", flags.uplinkDown());
      flag("serves_while_waiting", flags.servesWhileWaiting());
    }
    flag("damaged_claims", option.isDamaged());
    if (option.packet() != null) {
      json.writeObjectFieldStart("claims");
      claims(option.packet());
      json.writeEndObject();
    }
  }

  private void claims(ClaimsPacket packet) throws IOException {
    number("number", Integer.toUnsignedLong(packet.number()));
    json.writeBooleanField("wants_ack", packet.wantsAck());
    json.writeBooleanField("more", packet.more());
    if (packet.registerDuty() != null) {
      json.writeObjectFieldStart("register_duty");
      claim(packet.registerDuty());
      json.writeEndObject();
    }
    json.writeArrayFieldStart("acks");
    for (ClaimsPacket.Ack ack : packet.acks()) {
      json.writeStartObject();
      text("router", ack.router());
      number("newest", Integer.toUnsignedLong(ack.newest()));
      number("taken", Integer.toUnsignedLong(ack.taken()));
      json.writeBooleanField("resync", ack.resync());
      json.writeEndObject();
    }
    json.writeEndArray();
    json.writeArrayFieldStart("statements");
    for (ClaimsPacket.Statement statement : packet.statements()) {
      statement(statement);
    }
    json.writeEndArray();
  }

  private void statement(ClaimsPacket.Statement statement) throws IOException {
    json.writeStartObject();
    text("kind", name(statement.kind()));
    text("group", statement.flow().group());
    text("flow_source", statement.flow().hasSource() ? statement.flow().source() : null);
    json.writeBooleanField("joined", statement.joined());
    Claim claim = statement.claim();
    if (claim != null) {
      claim(claim);
      number("preference", claim.route().preference());
      number("metric", claim.route().metric());
      text("traffic", name(claim.traffic()));
      json.writeBooleanField("rescue", claim.rescue());
    }
    json.writeEndObject();
  }

  /** The number is in hex, as many readers of JSON round one of 64 bits. */
  private void claim(Claim claim) throws IOException {
    text("role", name(claim.role()));
    text("number", HexFormat.of().toHexDigits(claim.number()));
  }

  private void loadBalancing(Hello hello) throws IOException {
    if (hello.drlbCapability().isPresent()) {
      number("drlb_algorithm", hello.drlbCapability().get().algorithm());
    }
    DrlbList list = hello.drlbList().orElse(null);
    if (list != null) {
      text("group_mask", list.groupMask());
      text("source_mask", list.sourceMask());
      text("rp_mask", list.rpMask());
      addresses("candidates", list.candidates());
    }
  }

  private void otherOptions(Hello hello) throws IOException {
    List<HelloOption> others =
        hello.options().stream()
            .filter(option -> option instanceof Opaque && !GracefulHandoff.DEFAULT.matches(option))
            .toList();
    if (others.isEmpty()) {
      return;
    }
    json.writeArrayFieldStart("other_options");
    for (HelloOption option : others) {
      json.writeStartObject();
      number("type", option.type());
      text("value", HexFormat.of().formatHex(option.value()));
      json.writeEndObject();
    }
    json.writeEndArray();
  }

  private void assertion(Assert assertion) throws IOException {
    text("group", assertion.group());
    number("group_mask_length", assertion.groupMaskLength());
    text("flow_source", assertion.source());
    json.writeBooleanField("rpt", assertion.metric().rpt());
    number("preference", assertion.metric().preference());
    number("metric", assertion.metric().metric());
  }

  private void bfd(BfdControlPacket packet) throws IOException {
    text("state", name(packet.state()));
    number("diagnostic", packet.diagnostic());
    number("my_discriminator", packet.myDiscriminator());
    number("your_discriminator", packet.yourDiscriminator());
    number("desired_min_tx_us", packet.desiredMinTxInterval());
    number("required_min_rx_us", packet.requiredMinRxInterval());
    number("required_min_echo_rx_us", packet.requiredMinEchoRxInterval());
    number("detect_mult", packet.detectMult());
    for (Flag flag : Flag.values()) {
      json.writeBooleanField(flag.name().toLowerCase(Locale.ROOT), packet.has(flag));
    }
    BfdAuthSection authentication = packet.authentication().orElse(null);
    if (authentication != null) { // Never its value, which may be a password.
      number("auth_type", authentication.type());
      number("auth_key_id", authentication.keyId());
      number("auth_sequence", authentication.sequenceNumber());
    }
  }

  private static String name(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  private void flag(String field, boolean set) throws IOException {
    if (set) {
      json.writeBooleanField(field, true);
    }
  }

  private void text(String field, @Nullable Object value) throws IOException {
    if (value != null) {
      json.writeStringField(field, value.toString());
    }
  }

  private void number(String field, long value) throws IOException {
    json.writeNumberField(field, value);
  }

  private void number(String field, OptionalLong value) throws IOException {
    if (value.isPresent()) {
      number(field, value.getAsLong());
    }
  }

  private void numbers(String field, List<Integer> values) throws IOException {
    json.writeArrayFieldStart(field);
    for (int value : values) {
      json.writeNumber(value);
    }
    json.writeEndArray();
  }

  private void addresses(String field, List<Address> values) throws IOException {
    json.writeArrayFieldStart(field);
    for (Address value : values) {
      json.writeString(value.toString());
    }
    json.writeEndArray();
  }
}
