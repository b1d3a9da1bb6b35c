package io.pimdr.core;

import static com.google.common.base.Preconditions.checkArgument;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Hello;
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
import io.pimdr.election.ElectionEngine;
import io.pimdr.election.Roles;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What goes into our Hello, and how much of it fits (W7). */
final class HelloBuilder {
  private static final int TLV_HEADER = 4;
  private static final int MASKS = 3;

  private HelloBuilder() {}

  /**
   * Builds our Hello.
   *
   * @param discriminator of our BFD head, or 0
   */
  static Hello build(
      PimConfig config,
      InterfaceAddresses addresses,
      long generationId,
      ElectionEngine election,
      @Nullable DrlbList candidates,
      boolean handingOff,
      long discriminator) {
    AddressFamily family = addresses.primary().family();
    List<HelloOption> options = new ArrayList<>();
    options.add(new Holdtime(config.holdtime()));
    options.add(config.lanPruneDelay());
    options.add(new DrPriority(election.advertisedPriority()));
    options.add(new GenerationId(generationId));
    if (!addresses.secondaries().isEmpty()) {
      options.add(new AddressList(addresses.secondaries()));
    }
    config.interfaceId().ifPresent(options::add);
    config.drlb().ifPresent(drlb -> options.add(new DrlbCapability(drlb.algorithm().id())));
    if (candidates != null) {
      options.add(candidates);
    }
    if (config.election().sticky()) {
      Roles roles = election.roles();
      boolean encoded = config.encodedUnicastRoles();
      options.add(new DrAddress(roles.dr().orElse(family.zero()), encoded));
      // Draft sections 3.1 and 3.2: zero while waiting, but left out if there is a DR and no BDR.
      if (roles.dr().isEmpty() || roles.bdr().isPresent()) {
        options.add(new BdrAddress(roles.bdr().orElse(family.zero()), encoded));
      }
    }
    if (handingOff) {
      options.add(config.handoffOption());
    }
    options.addAll(config.hostOptions());
    if (discriminator != 0) {
      options.add(new BfdDiscriminator(discriminator));
    }
    return Hello.of(family, options);
  }

  /** Returns the same Hello with holdtime 0. */
  static Hello goodbye(Hello hello) {
    List<HelloOption> options = new ArrayList<>(hello.options());
    options.replaceAll(option -> option instanceof Holdtime ? new Holdtime(0) : option);
    return Hello.of(hello.family(), options);
  }

  /** Returns the option that asks every router that knows it for a Hello at once (B6). */
  static HelloOption request(PimConfig config) {
    return new HelloOption.Opaque(config.helloRequestOptionType(), new byte[0]);
  }

  /** Returns the same Hello with the request option, and option 39 still last (W2). */
  static Hello withRequest(Hello hello, PimConfig config) {
    List<HelloOption> options = new ArrayList<>(hello.options());
    options.add(options.size() - (hello.bfdDiscriminator().isPresent() ? 1 : 0), request(config));
    return Hello.of(hello.family(), options);
  }

  /** Returns how many candidates fit. Options that come and go do not change the answer. */
  static int roomForCandidates(PimConfig config, InterfaceAddresses addresses) {
    AddressFamily family = addresses.primary().family();
    long free = config.mtu() - longestPacket(family, config, addresses.secondaries()) - TLV_HEADER;
    return (int) Math.max(0, free / family.addressLength() - MASKS);
  }

  /** Refuses settings and addresses that cannot go into one Hello of this family. */
  static void checkFits(AddressFamily family, PimConfig config, List<Address> secondaries) {
    config.drlb().ifPresent(drlb -> drlb.checkFamily(family));
    long needed = longestPacket(family, config, secondaries);
    checkArgument(
        needed <= config.mtu(),
        "mtu is %s; with %s secondary addresses and %s host options it must be at least %s",
        config.mtu(),
        secondaries.size(),
        config.hostOptions().size(),
        needed);
  }

  /** Returns the length of the IP packet with every option that we may send, but for the list. */
  private static long longestPacket(
      AddressFamily family, PimConfig config, List<Address> secondaries) {
    long encodedAddress = 2L + family.addressLength();
    long headers = (family == AddressFamily.IPV4 ? 20 : 40) + 4L;
    long[] values = {
      2, // Holdtime
      4, // LAN Prune Delay
      4, // DR Priority
      4, // Generation ID
      secondaries.size() * encodedAddress,
      8, // Interface ID
      4, // DRLB capability
      encodedAddress, // DR
      encodedAddress, // BDR
      2, // Graceful handoff
      0, // Hello request
      4 // BFD discriminator
    };
    return headers
        + Arrays.stream(values).map(length -> TLV_HEADER + length).sum()
        + config.hostOptions().stream().mapToLong(o -> TLV_HEADER + o.value().length).sum();
  }
}
