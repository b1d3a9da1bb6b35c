package io.pimdr.cli.inspect;

import static io.pimdr.cli.capture.Captures.ethernet;
import static io.pimdr.cli.capture.Captures.hex;
import static io.pimdr.cli.capture.Captures.pcapHeader;
import static io.pimdr.cli.capture.Captures.pcapRecord;
import static io.pimdr.cli.capture.Captures.pim;
import static io.pimdr.cli.capture.Captures.raw;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.cli.Main;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.util.stream.Stream;

/** A capture in the making, and what the command says about it. */
final class Recording {
  record Result(int status, String out, String err) {}

  private final ByteArrayOutputStream file = new ByteArrayOutputStream();

  Recording() {
    this(1);
  }

  Recording(int linkType) {
    bytes(pcapHeader(LITTLE_ENDIAN, 0xa1b2c3d4, linkType));
  }

  static String option(int type, String value) {
    return "%04x %04x".formatted(type, hex(value).length) + value;
  }

  static String holdtime(int seconds) {
    return option(1, "%04x".formatted(seconds));
  }

  static String priority(long priority) {
    return option(19, "%08x".formatted(priority));
  }

  static String names(String dr, String bdr) {
    return option(37, raw(dr)) + option(38, raw(bdr));
  }

  Recording bytes(byte[] bytes) {
    file.writeBytes(bytes);
    return this;
  }

  Recording frame(int seconds, String frame) {
    return bytes(pcapRecord(LITTLE_ENDIAN, seconds, 0, hex(frame)));
  }

  Recording hello(int seconds, String source, String... options) {
    return frame(seconds, ethernet(pim(source, 0, String.join("", options))));
  }

  Result run(String... flags) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    String[] args =
        Stream.concat(Stream.of("inspect", "-"), Stream.of(flags)).toArray(String[]::new);
    int status = Main.run(args, new ByteArrayInputStream(file.toByteArray()), out, err);
    return new Result(status, out.toString(UTF_8), err.toString(UTF_8));
  }

  /** The report, without its column padding. */
  String report(String... flags) {
    return succeed(flags).replaceAll(" +", " ");
  }

  /** The JSON, with single quotes. */
  String json() {
    return succeed("--json").replace('"', '\'');
  }

  private String succeed(String... flags) {
    Result result = run(flags);
    assertThat(result.err()).isEmpty();
    assertThat(result.status()).isZero();
    return result.out();
  }
}
