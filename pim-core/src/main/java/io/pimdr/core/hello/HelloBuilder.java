package io.pimdr.core.hello;

import static com.google.common.base.Preconditions.checkArgument;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.AddressList;
import io.pimdr.codec.HelloOption.BfdDiscriminator;
import io.pimdr.codec.HelloOption.DrPriority;
import io.pimdr.codec.HelloOption.DrlbCapability;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.codec.HelloOption.GenerationId;
import io.pimdr.codec.HelloOption.GracefulHandoff;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.HelloOption.PackedAssertCapability;
import io.pimdr.codec.internal.ClaimsCodec;
import io.pimdr.codec.internal.ClaimsOption;
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.core.PimConfig;
import io.pimdr.election.ElectionEngine;
import io.pimdr.election.Roles;
import io.pimdr.election.internal.RoleOptions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What goes into our Hello, and how much of it fits (W7). */
public final class HelloBuilder {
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
      Adjacencies.Standing standing,
      long discriminator) {
    AddressFamily family = addresses.primary().family();
    List<HelloOption> options = new ArrayList<>();
    options.add(new Holdtime(config.holdtime()));
    options.add(config.lanPruneDelay());
    options.add(new DrPriority(election.advertisedPriority()));
    options.add(new GenerationId(generationId));
    if (!listed(addresses).isEmpty()) {
      options.add(new AddressList(listed(addresses)));
    }
    config.interfaceId().ifPresent(options::add);
    config.drlb().ifPresent(drlb -> options.add(new DrlbCapability(drlb.algorithm().id())));
    if (candidates != null) {
      options.add(candidates);
    }
    if (config.election().sticky()) {
      Roles roles = election.roles();
      options.addAll(RoleOptions.of(roles.dr(), roles.bdr(), family, config.encodedUnicastRoles()));
    }
    if (standing.draining() && !config.releaseTimeout().isZero()) {
      options.add(handoff(config));
    }
    if (hasRoomForClaims(config, addresses)) {
      HelloOption packing = new PackedAssertCapability();
      if (config.packedAsserts()
          && config.hostOptions().stream().noneMatch(own -> own.type() == packing.type())) {
        options.add(packing);
      }
      ClaimsOption claims =
          new ClaimsOption(config.hostAsserts(), standing.uplinkDown(), config.serveWhileWaiting());
      config.deliveryOptionType().ifPresent(type -> options.add(claims.encode(type)));
    }
    options.addAll(config.hostOptions());
    if (discriminator != 0) {
      options.add(new BfdDiscriminator(discriminator));
    }
    return Hello.of(family, options);
  }

  /** Returns the addresses for option 24. */
  private static List<Address> listed(@Nullable InterfaceAddresses addresses) {
    if (addresses == null) {
      return List.of();
    }
    return addresses.ipv6NextHops().isEmpty() ? addresses.secondaries() : addresses.ipv6NextHops();
  }

  /** Returns the same Hello as our last one for a while: with this holdtime, and no BFD head. */
  static Hello farewell(Hello hello, int holdtime) {
    List<HelloOption> options = new ArrayList<>(hello.options());
    options.replaceAll(option -> option instanceof Holdtime ? new Holdtime(holdtime) : option);
    options.removeIf(option -> holdtime > 0 && option instanceof BfdDiscriminator);
    return Hello.of(hello.family(), options);
  }

  static GracefulHandoff handoff(PimConfig config) {
    return new GracefulHandoff(config.handoffOptionType());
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

  static boolean isClaimsOption(HelloOption option, PimConfig config) {
    return option.type() == config.deliveryOptionType().orElse(-1)
        && ClaimsOption.decode(option.value()).isPresent();
  }

  /** Returns the same Hello with these bytes after the flags of its claims option. */
  static Hello withClaims(Hello hello, PimConfig config, byte[] packet) {
    List<HelloOption> options = new ArrayList<>(hello.options());
    options.replaceAll(
        option -> isClaimsOption(option, config) ? ClaimsOption.carrying(option, packet) : option);
    return Hello.of(hello.family(), options);
  }

  /** Returns how many candidates fit. Options that come and go do not change the answer. */
  public static int roomForCandidates(PimConfig config, InterfaceAddresses addresses) {
    AddressFamily family = addresses.primary().family();
    long free = config.mtu() - longestPacket(family, config, addresses) - TLV_HEADER;
    free -= hasRoomForClaims(config, addresses) ? claimsRoom(family) : 0;
    return (int) Math.max(0, free / family.addressLength() - MASKS);
  }

  /** A Hello that only just fits goes without the claims option, as another make's would. */
  static boolean hasRoomForClaims(PimConfig config, InterfaceAddresses addresses) {
    AddressFamily family = addresses.primary().family();
    return longestPacket(family, config, addresses) + claimsRoom(family) <= config.mtu();
  }

  /** Option 40, and the claims option with one ack and one statement. */
  private static int claimsRoom(AddressFamily family) {
    return 2 * TLV_HEADER
        + ClaimsOption.LENGTH
        + ClaimsCodec.HEADER_LENGTH
        + ClaimsCodec.ackLength(family)
        + ClaimsCodec.longestStatement(family);
  }

  /** Returns how long a PIM message may be. */
  public static int longestMessage(AddressFamily family, PimConfig config) {
    return config.mtu() - (family == AddressFamily.IPV4 ? 20 : 40);
  }

  /** Refuses settings and addresses that cannot go into one Hello of this family. */
  public static void checkFits(
      AddressFamily family, PimConfig config, @Nullable InterfaceAddresses addresses) {
    config.drlb().ifPresent(drlb -> drlb.checkFamily(family));
    long needed = longestPacket(family, config, addresses);
    checkArgument(
        needed <= config.mtu(),
        "mtu is %s; with %s secondary addresses and %s host options it must be at least %s",
        config.mtu(),
        listed(addresses).size(),
        config.hostOptions().size(),
        needed);
  }

  /** Returns the length of the IP packet with every option, but for the list and the claims. */
  private static long longestPacket(
      AddressFamily family, PimConfig config, @Nullable InterfaceAddresses addresses) {
    long encodedAddress = 2L + family.addressLength();
    long headers = config.mtu() - longestMessage(family, config) + 4L;
    long[] values = {
      2, // Holdtime
      4, // LAN Prune Delay
      4, // DR Priority
      4, // Generation ID
      listed(addresses).stream().mapToLong(address -> 2 + address.family().addressLength()).sum(),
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
