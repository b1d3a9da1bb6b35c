package io.pimdr.spi;

import static com.google.common.base.Preconditions.checkArgument;
import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.core.Disposition;
import io.pimdr.core.DrainStatus;
import io.pimdr.core.PimInterface;
import io.pimdr.core.PimSnapshot;
import io.pimdr.core.PimView;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One interface and address family of a {@link PimRouter}, whose rules for threads it shares.
 *
 * <p>Give it packets through {@link PacketPort.Receiver}. One that must be queued is copied, and is
 * {@code ACCEPTED} if there is room for it. Give it every other input through {@link #apply} or
 * {@link #call}: those from one thread run in order, but packets may overtake them.
 */
public final class RouterInterface implements PacketPort.Receiver {
  /** An input or a question that has a result, such as {@link PimInterface#addFlow}. */
  @FunctionalInterface
  public interface Call<T extends @Nullable Object> {
    /** Makes the calls. Do not keep {@code pim}. */
    T apply(PimInterface pim, long now);
  }

  // B5: timers wait for packets that are queued; but in a flood, only so many turns and so long.
  private static final int PATIENCE_TURNS = 4;
  private static final long PATIENCE_NANOS = 5_000_000;

  private final Loop loop;
  private final int link;
  private final String name;
  private final AddressFamily family;
  private final PimInterface pim;
  private final RouterSink sink;
  private final PacketPort packets;
  private final RouterDrain drain;

  /** For threads that may not read the settings. */
  private volatile boolean hostAsserts;

  private boolean attached;
  private boolean removed;

  /** BFD's fast path has given a session back, of which {@link #pim}'s deadline knows nothing. */
  private boolean woken;

  private int turnsWaited;
  private long waitingSince;
  private DrainStatus drainStatus = DrainStatus.IN_SERVICE;

  RouterInterface(
      int link,
      String name,
      AddressFamily family,
      PimInterface pim,
      RouterSink sink,
      PacketPort packets,
      Loop loop,
      RouterDrain drain) {
    this.link = link;
    this.name = name;
    this.family = family;
    this.pim = pim;
    this.sink = sink;
    this.packets = packets;
    this.loop = loop;
    this.drain = drain;
    hostAsserts = pim.config().hostAsserts();
  }

  /** {@return the name that it was added under} */
  public String name() {
    return name;
  }

  /** {@return its address family} */
  public AddressFamily family() {
    return family;
  }

  /**
   * Gives the interface an input, as in {@code lan.apply(PimInterface::start)}. What a queued input
   * throws goes to {@link PimRouter.Builder#onError}. Does nothing once the interface is removed.
   */
  public void apply(PimDriver.Input input) {
    requireNonNull(input, "input");
    loop.execute(() -> applyNow(input));
  }

  /**
   * Does as {@link #apply}. A wait for the result throws on the router's thread, which must give
   * it. An exception that nobody has looked at in half a second goes to {@link
   * PimRouter.Builder#onError}.
   *
   * @return the result or the exception; it fails if the interface has been removed
   */
  public <T extends @Nullable Object> CompletableFuture<T> call(Call<T> call) {
    requireNonNull(call, "call");
    return loop.ask(result -> callNow(call, result));
  }

  /** {@return the whole state of the interface} */
  public CompletableFuture<PimSnapshot> snapshot() {
    return call(PimInterface::snapshot);
  }

  /** {@return the interface, for questions from the router's thread alone, ports included} */
  public PimView view() {
    checkState(
        loop.isOwner(),
        "view() was called on thread '%s', which is not the router's; ask through call()",
        Thread.currentThread().getName());
    return pim;
  }

  /**
   * Reports a duplicate, as {@link PimInterface#dataArrived} does. Call it for every packet if you
   * like: it never waits, reports of one flow merge in the queue, and they hold up nothing else.
   *
   * @return false if the report was dropped, as the queue is full or the router closed
   */
  public boolean dataArrived(Flow flow) {
    checkArgument(flow.family() == family, "flow is %s; it must be %s", flow, family);
    return loop.report(this, new DataReport(this, flow));
  }

  /** Equal reports merge. */
  private record DataReport(RouterInterface lan, Flow flow) implements Runnable {
    @Override
    public void run() {
      lan.applyNow((pim, now) -> pim.dataArrived(now, flow));
    }
  }

  @Override
  public Disposition receivePim(
      Address source, Address destination, byte[] bytes, int offset, int length) {
    if (loop.isFree() && !loop.mustWait(lane())) {
      long began = loop.beginPacket();
      try {
        return receivePimNow(source, destination, bytes, offset, length);
      } finally {
        loop.endPacket(began);
      }
    }
    checkFamily("source", source);
    checkFamily("destination", destination);
    if (!PimRouter.isOurs(bytes, offset, length, hostAsserts)) {
      return Disposition.NOT_HANDLED;
    }
    byte[] copy = copy(bytes, offset, length);
    return loop.queuePacket(
        this, Lane.Kind.PIM, source, () -> receivePimNow(source, destination, copy, 0, length));
  }

  @Override
  public Disposition receiveBfd(Address source, int ttl, byte[] bytes, int offset, int length) {
    checkFamily("source", source);
    if (loop.isFree()) {
      if (receiveFast(source, ttl, bytes, offset, length)) {
        return Disposition.ACCEPTED;
      }
      if (!loop.mustWait(lane())) {
        long began = loop.beginPacket();
        try {
          return receiveBfdNow(source, ttl, bytes, offset, length);
        } finally {
          loop.endPacket(began);
        }
      }
    }
    return queueBfd(source, ttl, copy(bytes, offset, length));
  }

  private Disposition queueBfd(Address source, int ttl, byte[] packet) {
    return loop.queuePacket(
        this,
        Lane.Kind.BFD,
        source,
        () -> {
          if (!receiveFast(source, ttl, packet, 0, packet.length)) {
            receiveBfdNow(source, ttl, packet, 0, packet.length);
          }
        });
  }

  private void checkFamily(String what, Address address) {
    checkArgument(address.family() == family, "%s is %s; it must be %s", what, address, family);
  }

  private static byte[] copy(byte[] bytes, int offset, int length) {
    Objects.checkFromIndexSize(offset, length, bytes.length);
    return Arrays.copyOfRange(bytes, offset, offset + length);
  }

  @Override
  public String toString() {
    return name + " (" + family + ")";
  }

  boolean belongsTo(Loop other) {
    return loop == other;
  }

  /** Removes it, and then frees its number. */
  CompletableFuture<Void> remove(IntConsumer free) {
    return loop.ask(
        done -> {
          if (!removed) {
            detach();
            free.accept(link);
          }
          done.complete(null);
        });
  }

  RouterSink sink() {
    return sink;
  }

  Lane lane() {
    return sink.lane();
  }

  // The rest runs on the router's thread, one at a time.

  /** Joins the router. Another thread's input can get here before the one that was adding it. */
  void attach() {
    if (!attached && !removed) {
      attached = true;
      loop.add(link, this, packets);
      if (drain.add(this)) {
        applyNow(PimInterface::drain);
      }
    }
  }

  void detach() {
    removed = true;
    if (attached) {
      try {
        pim.stop(loop.now());
      } finally {
        loop.remove(link);
        attached = false;
        drain.remove(this, drainStatus);
      }
    }
  }

  void applyNow(PimDriver.Input input) {
    attach();
    if (!removed) {
      try {
        input.apply(pim, loop.now());
      } finally {
        followInput();
      }
    }
  }

  private <T extends @Nullable Object> void callNow(Call<T> call, CompletableFuture<T> result) {
    attach();
    if (removed) {
      result.completeExceptionally(new IllegalStateException(this + " has been removed"));
      return;
    }
    T value;
    try {
      value = call.apply(pim, loop.now());
    } finally {
      followInput();
    }
    result.complete(value);
  }

  private Disposition receivePimNow(
      Address source, Address destination, byte[] bytes, int offset, int length) {
    Disposition result = pim.receivePim(loop.now(), source, destination, bytes, offset, length);
    follow();
    return result;
  }

  private boolean receiveFast(Address source, int ttl, byte[] bytes, int offset, int length) {
    return attached && loop.receiveFast(link, source, ttl, bytes, offset, length);
  }

  private Disposition receiveBfdNow(Address source, int ttl, byte[] bytes, int offset, int length) {
    Disposition result = pim.receiveBfd(loop.now(), source, ttl, bytes, offset, length);
    follow();
    return result;
  }

  void poll() {
    packets.poll(this);
  }

  void wake() {
    woken = true;
    loop.setDeadline(link, loop.lastWakeUp());
  }

  void tellOfDrops() {
    if (!removed) {
      sink.tellOfDrops();
    }
  }

  /** {@code behind} says that packets may still be queued. */
  void advance(long now, boolean behind) {
    waitingSince = turnsWaited == 0 ? now : waitingSince;
    if (behind && (++turnsWaited < PATIENCE_TURNS || now - waitingSince < PATIENCE_NANOS)) {
      loop.setDeadline(link, now + 1);
      return;
    }
    turnsWaited = 0;
    woken = false;
    pim.advance(now);
    sink.advance(now);
    follow();
  }

  Optional<RouterSnapshot.Interface> describe() {
    return removed
        ? Optional.empty()
        : Optional.of(
            new RouterSnapshot.Interface(name, family, pim.config(), pim.snapshot(loop.now())));
  }

  private void followInput() {
    hostAsserts = pim.config().hostAsserts();
    follow();
  }

  /** Tells the router of what any input may have changed. */
  private void follow() {
    if (attached) {
      loop.setDeadline(link, woken ? loop.lastWakeUp() : sink.earliest(pim.nextDeadline()));
      DrainStatus before = drainStatus;
      if (pim.drainStatus() != before) {
        drainStatus = pim.drainStatus();
        drain.changed(before, drainStatus);
      }
    }
  }
}
