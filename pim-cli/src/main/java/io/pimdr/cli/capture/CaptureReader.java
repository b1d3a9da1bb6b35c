package io.pimdr.cli.capture;

import com.google.common.primitives.Ints;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.HexFormat;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/**
 * Reads pcap or pcapng, gzipped or not, one frame at a time and in constant memory.
 *
 * <p>Whatever the bytes, it throws only {@link CaptureException} and what the stream throws. It
 * never seeks, and does not close the stream.
 */
public final class CaptureReader {
  private static final int BUFFER = 1 << 16;
  private static final String GZIP = "1f8b";

  /** Wrappings that we do not read, by their first bytes, each with the command that undoes it. */
  private static final Map<String, String> UNPACKERS =
      Map.of(
          "28b52ffd", "zstd -dc",
          "fd377a58", "xz -dc",
          "425a68", "bzip2 -dc",
          "04224d18", "lz4 -dc",
          "504b0304", "unzip -p",
          "1f8b", "gzip -dc");

  private final InputStream stream;
  private @Nullable Format format;
  private boolean cutShort;

  /** Creates a reader. Nothing is read before {@link #next()}. */
  public CaptureReader(InputStream stream) {
    this.stream = stream;
  }

  /**
   * {@return the next frame, or null at the end} A file cut short ends after its last whole frame.
   *
   * @throws CaptureException if the stream is not a capture, or is damaged at this point
   */
  public @Nullable Frame next() throws IOException {
    try {
      if (cutShort) {
        return null;
      }
      if (format == null) {
        format = open();
      }
      return format.next();
    } catch (EOFException e) {
      cutShort = true;
      return null;
    } catch (ZipException e) {
      throw new CaptureException("damaged gzip data (" + e.getMessage() + "); copy the file again");
    }
  }

  /** {@return whether the stream ended in the middle of something} */
  public boolean wasCutShort() {
    return cutShort;
  }

  private Format open() throws IOException {
    InputStream in = new BufferedInputStream(stream, BUFFER);
    if (hex(peek(in)).startsWith(GZIP)) {
      in = new BufferedInputStream(gunzip(in), BUFFER);
    }
    byte[] start = peek(in);
    int firstWord = start.length < 4 ? 0 : Ints.fromByteArray(start);
    if (firstWord == Pcapng.SECTION_HEADER) {
      return new Pcapng(new Input(in));
    }
    if (Pcap.recognises(firstWord)) {
      return new Pcap(new Input(in), firstWord);
    }
    throw new CaptureException(diagnose(hex(start)));
  }

  private static InputStream gunzip(InputStream in) throws IOException {
    // GZIPInputStream looks for a further member only if bytes are available, and a pipe may
    // have none just then.
    InputStream neverDry =
        new FilterInputStream(in) {
          @Override
          public int available() {
            return 1;
          }
        };
    return new GZIPInputStream(neverDry, BUFFER);
  }

  private static String diagnose(String start) {
    if (start.isEmpty()) {
      return "it is empty; make a capture with tcpdump -w FILE";
    }
    for (Map.Entry<String, String> unpacker : UNPACKERS.entrySet()) {
      if (start.startsWith(unpacker.getKey())) {
        return "it is compressed; use " + unpacker.getValue() + " FILE | pim inspect -";
      }
    }
    return ("not a pcap or pcapng capture (it starts with 0x" + start + ")")
        + "; make one with tcpdump -w FILE, or convert a hex dump with text2pcap,"
        + " and another format with editcap -F pcapng";
  }

  private static byte[] peek(InputStream in) throws IOException {
    in.mark(4);
    byte[] start = in.readNBytes(4);
    in.reset();
    return start;
  }

  private static String hex(byte[] bytes) {
    return HexFormat.of().formatHex(bytes);
  }
}
