package io.pimdr.linux.internal;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** A classic BPF program that accepts a packet if it passes every test. */
public final class Filter {
  private static final int LOAD_WORD = 0x20;
  private static final int LOAD_BYTE = 0x30;
  private static final int AND = 0x54;
  private static final int IF_EQUAL = 0x15;
  private static final int IF_AT_LEAST = 0x35;
  private static final int RETURN = 0x06;
  private static final int SKF_AD_PKTTYPE = -0x1000 + 4;
  private static final int SKF_AD_IFINDEX = -0x1000 + 8;

  private record Step(int code, int operand, boolean dropIfTrue, boolean dropIfFalse) {}

  private final List<Step> steps = new ArrayList<>();

  public Filter byteAt(int offset) {
    return add(LOAD_BYTE, offset, false, false);
  }

  public Filter wordAt(int offset) {
    return add(LOAD_WORD, offset, false, false);
  }

  public Filter packetType() {
    return wordAt(SKF_AD_PKTTYPE);
  }

  public Filter interfaceIndex() {
    return wordAt(SKF_AD_IFINDEX);
  }

  public Filter masked(int mask) {
    return add(AND, mask, false, false);
  }

  public Filter is(int value) {
    return add(IF_EQUAL, value, false, true);
  }

  public Filter isNot(int value) {
    return add(IF_EQUAL, value, true, false);
  }

  /** Both ends are unsigned, and {@code end} is outside. */
  public Filter isBetween(int first, int end) {
    return add(IF_AT_LEAST, first, false, true).add(IF_AT_LEAST, end, true, false);
  }

  /** Returns an array of struct sock_filter. */
  ByteBuffer code() {
    ByteBuffer code = Libc.allocate(8 * (steps.size() + 2));
    int toDrop = steps.size();
    for (Step step : steps) {
      code.putShort((short) step.code);
      code.put((byte) (step.dropIfTrue ? toDrop : 0)).put((byte) (step.dropIfFalse ? toDrop : 0));
      code.putInt(step.operand);
      toDrop--;
    }
    code.putShort((short) RETURN).putShort((short) 0).putInt(Socket.MAX_PACKET);
    return code.putShort((short) RETURN).putShort((short) 0).putInt(0);
  }

  private Filter add(int code, int operand, boolean dropIfTrue, boolean dropIfFalse) {
    steps.add(new Step(code, operand, dropIfTrue, dropIfFalse));
    return this;
  }
}
