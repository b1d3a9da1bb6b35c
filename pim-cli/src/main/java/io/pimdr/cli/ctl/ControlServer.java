package io.pimdr.cli.ctl;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.pimdr.cli.BadInputException;
import io.pimdr.linux.internal.Libc;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/** A Unix socket for its owner alone. Each client has a thread, so none can hold up another. */
public final class ControlServer implements AutoCloseable {
  /** Carries out requests. */
  public interface Handler {
    /** Answers once, or throws {@link BadInputException} to refuse. */
    void handle(String request, Consumer<Reply> answer);
  }

  private static final int LONGEST_REQUEST = 100;
  private static final int OWNER_ONLY = 0177;
  private static final int FILE_TYPE = 0170000;
  private static final int SOCKET = 0140000;

  private final Path path;
  private final ServerSocketChannel channel;

  private ControlServer(Path path, ServerSocketChannel channel) {
    this.path = path;
    this.channel = channel;
  }

  /** {@return a server at this path} It replaces only a socket on which nobody listens. */
  public static ControlServer bind(Path path) {
    // The mode must be right from the start: a connection would outlast a chmod.
    int umask = Libc.umask(OWNER_ONLY);
    try {
      if (Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
        removeStale(path);
      }
      ServerSocketChannel channel = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
      return new ControlServer(path, channel.bind(UnixDomainSocketAddress.of(path)));
    } catch (IOException e) {
      throw new BadInputException("cannot listen on " + path + ": " + e.getMessage(), e);
    } finally {
      Libc.umask(umask);
    }
  }

  /** Takes requests, on other threads, until it is closed. */
  public void serve(Handler handler) {
    inBackground(
        () -> {
          while (channel.isOpen()) {
            try {
              SocketChannel client = channel.accept();
              inBackground(() -> serve(client, handler));
            } catch (IOException closedOrOutOfDescriptors) {
              LockSupport.parkNanos(100_000_000);
            }
          }
        });
  }

  @Override
  public void close() {
    try {
      Files.deleteIfExists(path);
      channel.close();
    } catch (IOException e) {
      // The next router replaces it.
    }
  }

  private static void removeStale(Path path) throws IOException {
    int mode = (Integer) Files.getAttribute(path, "unix:mode", LinkOption.NOFOLLOW_LINKS);
    if ((mode & FILE_TYPE) != SOCKET) {
      throw new IOException("it exists, and is not a socket; name another path");
    }
    try {
      SocketChannel.open(UnixDomainSocketAddress.of(path)).close();
    } catch (ConnectException nobodyListens) {
      Files.delete(path);
      return;
    }
    throw new IOException("another program listens there; name another path");
  }

  private static void serve(SocketChannel client, Handler handler) {
    try (client) {
      String request = readLine(Channels.newInputStream(client));
      try {
        handler.handle(request, reply -> write(client, reply));
      } catch (BadInputException e) {
        write(client, new Reply(Reply.REFUSED, String.valueOf(e.getMessage())));
      } catch (IllegalArgumentException | IllegalStateException e) {
        write(client, new Reply(Reply.REFUSED, "the router failed at this: " + e));
      }
    } catch (IOException | UncheckedIOException e) {
      // The client has gone.
    }
  }

  private static String readLine(InputStream in) throws IOException {
    StringBuilder line = new StringBuilder();
    for (int c; line.length() < LONGEST_REQUEST && (c = in.read()) >= 0 && c != '\n'; ) {
      line.append((char) c);
    }
    return line.toString().strip();
  }

  private static void write(SocketChannel client, Reply reply) {
    String text = reply.status() + "\n" + reply.text().stripTrailing() + "\n";
    try {
      Channels.newOutputStream(client).write(text.getBytes(UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void inBackground(Runnable task) {
    Thread thread = new Thread(task, "control");
    thread.setDaemon(true);
    thread.start();
  }
}
