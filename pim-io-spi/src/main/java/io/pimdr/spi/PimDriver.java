package io.pimdr.spi;

import static java.util.Objects.requireNonNull;

import io.pimdr.bfd.BfdDiscriminators;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.core.Disposition;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimEvent;
import io.pimdr.core.PimInterface;
import io.pimdr.core.PimSink;
import io.pimdr.core.PimSnapshot;
import io.pimdr.core.PimView;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Binds a {@link PimInterface} to a host's ports: it reads the clock for each input, and keeps the
 * timer set.
 *
 * <p>Give it packets through {@link PacketPort.Receiver}, and every other input through {@link
 * #apply}, as in {@code driver.apply(PimInterface::drain)}. Not thread-safe: call it from the event
 * loop that runs the timer. It may move between threads, but an input that overlaps another
 * thread's is refused. Packets and wake-ups allocate nothing here. For many interfaces, or many
 * threads, use a {@link PimRouter}.
 */
public final class PimDriver implements PacketPort.Receiver, AutoCloseable {
  /** One or more calls on the interface. */
  @FunctionalInterface
  public interface Input {
    /** Makes the calls. Do not keep {@code pim}: the timer follows only inputs made here. */
    void apply(PimInterface pim, long now);
  }

  /**
   * A host's adapters for one interface and address family.
   *
   * @param packets sockets
   * @param timer the clock, and a timer that no other driver uses
   * @param forwarding the forwarding plane
   * @param events takes what an operator may want in a log; like a port, it must not give the
   *     driver an input
   */
  public record Ports(
      PacketPort packets, TimerPort timer, ForwardingPort forwarding, Consumer<PimEvent> events) {
    /** Refuses null. */
    public Ports {
      requireNonNull(packets, "packets");
      requireNonNull(timer, "timer");
      requireNonNull(forwarding, "forwarding");
      requireNonNull(events, "events");
    }
  }

  private final PimInterface pim;
  private final PacketPort packets;
  private final TimerPort timer;
  private final Runnable wakeUp = this::wakeUp;

  /** The thread that is giving an input. */
  private final AtomicReference<@Nullable Thread> inside = new AtomicReference<>();

  private boolean scheduled;
  private long scheduledFor;
  private boolean waking;
  private boolean closed;

  private PimDriver(PimInterface pim, Ports ports) {
    this.pim = pim;
    this.packets = ports.packets();
    this.timer = ports.timer();
  }

  /** {@return a driver for a new interface, as {@link PimInterface#create} makes it} */
  public static PimDriver create(
      AddressFamily family,
      PimConfig config,
      BfdDiscriminators discriminators,
      RandomGenerator random,
      Ports ports) {
    PimSink sink = new PortSink(ports.packets(), ports.forwarding(), ports.events());
    return new PimDriver(PimInterface.create(family, config, discriminators, random, sink), ports);
  }

  /** Gives the interface an input at the present time. */
  public void apply(Input input) {
    if (closed) {
      return;
    }
    boolean outermost = enter();
    try {
      input.apply(pim, timer.now());
    } finally {
      exit(outermost);
    }
  }

  @Override
  public Disposition receivePim(
      Address source, Address destination, byte[] bytes, int offset, int length) {
    boolean outermost = enter();
    try {
      return pim.receivePim(timer.now(), source, destination, bytes, offset, length);
    } finally {
      exit(outermost);
    }
  }

  @Override
  public Disposition receiveBfd(Address source, int ttl, byte[] bytes, int offset, int length) {
    boolean outermost = enter();
    try {
      return pim.receiveBfd(timer.now(), source, ttl, bytes, offset, length);
    } finally {
      exit(outermost);
    }
  }

  /** {@return the interface, for questions} */
  public PimView view() {
    return pim;
  }

  /** {@return the whole state at the present time} */
  public PimSnapshot snapshot() {
    return pim.snapshot(timer.now());
  }

  /**
   * Stops the interface and cancels the timer, for good. Inputs that were still queued on the event
   * loop then do nothing, and packets are discarded.
   */
  @Override
  public void close() {
    boolean outermost = enter();
    try {
      pim.stop(timer.now());
      closed = true;
      scheduled = false;
      timer.cancel();
    } finally {
      exit(outermost);
    }
  }

  /** If the poll throws, the timers still run, and the exception goes on to the event loop. */
  private void wakeUp() {
    scheduled = false;
    // B5: read the clock first, so that whatever had arrived by then is read before a timer runs.
    long now = timer.now();
    boolean outermost = enter();
    waking = true;
    try {
      packets.poll(this);
    } finally {
      waking = false;
      try {
        pim.advance(now);
      } finally {
        exit(outermost);
      }
    }
  }

  /** Refuses a second thread. Returns false inside a call that this thread is making already. */
  private boolean enter() {
    Thread caller = Thread.currentThread();
    Thread other = inside.compareAndExchange(null, caller);
    if (other != null && !other.equals(caller)) {
      throw new IllegalStateException(
          ("the driver was called on thread '%s' while thread '%s' was in it; call it from one"
                  + " event loop, or use PimRouter.Builder.startThread()")
              .formatted(caller.getName(), other.getName()));
    }
    return other == null;
  }

  private void exit(boolean outermost) {
    try {
      schedule();
    } finally {
      if (outermost) {
        inside.setRelease(null);
      }
    }
  }

  /** A deadline that moved later is left alone: an early wake-up is cheaper than a new timer. */
  private void schedule() {
    long deadline = pim.nextDeadline();
    if ((!scheduled || deadline - scheduledFor < 0) && !waking && !closed) {
      scheduled = false;
      timer.schedule(deadline, wakeUp);
      scheduled = true;
      scheduledFor = deadline;
    }
  }
}
