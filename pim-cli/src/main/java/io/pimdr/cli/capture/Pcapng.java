package io.pimdr.cli.capture;

import static java.lang.Integer.toUnsignedLong;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** pcapng: blocks, in sections that each have their own byte order and interfaces. */
final class Pcapng implements Format {
  static final int SECTION_HEADER = 0x0a0d0d0a;

  private static final int INTERFACE_DESCRIPTION = 1;
  private static final int OBSOLETE_PACKET = 2;
  private static final int SIMPLE_PACKET = 3;
  private static final int ENHANCED_PACKET = 6;

  /** Journal entries, custom blocks and system calls: Wireshark gives each a frame number. */
  private static final Set<Integer> NUMBERED = Set.of(9, 0xbad, 0x40000bad, 0x204, 0x216, 0x221);

  private static final int BYTE_ORDER_MAGIC = 0x1a2b3c4d;
  private static final int IF_TSRESOL = 9;
  private static final int IF_TSOFFSET = 14;
  private static final int MAX_BLOCK = 16 << 20;
  private static final int MAX_INTERFACES = 65_536;

  private record Interface(int linkType, long snapLength, Timebase timebase) {}

  private final Input in;
  private final List<Interface> interfaces = new ArrayList<>();
  private long bodyEnd;

  Pcapng(Input in) {
    this.in = in;
  }

  @Override
  public @Nullable Frame next() throws IOException {
    while (in.startRecord()) {
      Frame frame = block();
      if (frame != null) {
        return frame;
      }
    }
    return null;
  }

  private @Nullable Frame block() throws IOException {
    long start = in.position();
    ByteBuffer header = in.fields(8);
    int type = header.getInt(0);
    long length = toUnsignedLong(type == SECTION_HEADER ? startSection(header) : header.getInt(4));
    if (length < 12 || length > MAX_BLOCK) {
      throw in.damaged(
          "a block of " + length + " bytes, where 12 to " + MAX_BLOCK + " are allowed");
    }
    bodyEnd = start + padded(length) - 4;
    return switch (type) {
      case ENHANCED_PACKET, OBSOLETE_PACKET -> timedPacket(type, length);
      case SIMPLE_PACKET -> simplePacket(length);
      default -> otherBlock(type, length);
    };
  }

  /** Returns the block's length, which comes before the field that says how to read it. */
  private int startSection(ByteBuffer header) throws IOException {
    int length = header.order(ByteOrder.BIG_ENDIAN).getInt(4);
    int magic = in.fields(4).order(ByteOrder.BIG_ENDIAN).getInt(0);
    boolean bigEndian = magic == BYTE_ORDER_MAGIC;
    if (!bigEndian && Integer.reverseBytes(magic) != BYTE_ORDER_MAGIC) {
      throw in.damaged("a section header without its byte-order mark");
    }
    in.order(bigEndian ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    interfaces.clear();
    return bigEndian ? length : Integer.reverseBytes(length);
  }

  private Frame timedPacket(int type, long blockLength) throws IOException {
    ByteBuffer header = in.fields(within(20));
    int id = type == ENHANCED_PACKET ? header.getInt(0) : header.getChar(0);
    Interface source = interfaceOf(id);
    long ticks = (toUnsignedLong(header.getInt(4)) << 32) | toUnsignedLong(header.getInt(8));
    ByteBuffer data = in.packet(within(toUnsignedLong(header.getInt(12))));
    endBlock(blockLength);
    return in.frame(source.timebase.toNanos(ticks), id, source.linkType, data);
  }

  private Frame simplePacket(long blockLength) throws IOException {
    Interface source = interfaceOf(0);
    long onWire = toUnsignedLong(in.fields(within(4)).getInt(0));
    long captured = source.snapLength == 0 ? onWire : Math.min(onWire, source.snapLength);
    ByteBuffer data = in.packet(within(captured));
    endBlock(blockLength);
    return in.frame(Frame.NO_TIME, 0, source.linkType, data);
  }

  private @Nullable Frame otherBlock(int type, long blockLength) throws IOException {
    if (type == SECTION_HEADER) {
      int version = in.fields(within(12)).getChar(0);
      if (version != 1) {
        throw in.damaged("pcapng version " + version + ", where 1 is expected");
      }
    } else if (type == INTERFACE_DESCRIPTION) {
      addInterface();
    }
    endBlock(blockLength);
    return NUMBERED.contains(type)
        ? in.frame(Frame.NO_TIME, 0, Frame.NOT_A_PACKET, in.packet(0))
        : null;
  }

  private void addInterface() throws IOException {
    if (interfaces.size() == MAX_INTERFACES) {
      throw in.damaged("more than " + MAX_INTERFACES + " interfaces in one section");
    }
    ByteBuffer header = in.fields(within(8));
    int linkType = header.getChar(0);
    long snapLength = toUnsignedLong(header.getInt(4));
    Timebase timebase = Timebase.MICROSECONDS;
    while (in.position() < bodyEnd) {
      ByteBuffer option = in.fields(within(4));
      int code = option.getChar(0);
      int length = option.getChar(2);
      if (code == 0) {
        break;
      } else if (code == IF_TSRESOL && length == 1) {
        timebase = new Timebase(in.fields(within(4)).get(0) & 0xff, timebase.offsetSeconds());
      } else if (code == IF_TSOFFSET && length == 8) {
        timebase = new Timebase(timebase.resolution(), in.fields(within(8)).getLong(0));
      } else {
        in.skip(within(padded(length)));
      }
    }
    interfaces.add(new Interface(linkType, snapLength, timebase));
  }

  private Interface interfaceOf(int id) throws CaptureException {
    if (id < 0 || id >= interfaces.size()) {
      throw in.damaged("a packet from interface " + toUnsignedLong(id) + ", which is not declared");
    }
    return interfaces.get(id);
  }

  private void endBlock(long length) throws IOException {
    in.skip(bodyEnd - in.position());
    long repeated = toUnsignedLong(in.fields(4).getInt(0));
    if (padded(repeated) != padded(length)) {
      throw in.damaged("a block that gives its length as " + length + " and as " + repeated);
    }
  }

  /** Returns the length, if the block still holds that many bytes. */
  private int within(long length) throws CaptureException {
    if (length > bodyEnd - in.position()) {
      throw in.damaged("a field of " + length + " bytes that runs past its block");
    }
    return (int) length;
  }

  private static long padded(long length) {
    return (length + 3) & ~3L;
  }
}
