package io.pimdr.cli.membership;

import io.pimdr.cli.membership.MembershipTable.Interest;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.linux.EventLoop;
import io.pimdr.linux.Link;
import io.pimdr.linux.internal.Filter;
import io.pimdr.linux.internal.IpPacket;
import io.pimdr.linux.internal.PacketSocket;
import io.pimdr.spi.TimerPort;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A {@link MembershipTable} on a real interface. All on the event loop. */
public final class Snooper implements AutoCloseable {
  /** What one turn of the loop may read, so that BFD goes out on time. */
  private static final int BUDGET = 8;

  /** More than a jumbo frame. */
  private static final int LONGEST_REPORT = 10_240;

  private static final long WARNING_PERIOD = Duration.ofSeconds(10).toNanos();

  private static final class Warning {
    long next;
    long suppressed;
  }

  private final EventLoop loop;
  private final AddressFamily family;
  private final Consumer<Object> log;
  private final TimerPort timer;
  private final MembershipTable table;
  private final IpPacket packet;
  private final Map<String, Warning> warnings = new HashMap<>();
  private @Nullable PacketSocket socket;
  private @Nullable Link link;

  /** Makes one that hears nothing until it has a link. */
  public Snooper(
      EventLoop loop, AddressFamily family, BiConsumer<Flow, Interest> sink, Consumer<Object> log) {
    this.loop = loop;
    this.family = family;
    this.log = log;
    timer = loop.newCoarseTimer();
    packet = new IpPacket(family, LONGEST_REPORT);
    table =
        new MembershipTable(
            timer.now(),
            new MembershipTable.Listener() {
              @Override
              public void changed(Flow flow, Interest interest) {
                sink.accept(flow, interest);
              }

              @Override
              public void query(Address group) {
                send(group);
              }

              @Override
              public void warn(String problem) {
                throttled(problem);
              }
            });
  }

  /** {@return the table, for its settings and contents} */
  public MembershipTable table() {
    return table;
  }

  /** Follows the interface. What has been learnt outlasts a flap. */
  public void setLink(Optional<Link> now) {
    if (link != null && now.filter(there -> there.index() == index()).isEmpty()) {
      closeSocket();
    }
    if (now.isPresent() && socket == null) {
      Filter filter =
          family == AddressFamily.IPV4
              ? new Filter().byteAt(9).is(MessageReader.IGMP)
              : new Filter().byteAt(6).is(MessageReader.HOP_BY_HOP);
      socket = new PacketSocket(family, now.get().index(), filter);
      loop.watch(socket.fd(), this::read);
    }
    link = now.orElse(null);
  }

  /** Takes a message as if it had just come. */
  public void receive(Message message) {
    if (message instanceof Message.Other other) {
      if (other != Message.Other.NOT_MEMBERSHIP) {
        throttled("a packet is discarded, as " + other.description());
      }
      return;
    }
    table.receive(timer.now(), message);
    advance();
  }

  /** Asks every host what it wants. */
  public void queryAll() {
    send(family.zero());
    table.proxyAsked(timer.now());
  }

  @Override
  public void close() {
    timer.cancel();
    closeSocket();
  }

  private int index() {
    return link == null ? 0 : link.index();
  }

  private void closeSocket() {
    if (socket != null) {
      loop.unwatch(socket.fd());
      socket.close();
      socket = null;
    }
  }

  private void read() {
    int result;
    for (int i = 0; i < BUDGET && socket != null && (result = socket.receive(packet)) >= 0; i++) {
      receive(
          result == 0
              ? Message.Other.MALFORMED
              : MessageReader.read(family, packet.bytes(), packet.length(), this::isOnLink));
    }
  }

  /** An interface with a /32 has no subnet that could hold a host. */
  private boolean isOnLink(Address host) {
    return link != null
        && (link.isOnLink(host)
            || link.addresses().stream()
                .anyMatch(ours -> ours.address().family() == family && ours.prefixLength() == 32));
  }

  private void advance() {
    table.advance(timer.now());
    timer.schedule(table.nextDeadline(), this::advance);
  }

  private void send(Address group) {
    byte[] query = ProxyQuery.of(group);
    System.arraycopy(query, 0, packet.bytes(), 0, query.length);
    if (socket != null && packet.accept(query.length)) {
      socket.send(packet);
    }
  }

  /** The problems are a handful of fixed sentences, so the map stays small. */
  private void throttled(String problem) {
    Warning warning = warnings.get(problem);
    if (warning != null && timer.now() - warning.next < 0) {
      warning.suppressed++;
      return;
    }
    long more = warning == null ? 0 : warning.suppressed;
    log.accept("receivers: " + problem + (more == 0 ? "" : " (and " + more + " more)"));
    warning = new Warning();
    warning.next = timer.now() + WARNING_PERIOD;
    warnings.put(problem, warning);
  }
}
