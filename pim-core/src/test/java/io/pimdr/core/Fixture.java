package io.pimdr.core;

import io.pimdr.bfd.BfdDiscriminators;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Assert;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.BfdCodec;
import io.pimdr.codec.BfdControlPacket;
import io.pimdr.codec.DiscardReason;
import io.pimdr.codec.Flow;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.DrAddress;
import io.pimdr.codec.HelloOption.DrPriority;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.PackedAssert;
import io.pimdr.codec.PimCodec;
import io.pimdr.codec.PimMessage;
import io.pimdr.codec.internal.ClaimsCodec;
import io.pimdr.codec.internal.ClaimsPacket;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * One real interface, router 2 with priority 20, among scripted neighbours. The clock wraps a
 * minute after the start, and the interface is woken only when it asks.
 */
abstract class Fixture implements PimSink {
  static final long MILLISECOND = 1_000_000L;
  static final long SECOND = 1_000 * MILLISECOND;
  static final long ROUND_TRIP = 250 * MILLISECOND;
  static final long START = Long.MAX_VALUE - 60 * SECOND;
  static final Address ZERO = AddressFamily.IPV4.zero();
  static final Address SOURCE = Address.parse("198.51.100.7");
  static final Flow SG = flow(1);
  static final Flow STAR_G = Flow.anySource(SG.group());
  static final AssertMetric ROUTE = new AssertMetric(false, 110, 20);
  static final AssertMetric RELEASING = new AssertMetric(true, 0x7fffffff, 0xfffffffeL);
  static final AssertMetric CANCEL = new AssertMetric(true, 0x7fffffff, 0xffffffffL);

  /** The option of a router that makes claims, and serves while it waits. */
  static final HelloOption CLAIMS = new HelloOption.Opaque(65102, new byte[] {0x18, 0});

  static final HelloOption PACKS = new HelloOption.Opaque(40, new byte[0]);
  static final HelloOption HELLO_REQUEST = new HelloOption.Opaque(65101, new byte[0]);

  record Sent<T>(long at, Address source, T message) {}

  final List<Sent<Hello>> hellos = new ArrayList<>();

  /** What our extra Hellos have carried. They are not among the others. */
  final List<Sent<ClaimsPacket>> packets = new ArrayList<>();

  final List<Sent<Assert>> asserts = new ArrayList<>();
  final List<Sent<BfdControlPacket>> bfd = new ArrayList<>();
  final List<PimEvent> events = new ArrayList<>();

  /** The kind of every output, in order. */
  final List<String> order = new ArrayList<>();

  final Map<Flow, FlowState> plane = new HashMap<>();
  int queries;
  boolean hostQueries;
  boolean registering;

  long now = START;
  PimInterface pim;

  static Address ip(int n) {
    return Address.ipv4(0xc0000200 + n);
  }

  /** The flow from SOURCE to 232.1.1.n, which hashes to n ^ 6 modulo a power of two. */
  static Flow flow(int n) {
    return Flow.of(SOURCE, Address.ipv4(0xe8010100 + n));
  }

  static Flow source(int n) {
    return Flow.of(Address.ipv4(0xc6336400 + n), STAR_G.group());
  }

  static AssertMetric shared(AssertMetric metric) {
    return new AssertMetric(true, metric.preference(), metric.metric());
  }

  static PimConfig.Builder config() {
    return PimConfig.builder().priority(20);
  }

  // Neighbours' Hellos. They never expire, unless a test puts a holdtime first.

  static List<HelloOption> legacy(long priority, HelloOption... more) {
    List<HelloOption> options = new ArrayList<>(List.of(more));
    options.add(new Holdtime(Holdtime.FOREVER));
    options.add(new DrPriority(priority));
    return options;
  }

  static List<HelloOption> naming(long priority, Address dr, HelloOption... more) {
    List<HelloOption> options = legacy(priority, more);
    options.add(new DrAddress(dr, false));
    return options;
  }

  void create(AddressFamily family, PimConfig.Builder config, long seed) {
    pim =
        PimInterface.create(
            family, config.build(), BfdDiscriminators.create(), new SplittableRandom(seed), this);
  }

  void start(PimConfig.Builder config) {
    create(AddressFamily.IPV4, config, 1);
    pim.setAddresses(now, InterfaceAddresses.of(ip(2), 24));
    pim.start(now);
  }

  /** Starts alone, and so becomes DR. */
  void startAsDr(PimConfig.Builder config) {
    start(config);
    pass(200 * SECOND);
    forget();
  }

  /** Starts beside router 1, which is DR with priority 30. */
  void startAsBdr(PimConfig.Builder config, HelloOption... ofDr) {
    start(config);
    hear(1, naming(30, ip(1), ofDr));
    pass(200 * SECOND);
    forget();
  }

  void reconfigure(PimConfig.Builder config) {
    pim.reconfigure(now, config.build());
  }

  void addReady(Flow flow) {
    pim.addFlow(now, flow, null);
    pim.treeReady(now, flow, ROUTE.preference(), ROUTE.metric());
  }

  Disposition hear(int n, List<HelloOption> options) {
    return hear(ip(n), options);
  }

  Disposition hear(Address from, List<HelloOption> options) {
    return receive(from, PimCodec.encode(Hello.of(from.family(), options), from));
  }

  void hearGoodbye(int n) {
    hear(n, List.of(new Holdtime(0)));
  }

  Disposition hearAssert(int n, Flow flow, AssertMetric metric) {
    return receive(ip(n), PimCodec.encode(Assert.of(flow, metric), ip(n)));
  }

  Disposition receive(Address from, byte[] bytes) {
    byte[] padded = new byte[bytes.length + 2];
    System.arraycopy(bytes, 0, padded, 1, bytes.length);
    return pim.receivePim(now, from, from.family().allPimRouters(), padded, 1, bytes.length);
  }

  void pass(long nanos) {
    long end = now + nanos;
    letNeighborsAnswer();
    while (pim.nextDeadline() - end <= 0) {
      now += Math.max(0, pim.nextDeadline() - now);
      pim.advance(now);
      if (pim.nextDeadline() - now <= 0) {
        throw new AssertionError("advance left a deadline that is due");
      }
      letNeighborsAnswer();
    }
    now = end;
  }

  void letNeighborsAnswer() {}

  void sentClaims(ClaimsPacket packet) {}

  /** Passes time until just after a periodic Hello, so that none is due for a whole period. */
  void passPeriodicHello() {
    pass(snapshot().helloExpiration().orElseThrow().toNanos());
    forget();
  }

  void forget() {
    List.of(hellos, packets, asserts, bfd, events, order).forEach(List::clear);
    queries = 0;
  }

  PimSnapshot snapshot() {
    return pim.snapshot(now);
  }

  Hello lastHello() {
    return hellos.get(hellos.size() - 1).message();
  }

  List<Assert> sentAsserts() {
    return asserts.stream().map(Sent::message).toList();
  }

  List<String> log() {
    return events.stream().map(PimEvent::toString).toList();
  }

  List<String> notices(Problem problem) {
    return events.stream()
        .filter(event -> event instanceof PimEvent.Notice notice && notice.problem() == problem)
        .map(PimEvent::toString)
        .toList();
  }

  FlowState state(Flow flow) {
    return plane.getOrDefault(flow, FlowState.IDLE);
  }

  FlowStatus status(Flow flow) {
    return pim.flowStatus(flow).orElseThrow();
  }

  long discards(DiscardReason reason) {
    return snapshot().statistics().discards().getOrDefault(reason, 0L);
  }

  long problems(Problem problem) {
    return snapshot().statistics().problems().getOrDefault(problem, 0L);
  }

  @Override
  public boolean sendPim(Address source, byte[] packet, int length) {
    PimMessage message =
        PimCodec.decode(source, source.family().allPimRouters(), packet, 0, length);
    if (message instanceof Hello hello) {
      sentHello(source, hello);
    } else if (message instanceof Assert assertion) {
      asserts.add(new Sent<>(now, source, assertion));
      order.add("assert");
    } else if (message instanceof PackedAssert packed) {
      packed.asserts().forEach(record -> asserts.add(new Sent<>(now, source, record)));
      order.add("packed");
    } else {
      throw new AssertionError(message);
    }
    return true;
  }

  private void sentHello(Address source, Hello hello) {
    for (HelloOption option : hello.options()) {
      if (option.type() == CLAIMS.type() && option.value().length > CLAIMS.value().length) {
        ClaimsPacket packet = ClaimsCodec.decode(option.value(), source.family()).orElseThrow();
        packets.add(new Sent<>(now, source, packet));
        order.add("claims");
        sentClaims(packet);
        return;
      }
    }
    hellos.add(new Sent<>(now, source, hello));
    order.add("hello");
  }

  @Override
  public boolean sendBfd(
      Address source, Address destination, int sourcePort, byte[] packet, int length) {
    bfd.add(new Sent<>(now, source, (BfdControlPacket) BfdCodec.decode(packet, 0, length)));
    order.add("bfd");
    return true;
  }

  @Override
  public boolean setFlow(Flow flow, FlowState state) {
    plane.put(flow, state);
    order.add("flow");
    return true;
  }

  @Override
  public void setRegistering(boolean registering) {
    this.registering = registering;
    order.add("register");
  }

  @Override
  public void commit() {
    order.add("commit");
  }

  @Override
  public boolean queryReceivers() {
    queries++;
    if (hostQueries) {
      order.add("query");
    }
    return hostQueries;
  }

  @Override
  public void event(PimEvent event) {
    events.add(event);
    order.add("event");
  }
}
