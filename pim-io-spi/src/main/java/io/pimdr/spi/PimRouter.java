package io.pimdr.spi;

import static com.google.common.base.Preconditions.checkArgument;
import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import io.pimdr.bfd.BfdDiscriminators;
import io.pimdr.codec.AddressFamily;
import io.pimdr.core.DrainStatus;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimEvent;
import io.pimdr.core.PimInterface;
import java.security.SecureRandom;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadFactory;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * All the interfaces of a router, on one thread, with one timer and one set of BFD discriminators.
 *
 * <pre>{@code
 * PimRouter router = PimRouter.builder().startThread();
 * RouterInterface lan = router.add("eth0", IPV4, config, new Ports(sockets, asic, log));
 * lan.apply((pim, now) -> pim.setAddresses(now, addresses));
 * lan.apply(PimInterface::start);
 * }</pre>
 *
 * <p>The thread is either the host's event loop, which alone may then call the router, or {@link
 * Builder#startThread() one of its own}, and then any thread may. Ports, events, inputs and the
 * callbacks of futures all run on that thread, and must not block. They may call the router: the
 * call waits in a queue until the work in hand is done.
 */
public final class PimRouter implements AutoCloseable {
  /**
   * A host's adapters for one interface and address family.
   *
   * @param packets sockets
   * @param forwarding the forwarding plane
   * @param events takes what an operator may want in a log
   */
  public record Ports(PacketPort packets, ForwardingPort forwarding, Consumer<PimEvent> events) {
    /** Refuses null. */
    public Ports {
      requireNonNull(packets, "packets");
      requireNonNull(forwarding, "forwarding");
      requireNonNull(events, "events");
    }
  }

  private record Key(String name, AddressFamily family) {}

  private final Instant created = Instant.now().truncatedTo(ChronoUnit.SECONDS);
  private final Loop loop;
  private final RouterDrain drain;
  private final int eventLimit;
  private final Supplier<? extends RandomGenerator> random;

  /** Its lock guards it, {@link #random} and the fields below, and is never held over a port. */
  private final Map<Key, RouterInterface> interfaces = new LinkedHashMap<>();

  private final BitSet linksInUse = new BitSet();
  private boolean closed;

  private PimRouter(Builder builder, Loop loop) {
    this.loop = loop;
    drain = new RouterDrain(loop, builder.onDrainChanged);
    random = builder.random;
    eventLimit = builder.eventLimit;
  }

  /** {@return a builder with the defaults} */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * {@return whether the payload of a PIM packet is for this library} The rest, such as Join/Prune,
   * Register and Bootstrap, are the host's. A packet too damaged to tell is ours, to be counted.
   *
   * @param hostAsserts the interface's {@link PimConfig#hostAsserts()}
   */
  public static boolean isOurs(byte[] bytes, int offset, int length, boolean hostAsserts) {
    Objects.checkFromIndexSize(offset, length, bytes.length);
    int versionAndType = length == 0 ? 0 : bytes[offset] & 0xff; // RFC 7761 section 4.9.
    if (versionAndType == 0x25) {
      return !hostAsserts;
    }
    return versionAndType == 0x20 || versionAndType >> 4 != 2 || length < 4;
  }

  /**
   * Adds an interface that is stopped and has no address. While the router drains, so does it.
   *
   * @param name for operators; the two families of a link may share it
   * @throws IllegalArgumentException if the router has this name in this family
   */
  public RouterInterface add(String name, AddressFamily family, PimConfig config, Ports ports) {
    checkArgument(!name.isEmpty(), "name is empty; an interface needs one");
    loop.checkThread();
    Key key = new Key(name, family);
    RouterInterface added;
    synchronized (interfaces) {
      checkState(!closed, "the router is closed");
      checkArgument(!interfaces.containsKey(key), "there is already an %s %s", family, name);
      int link = linksInUse.nextClearBit(0);
      RouterSink sink = new RouterSink(loop, link, ports, eventLimit);
      PimInterface pim =
          PimInterface.create(family, config, loop.discriminatorsFor(link), random.get(), sink);
      added = new RouterInterface(link, name, family, pim, sink, ports.packets(), loop, drain);
      linksInUse.set(link);
      interfaces.put(key, added);
    }
    loop.execute(added::attach);
    return added;
  }

  /**
   * Stops an interface, which says goodbye, and frees its name. Inputs for it that come later do
   * nothing, and its packets are discarded.
   *
   * @return completes when its ports will not be called again
   */
  public CompletableFuture<Void> remove(RouterInterface lan) {
    loop.checkThread();
    checkArgument(lan.belongsTo(loop), "%s is another router's interface", lan);
    CompletableFuture<Void> removed = lan.remove(this::free);
    synchronized (interfaces) {
      interfaces.remove(new Key(lan.name(), lan.family()), lan);
    }
    return removed;
  }

  private void free(int link) {
    synchronized (interfaces) {
      linksInUse.clear(link);
    }
  }

  /** {@return the interfaces, in the order in which they were added} Any thread may ask. */
  public List<RouterInterface> interfaces() {
    synchronized (interfaces) {
      return List.copyOf(interfaces.values());
    }
  }

  /** {@return the interface with this name and family} Any thread may ask. */
  public Optional<RouterInterface> find(String name, AddressFamily family) {
    synchronized (interfaces) {
      return Optional.ofNullable(interfaces.get(new Key(name, family)));
    }
  }

  /** Begins a graceful shutdown of every interface, which lasts until {@link #resume}. */
  public void drain() {
    loop.execute(() -> drain.set(true));
  }

  /** Ends the graceful shutdown of every interface. */
  public void resume() {
    loop.execute(() -> drain.set(false));
  }

  /**
   * {@return {@code IN_SERVICE} unless the router drains, and then the status of the interface that
   * has come least far} Any thread may ask; a call that is still queued does not show yet.
   */
  public DrainStatus drainStatus() {
    return drain.status();
  }

  /**
   * {@return a future that completes when every interface has drained} It fails if the router is
   * not draining, or resumes or closes first.
   */
  public CompletableFuture<Void> whenDrained() {
    return loop.ask(drain::await);
  }

  /** {@return the state of every interface} Timers run between one interface and the next. */
  public CompletableFuture<RouterSnapshot> snapshot() {
    List<RouterSnapshot.Interface> states = new ArrayList<>();
    return loop.ask(
        result -> {
          for (RouterInterface lan : interfaces()) {
            loop.defer(() -> lan.describe().ifPresent(states::add));
          }
          loop.defer(
              () ->
                  result.complete(
                      new RouterSnapshot(created, drain.status(), states, loop.inbox().dropped())));
        });
  }

  /**
   * Stops every interface, after the inputs that are queued, and then the timer and the router's
   * own thread. Called from another thread, it waits for that. To lose nothing, drain first.
   */
  @Override
  public void close() {
    loop.checkThread();
    List<RouterInterface> last;
    synchronized (interfaces) {
      closed = true;
      last = List.copyOf(interfaces.values());
    }
    loop.close(
        () -> {
          drain.close();
          last.forEach(lan -> loop.defer(lan::detach));
        });
  }

  /** Collects a router's settings, and makes it. */
  public static final class Builder {
    private @Nullable BfdDiscriminators shared;
    private Supplier<? extends RandomGenerator> random = seededBy(new SecureRandom());
    private int queueLimit = 16_384;
    private int eventLimit = Integer.MAX_VALUE;
    private Consumer<DrainStatus> onDrainChanged = status -> {};
    private Consumer<? super RuntimeException> onError = Builder::reportUncaught;

    private Builder() {}

    private static Supplier<RandomGenerator> seededBy(RandomGenerator seeds) {
      return () -> new SplittableRandom(seeds.nextLong());
    }

    private static void reportUncaught(RuntimeException e) {
      Thread thread = Thread.currentThread();
      thread.getUncaughtExceptionHandler().uncaughtException(thread, e);
    }

    /** For a host with several routers: gives this one its {@link BfdDiscriminators#partition}. */
    public Builder discriminators(BfdDiscriminators discriminators) {
      this.shared = requireNonNull(discriminators, "discriminators");
      return this;
    }

    /** Sets where generators come from. The default seeds each from {@link SecureRandom}. */
    public Builder random(Supplier<? extends RandomGenerator> random) {
      this.random = requireNonNull(random, "random");
      return this;
    }

    /**
     * Sets how many inputs, PIM packets, BFD packets and data reports may wait for the router's
     * thread. The default is 16,384 of each. Beyond it, an input makes its caller wait, and a
     * packet or a report is dropped and counted; but an interface always has room for 64 of each,
     * or for the limit if that is less, and for one more packet from each neighbour.
     */
    public Builder queueLimit(int queueLimit) {
      checkArgument(queueLimit > 0, "queueLimit is %s; it must be at least 1", queueLimit);
      this.queueLimit = queueLimit;
      return this;
    }

    /**
     * Sets how many events of one kind an interface may give in ten seconds. One more then sums the
     * rest up. Set it if events go only to a log, which a flood of Hellos would fill. By default
     * there is no limit, as a host may follow its neighbours by them.
     */
    public Builder eventLimit(int eventLimit) {
      checkArgument(eventLimit > 0, "eventLimit is %s; it must be at least 1", eventLimit);
      this.eventLimit = eventLimit;
      return this;
    }

    /** Sets who is told of each change of {@link PimRouter#drainStatus()}. */
    public Builder onDrainChanged(Consumer<DrainStatus> listener) {
      this.onDrainChanged = requireNonNull(listener, "listener");
      return this;
    }

    /**
     * Sets who is told of an exception that has no caller to go to: from a port, a listener or a
     * queued input, or in a future that nobody reads. A checked exception or an {@link Error} comes
     * as the cause of an {@link IllegalStateException}. An interface's ports are reported once in
     * ten seconds for each class of exception. The router runs on. The default is the thread's
     * handler of uncaught exceptions.
     */
    public Builder onError(Consumer<? super RuntimeException> handler) {
      this.onError = requireNonNull(handler, "handler");
      return this;
    }

    /**
     * {@return a router on the host's event loop} Call this on that loop: the router refuses every
     * other thread. Outside its ports, each call is done, and its future complete, when it returns;
     * only the packets of a flood may be left for the timer.
     */
    public PimRouter onLoop(TimerPort timer) {
      requireNonNull(timer, "timer");
      return new PimRouter(this, loop(Thread.currentThread(), timer, new Inbox(queueLimit)));
    }

    /** {@return a router on a new thread, which runs until {@link PimRouter#close()}} */
    public PimRouter startThread() {
      return startThread(task -> new Thread(task, "pim-router"));
    }

    /** {@return a router on a thread from this factory, which may set its priority} */
    public PimRouter startThread(ThreadFactory factory) {
      RouterThread runner = new RouterThread(new Inbox(queueLimit));
      Thread thread = factory.newThread(runner);
      Loop loop = loop(thread, runner, runner.inbox());
      PimRouter router = new PimRouter(this, loop);
      runner.serve(loop);
      thread.start();
      return router;
    }

    private Loop loop(Thread thread, TimerPort timer, Inbox inbox) {
      BfdDiscriminators discriminators = shared != null ? shared : BfdDiscriminators.create();
      return new Loop(thread, timer, inbox, onError, discriminators, random.get());
    }
  }
}
