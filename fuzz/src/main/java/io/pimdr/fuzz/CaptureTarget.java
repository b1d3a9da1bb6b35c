package io.pimdr.fuzz;

import static io.pimdr.fuzz.Target.require;
import static io.pimdr.fuzz.Target.requireEqual;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.primitives.Bytes;
import io.pimdr.cli.Main;
import io.pimdr.cli.capture.CaptureException;
import io.pimdr.cli.capture.CaptureReader;
import io.pimdr.cli.capture.Content;
import io.pimdr.cli.capture.Dissector;
import io.pimdr.cli.capture.Frame;
import io.pimdr.codec.Address;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;

/**
 * Capture files, to the reader and the dissector, and then to the whole of {@code inspect}. Raw IP
 * frames also go to the relay's parser.
 */
final class CaptureTarget implements Target {
  private static final ObjectMapper JSON =
      new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

  private record Packet(long frame, long time, Address source, ByteBuffer payload, boolean pim) {}

  private record Reading(long frames, List<Packet> packets, boolean cutShort, boolean damaged) {}

  private final RelayRules relay = new RelayRules();

  @Override
  public List<byte[]> seeds() {
    return CaptureSeeds.all();
  }

  @Override
  public boolean run(byte[] input) throws IOException {
    Reading reading = read(new ByteArrayInputStream(input));
    // The command costs as much as many readings, so each input takes only one of its paths.
    switch (Math.floorMod(Arrays.hashCode(input), 4)) {
      case 0 -> checkJson(input, reading);
      case 1 -> inspect(withChecksumsMended(input, reading), "inspect", "-");
      default -> {
        Reading trickled = read(trickle(input));
        // zlib keeps back what it had inflated from a buffer in which it meets damage.
        if (!isGzip(input) || !(reading.damaged || trickled.damaged)) {
          requireEqual(reading, trickled, "a slow pipe reads as a file does");
        }
      }
    }
    return !reading.damaged && !reading.cutShort && !reading.packets.isEmpty();
  }

  private static boolean isGzip(byte[] input) {
    return input.length > 0 && input[0] == 0x1f;
  }

  private Reading read(InputStream in) throws IOException {
    CaptureReader reader = new CaptureReader(in);
    List<Packet> packets = new ArrayList<>();
    long frames = 0;
    try {
      for (Frame frame = reader.next(); frame != null; frame = reader.next()) {
        requireEqual(++frames, frame.number(), "frames count from 1");
        require(frame.time() >= Frame.NO_TIME, "a time is never negative", frame);
        if (frame.linkType() == CaptureSeeds.RAW_IP) {
          relay.check(copy(frame.data()));
        }
        if (Dissector.dissect(frame) instanceof Content.Packet packet) {
          ByteBuffer payload = ByteBuffer.wrap(copy(packet.payload()));
          boolean pim = packet.protocol() == Content.Protocol.PIM;
          packets.add(new Packet(frames, frame.time(), packet.source(), payload, pim));
        }
      }
    } catch (CaptureException declared) {
      return new Reading(frames, packets, false, true);
    }
    return new Reading(frames, packets, reader.wasCutShort(), false);
  }

  private static byte[] copy(ByteBuffer view) {
    byte[] bytes = new byte[view.limit()];
    view.get(0, bytes);
    return bytes;
  }

  private static InputStream trickle(byte[] input) {
    return new ByteArrayInputStream(input) {
      @Override
      public synchronized int read(byte[] into, int offset, int length) {
        return super.read(into, offset, Math.min(length, 3));
      }

      @Override
      public synchronized int available() {
        return 0;
      }
    };
  }

  /** Lets mutated Hellos through to the election that the report replays. */
  private static byte[] withChecksumsMended(byte[] input, Reading reading) {
    byte[] mended = input.clone();
    for (Packet packet : reading.packets) {
      byte[] payload = copy(packet.payload);
      int at = Bytes.indexOf(mended, payload);
      if (packet.pim && at >= 0) {
        PimCodecRules.mendChecksum(packet.source, payload);
        System.arraycopy(payload, 0, mended, at, payload.length);
      }
    }
    return mended;
  }

  private static void checkJson(byte[] input, Reading reading) throws IOException {
    Iterator<Packet> packets = reading.packets.iterator();
    Packet packet = null;
    for (String line : inspect(input, "inspect", "-", "--json").lines().toList()) {
      JsonNode object = JSON.readTree(line);
      // Only a packed Assert has several lines.
      packet = object.has("packed") ? packet : null;
      while (packet == null || packet.frame != object.path("frame").asLong()) {
        require(packets.hasNext(), "lines follow the packets, in order", line);
        packet = packets.next();
      }
      requireEqual(packet.source, Address.parse(object.path("source").asText()), "the source");
      requireEqual(packet.pim, !object.path("type").asText().equals("bfd"), "the type");
    }
  }

  private static String inspect(byte[] input, String... args) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    int status = Main.run(args, new ByteArrayInputStream(input), out, err);
    List<String> errors =
        err.toString(UTF_8).lines().filter(line -> !line.startsWith("pim: warning")).toList();
    requireEqual(status, 2 * errors.size(), "status 0, or status 2 with one message");
    return out.toString(UTF_8);
  }
}
