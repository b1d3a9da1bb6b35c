package io.pimdr.lab;

import io.pimdr.cli.BadInputException;
import io.pimdr.cli.ExtraCommand;
import io.pimdr.cli.Main;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** The {@code lab} command. */
@Command(
    name = "lab",
    description = "Run cases on real routers in network namespaces of its own (as root).")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class LabCommand implements ExtraCommand {
  /** What the lab can run. */
  enum Case {
    CRASH,
    JOIN,
    BALANCE,
    DRAIN,
    LINK,
    SILENT,
    ROUTE_LOSS,
    TTL,
    ERRORS,
    SIGNALS,
    FRR_ELECTION,
    FRR_GOODBYE,
    FRR_STATE,
    FRR_BFD,
    FRR_DRAIN,
    FRR_BETTER,
    FRR_CRASH,
    FRR_UPLINK,
    FRR_ASSERT,
    KERNEL,
    CONFORM,
    CONFORM_DEFAULTS,
    BIRD_KEYED,
    BIRD_METICULOUS;

    /** Those make LANs of their own, and send faulty packets on purpose. */
    boolean isConform() {
      return this == CONFORM || this == CONFORM_DEFAULTS;
    }

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  @ParentCommand Main main;

  @Parameters(
      paramLabel = "CASE",
      defaultValue = "crash",
      description = "Any of ${COMPLETION-CANDIDATES}. The default is crash.")
  List<Case> cases;

  @Option(
      names = "--family",
      split = ",",
      defaultValue = "ipv4",
      paramLabel = "FAMILY",
      description = "ipv4 (the default), ipv6, or ipv4,ipv6.")
  List<AddressFamily> families;

  @Option(
      names = "--bfd-interval",
      paramLabel = "MS",
      description = "In milliseconds, from 10 (the default) to 400. The multiplier is 3.")
  int bfdMillis = 10;

  @Option(names = "--tshark", description = "Have tshark check each PIM and BFD packet we send.")
  boolean tshark;

  @Option(names = "--logs", description = "Print the routers' logs even if nothing fails.")
  boolean logs;

  @Override
  public Integer call() {
    checkNeeds();
    Checks checks = new Checks(main.out());
    for (Case which : cases) {
      for (AddressFamily family : families) {
        main.out().println(which + ", " + family);
        run(which, family, checks);
      }
    }
    main.out().println(checks);
    return checks.failed() == 0 ? 0 : 1;
  }

  private void checkNeeds() {
    if (bfdMillis < 10 || bfdMillis > 400) {
      throw new BadInputException("--bfd-interval is " + bfdMillis + "; give 10 to 400");
    }
    boolean frr = cases.stream().anyMatch(which -> which.name().startsWith("FRR"));
    if (frr && families.contains(AddressFamily.IPV6)) {
      throw new BadInputException("the frr cases are for IPv4 only; leave out --family");
    }
    Sandbox.requireRoot();
    if (frr || cases.stream().anyMatch(Case::isConform)) {
      Frr.require();
    }
    if (cases.stream().anyMatch(which -> which.name().startsWith("BIRD"))) {
      Sandbox.require("bird", "bird2");
    }
    if (frr || cases.contains(Case.KERNEL)) {
      Sandbox.require("nft", "nftables");
    }
    if (tshark) {
      Sandbox.require("tshark", "tshark");
    }
  }

  private void run(Case which, AddressFamily family, Checks checks) {
    int failedBefore = checks.failed();
    try (Sandbox sandbox = new Sandbox()) {
      try {
        Network network = new Network(sandbox, family);
        Capture capture =
            tshark && which != Case.ERRORS && !which.isConform() ? new Capture(network) : null;
        steps(which, network, checks).run();
        if (capture != null) {
          checkPackets(capture.finish(), network.address(Host.PEER), checks);
        }
      } catch (LabFailure failure) {
        sandbox.haltIfInterrupted();
        checks.check(String.valueOf(failure.getMessage()), false);
      }
      if (logs || checks.failed() > failedBefore) {
        sandbox.logs().forEach(checks::note);
      }
    }
  }

  private Runnable steps(Case which, Network network, Checks checks) {
    Duration interval = Duration.ofMillis(bfdMillis);
    FailoverCases failover = new FailoverCases(network, checks, interval);
    CommandCases command = new CommandCases(network, checks);
    PeerCases peer = new PeerCases(network, checks, interval);
    ForwardingCases forwarding = new ForwardingCases(network, checks, interval);
    return switch (which) {
      case CRASH -> failover::crash;
      case JOIN -> failover::join;
      case BALANCE -> failover::balance;
      case DRAIN -> failover::drain;
      case LINK -> failover::link;
      case SILENT -> failover::silent;
      case ROUTE_LOSS -> () -> new MassFailover(network, checks).run();
      case TTL -> command::ttl;
      case ERRORS -> command::errors;
      case SIGNALS -> command::signals;
      case FRR_ELECTION -> peer::frrElection;
      case FRR_GOODBYE -> peer::frrGoodbye;
      case FRR_STATE -> peer::frrState;
      case FRR_BFD -> forwarding::frrBfd;
      case FRR_DRAIN -> forwarding::frrDrain;
      case FRR_BETTER -> forwarding::frrBetter;
      case FRR_CRASH -> forwarding::frrCrash;
      case FRR_UPLINK -> forwarding::frrUplink;
      case FRR_ASSERT -> forwarding::frrAssert;
      case KERNEL -> forwarding::kernel;
      case CONFORM -> new ConformCases(checks)::quick;
      case CONFORM_DEFAULTS -> new ConformCases(checks)::atDefaults;
      case BIRD_KEYED -> peer::birdKeyed;
      case BIRD_METICULOUS -> peer::birdMeticulous;
    };
  }

  private static void checkPackets(List<Capture.Packet> all, Address peer, Checks checks) {
    List<Capture.Packet> ours = all.stream().filter(p -> !p.source().equals(peer)).toList();
    List<Capture.Packet> faulty = ours.stream().filter(p -> !p.fault().isEmpty()).toList();
    long bfd = ours.stream().filter(Capture.Packet::bfd).count();
    faulty.stream().limit(5).forEach(checks::note);
    checks.check(
        "tshark finds no fault in our %d PIM and %d BFD packets".formatted(ours.size() - bfd, bfd),
        !ours.isEmpty() && faulty.isEmpty());
  }
}
