package io.pimdr.cli.ctl;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.pimdr.cli.BadInputException;
import io.pimdr.cli.Main;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@EnabledOnOs(OS.LINUX)
class ControlSocketTest {
  @TempDir Path folder;

  @Test
  void aClientGetsItsAnswerAndStatusWhileAnotherSaysNothing() throws IOException {
    try (ControlServer server = ControlServer.bind(path());
        SocketChannel silent = SocketChannel.open(UnixDomainSocketAddress.of(path()))) {
      server.serve(
          (request, answer) -> {
            if (request.equals("reload")) {
              throw new BadInputException("r.yaml:3: no");
            }
            answer.accept(new Reply(request.equals("drain wait") ? 1 : 0, "did " + request));
          });
      assertThat(ctl("show", "--json")).isEqualTo("0 did show json\n");
      assertThat(ctl("drain", "--wait")).isEqualTo("1 did drain wait\n");
      assertThat(ctl("reload")).isEqualTo("2 pim: r.yaml:3: no\n");
      assertThat(ctl("resume", "--json")).startsWith("2 pim: --json is for show");
      assertThat(ctl("restart", "--downtime", "0")).startsWith("2 pim: --downtime");
      assertThat(silent.isConnected()).isTrue();
      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(path())))
          .isEqualTo("rw-------");
    }
    assertThat(path()).doesNotExist();
    assertThat(ctl("show")).startsWith("2 pim: no router answers at ");
  }

  @Test
  void itReplacesOnlyASocketOnWhichNobodyListens() throws IOException {
    Files.writeString(path(), "precious");
    assertThatThrownBy(() -> ControlServer.bind(path())).hasMessageContaining("not a socket");
    assertThat(path()).hasContent("precious");
    Files.delete(path());
    try (ServerSocketChannel other = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
      other.bind(UnixDomainSocketAddress.of(path()));
      assertThatThrownBy(() -> ControlServer.bind(path())).hasMessageContaining("another program");
    }
    assertThat(path()).exists();
    ControlServer.bind(path()).close();
  }

  private Path path() {
    return folder.resolve("control");
  }

  private String ctl(String... words) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    String[] arguments =
        Stream.concat(Stream.of("ctl", path().toString()), Stream.of(words)).toArray(String[]::new);
    return Main.run(arguments, InputStream.nullInputStream(), out, out) + " " + out.toString(UTF_8);
  }
}
