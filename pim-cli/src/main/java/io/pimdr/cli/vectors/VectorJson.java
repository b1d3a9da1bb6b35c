package io.pimdr.cli.vectors;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.pimdr.codec.Address;
import io.pimdr.codec.Assert;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.AddressList;
import io.pimdr.codec.HelloOption.BdrAddress;
import io.pimdr.codec.HelloOption.BfdDiscriminator;
import io.pimdr.codec.HelloOption.DrAddress;
import io.pimdr.codec.HelloOption.DrPriority;
import io.pimdr.codec.HelloOption.DrlbCapability;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.codec.HelloOption.GenerationId;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.HelloOption.InterfaceId;
import io.pimdr.codec.HelloOption.LanPruneDelay;
import io.pimdr.testkit.conformance.Vector;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The fields of each kind of vector, as docs/testkit.md gives them. */
final class VectorJson {
  private VectorJson() {}

  /** Fills in a node, and returns the name of the list that it belongs in. */
  static String fill(ObjectNode node, Vector vector) {
    node.put("source", vector.source())
        .put("basis", lower(vector.basis()))
        .put("rule", vector.statement());
    if (vector.example() instanceof Vector.OptionBytes example) {
      node.put("family", lower(example.family())).put("bytes", example.hex());
      node.put("encodes", example.encodes()).putNull("option");
      example.option().ifPresent(option -> option(node.putObject("option"), option));
      return "options";
    } else if (vector.example() instanceof Vector.AssertBytes example) {
      asserts(node, example);
      return "asserts";
    } else if (vector.example() instanceof Vector.Elected example) {
      election(node, example);
      return "elections";
    }
    hash(node, (Vector.Hashed) vector.example());
    return "hashes";
  }

  private static void option(ObjectNode node, HelloOption option) {
    node.put("type", option.type());
    if (option instanceof Holdtime holdtime) {
      node.put("holdtime", holdtime.seconds());
    } else if (option instanceof LanPruneDelay delay) {
      node.put("tracking_support", delay.trackingSupport())
          .put("propagation_delay", delay.propagationDelayMillis())
          .put("override_interval", delay.overrideIntervalMillis());
    } else if (option instanceof DrPriority priority) {
      node.put("priority", priority.priority());
    } else if (option instanceof GenerationId id) {
      node.put("generation_id", id.id());
    } else if (option instanceof AddressList list) {
      addresses(node.putArray("addresses"), list.addresses());
    } else if (option instanceof InterfaceId id) {
      node.put("router_id", id.routerId()).put("local_id", id.localId());
    } else if (option instanceof DrlbCapability capability) {
      node.put("algorithm", capability.algorithm());
    } else if (option instanceof DrlbList list) {
      list(node, list);
    } else if (option instanceof DrAddress dr) {
      node.put("address", dr.address().toString());
    } else if (option instanceof BdrAddress bdr) {
      node.put("address", bdr.address().toString());
    } else if (option instanceof BfdDiscriminator bfd) {
      node.put("discriminator", bfd.discriminator());
    }
  }

  private static void asserts(ObjectNode node, Vector.AssertBytes example) {
    node.put("family", lower(example.sender().family()));
    node.put("sender", example.sender().toString()).put("bytes", example.hex());
    ArrayNode records = node.putArray("records");
    for (Assert each : example.asserts()) {
      records
          .addObject()
          .put("group", each.group().toString())
          .put("flow_source", each.source().toString())
          .put("rpt", each.metric().rpt())
          .put("preference", each.metric().preference())
          .put("metric", each.metric().metric());
    }
  }

  private static void election(ObjectNode node, Vector.Elected example) {
    node.put("family", lower(example.winner().family()));
    ArrayNode routers = node.putArray("routers");
    example
        .hellos()
        .forEach(
            (address, hello) -> {
              ObjectNode router = routers.addObject().put("address", address.toString());
              router.putNull("priority");
              hello.drPriority().ifPresent(priority -> router.put("priority", priority));
              router.put("dr", text(hello.drAddress())).put("bdr", text(hello.bdrAddress()));
            });
    node.put("role", lower(example.role())).put("winner", example.winner().toString());
  }

  private static void hash(ObjectNode node, Vector.Hashed example) {
    Flow flow = example.flow();
    node.put("family", lower(flow.family()));
    list(node, example.list());
    node.put("group", flow.group().toString())
        .put("flow_source", flow.hasSource() ? flow.source().toString() : null)
        .put("rp", text(example.rp()))
        .put("ordinal", example.ordinal());
  }

  private static void list(ObjectNode node, DrlbList list) {
    node.put("group_mask", list.groupMask().toString())
        .put("source_mask", list.sourceMask().toString())
        .put("rp_mask", list.rpMask().toString());
    addresses(node.putArray("candidates"), list.candidates());
  }

  private static void addresses(ArrayNode array, List<Address> addresses) {
    addresses.forEach(address -> array.add(address.toString()));
  }

  private static @Nullable String text(Optional<Address> address) {
    return address.map(Address::toString).orElse(null);
  }

  private static String lower(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }
}
