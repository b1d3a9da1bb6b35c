package io.pimdr.cli.conform;

import static java.util.Objects.requireNonNull;

import io.pimdr.cli.simulate.Capture;
import io.pimdr.codec.Address;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.HelloOption.Opaque;
import io.pimdr.codec.PimCodec;
import io.pimdr.testkit.Packet;
import io.pimdr.testkit.dialogue.Bench;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The router on a real LAN, in one family. It keeps the frames, and knows who owes a goodbye. */
final class LiveBench implements Bench, AutoCloseable {
  /** The bench was closed by another thread. */
  static final class Closed extends RuntimeException {}

  private static final int MAX_FRAMES = 20_000;

  private final Target target;
  private final Tap tap;
  private final Survey.Subject subject;
  private final List<Address> spare;
  private final Deque<Tap.Seen> frames = new ArrayDeque<>();

  /** The options of each played neighbour that has not said goodbye. */
  private final Map<Address, List<HelloOption>> present = new LinkedHashMap<>();

  private Hello latestHello;
  private volatile Duration answerTime = Duration.ZERO;
  private boolean drained;
  private boolean closed;

  LiveBench(Target target, Tap tap, Survey.Subject subject, List<Address> spare) {
    this.target = target;
    this.tap = tap;
    this.subject = subject;
    this.spare = spare;
    latestHello = subject.hello();
  }

  @Override
  public Address router() {
    return subject.address();
  }

  @Override
  public List<Address> spareAddresses() {
    return spare;
  }

  @Override
  public Duration helloPeriod() {
    return subject.helloPeriod();
  }

  @Override
  public Duration tolerance() {
    return target.tolerance();
  }

  @Override
  public Duration now() {
    return tap.now();
  }

  @Override
  public Hello latestHello() {
    return latestHello;
  }

  @Override
  public synchronized void send(Packet packet) {
    checkOpen();
    if (packet.protocol() == Packet.Protocol.PIM) {
      List<HelloOption> options = Frames.hello(packet).map(Hello::options).orElse(List.of());
      if (options.contains(new Holdtime(0))) {
        present.remove(packet.source());
      } else {
        present.put(packet.source(), options);
      }
    }
    transmit(Frames.write(packet, subject.mac()));
  }

  private void transmit(byte[] frame) {
    keep(new Tap.Seen(now(), frame));
    tap.send(frame);
  }

  private void keep(Tap.Seen frame) {
    frames.add(frame);
    if (frames.size() > MAX_FRAMES) {
      frames.remove();
    }
  }

  @Override
  public List<Heard> listen(Duration time) {
    Duration end = now().plus(time);
    List<Heard> heard = new ArrayList<>();
    for (Tap.Seen seen = tap.receive(end); seen != null; seen = tap.receive(end)) {
      hear(seen).filter(any -> heard.size() < MAX_FRAMES).ifPresent(heard::add);
      if (seen.at().compareTo(end) > 0) {
        break;
      }
    }
    checkOpen();
    return heard;
  }

  private synchronized Optional<Heard> hear(Tap.Seen seen) {
    checkOpen();
    Frames.answer(seen.bytes(), present.keySet()).ifPresent(this::transmit);
    Packet packet = Frames.read(seen.bytes()).orElse(null);
    if (packet == null) {
      return Optional.empty();
    } else if (packet.source().equals(router())) {
      keep(seen);
      Frames.hello(packet).ifPresent(hello -> latestHello = hello);
      return Optional.of(new Heard(seen.at(), packet));
    }
    long mac = Frames.sourceMac(seen.bytes());
    boolean otherFamily = packet.source().family() != router().family();
    boolean played =
        mac == Frames.macOf(packet.source()) && (otherFamily || spare.contains(packet.source()));
    if (packet.protocol() == Packet.Protocol.PIM
        && packet.destination().isMulticast()
        && !played
        && !(otherFamily && mac == subject.mac())) {
      throw Survey.refusal(target, packet.source());
    }
    return Optional.empty();
  }

  @Override
  public boolean has(Command command) {
    return target.commands().containsKey(command);
  }

  @Override
  public synchronized CompletableFuture<List<Address>> run(Command command) {
    checkOpen();
    drained = command == Command.DRAIN || (drained && command != Command.RESUME);
    Duration start = now();
    CompletableFuture<List<Address>> running = start(command);
    if (command != Command.DR && command != Command.NEIGHBORS) {
      return running;
    }
    return running.thenApply(
        addresses -> {
          // One slow answer is soon forgotten, as it makes every timed case longer.
          answerTime = Collections.max(List.of(now().minus(start), answerTime.dividedBy(2)));
          return command == Command.DR ? addresses.stream().limit(1).toList() : addresses;
        });
  }

  private CompletableFuture<List<Address>> start(Command command) {
    return Shell.run(requireNonNull(target.commands().get(command)), router());
  }

  @Override
  public Duration answerTime() {
    return answerTime;
  }

  /** Returns the frames between two times, as a pcap file. */
  synchronized byte[] capture(Duration from, Duration to) {
    Duration toWallClock = Duration.between(Instant.EPOCH, Instant.now()).minus(now());
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    Capture capture = new Capture(bytes::writeBytes);
    frames.stream()
        .filter(frame -> frame.at().compareTo(from) >= 0 && frame.at().compareTo(to) <= 0)
        .sorted(Comparator.comparing(Tap.Seen::at))
        .forEach(frame -> capture.write(frame.at().plus(toWallClock), frame.bytes()));
    return bytes.toByteArray();
  }

  private synchronized void checkOpen() {
    if (closed) {
      throw new Closed();
    }
  }

  /** Says every goodbye that is owed, and ends a drain. Any thread may call it, and again. */
  @Override
  public synchronized void close() {
    if (closed) {
      return;
    }
    closed = true;
    try {
      present.forEach(this::goodbye);
    } finally {
      if (drained) {
        start(Command.RESUME).exceptionally(failed -> List.of()).join();
      }
    }
  }

  private void goodbye(Address neighbor, List<HelloOption> last) {
    List<HelloOption> options = new ArrayList<>(List.of(new Holdtime(0)));
    last.stream()
        .filter(o -> o.type() != Holdtime.TYPE && !(o instanceof Opaque))
        .forEach(options::add);
    byte[] hello = PimCodec.encode(Hello.of(neighbor.family(), options), neighbor);
    transmit(
        Frames.write(
            Packet.pim(neighbor, neighbor.family().allPimRouters(), 1, hello), subject.mac()));
  }
}
