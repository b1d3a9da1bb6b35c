package io.pimdr.cli.scenario;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.pimdr.cli.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HexFormat;

/** Reads text in any of the encodings that YAML allows. */
final class TextFile {
  static final int LARGEST = 16 << 20;

  private TextFile() {}

  static String read(Path path) {
    if (Files.isDirectory(path)) {
      throw new BadInputException(
          "%s: is a folder; name the files in it, such as %s"
              .formatted(path, path.resolve("*.yaml")));
    }
    try (InputStream in = Files.newInputStream(path)) {
      byte[] bytes = in.readNBytes(LARGEST + 1);
      if (bytes.length > LARGEST) {
        throw new BadInputException(path + ": is larger than 16 MiB; is it the right file?");
      }
      return decode(path, bytes);
    } catch (NoSuchFileException e) {
      throw new BadInputException(path + ": no such file; check the name and the folder", e);
    } catch (AccessDeniedException e) {
      throw new BadInputException(path + ": permission denied; make it readable", e);
    } catch (IOException e) {
      throw new BadInputException(path + ": cannot be read: " + e.getMessage(), e);
    }
  }

  private static String decode(Path path, byte[] bytes) {
    Charset charset = charset(bytes);
    CharsetDecoder decoder = charset.newDecoder();
    CharBuffer out = CharBuffer.allocate(bytes.length);
    boolean failed = decoder.decode(ByteBuffer.wrap(bytes), out, true).isError();
    // A byte-order mark may also stand where files were joined.
    String text = out.flip().toString().replace("\ufeff", "").replaceAll("\r\n?", "\n");
    if (failed) {
      throw new BadInputException(
          "%s:%d: is not %s text; if this is the right file, save it as UTF-8"
              .formatted(path, lineAt(text, text.length()), charset));
    }
    return text;
  }

  /** By the byte-order mark, or by the zeros around a first ASCII character (YAML 1.2, 5.2). */
  private static Charset charset(byte[] bytes) {
    String start = HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length));
    if (start.matches("0000feff|000000..")) {
      return Charset.forName("UTF-32BE");
    } else if (start.matches("fffe0000|..000000")) {
      return Charset.forName("UTF-32LE");
    } else if (start.matches("(feff|00..).*")) {
      return UTF_16BE;
    }
    return start.matches("(fffe|..00).*") ? UTF_16LE : UTF_8;
  }

  static long lineAt(String text, int index) {
    return 1 + text.chars().limit(index).filter(c -> c == '\n').count();
  }
}
