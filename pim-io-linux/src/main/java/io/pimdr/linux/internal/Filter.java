package io.pimdr.linux.internal;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** A classic BPF program that accepts a packet if it passes every test. */
public final class Filter {
  /** Add it to an offset to count from the IP header, whatever comes before that. */
  public static final int IP = -0x10_0000;

  private static final int LOAD_WORD = 0x20;
  private static final int LOAD_HALF = 0x28;
  private static final int LOAD_BYTE = 0x30;
  private static final int AND = 0x54;
  private static final int IF_EQUAL = 0x15;
  private static final int IF_AT_LEAST = 0x35;
  private static final int RETURN = 0x06;
  private static final int SKF_AD_PROTOCOL = -0x1000;
  private static final int SKF_AD_PKTTYPE = -0x1000 + 4;
  private static final int SKF_AD_IFINDEX = -0x1000 + 8;
  private static final int SKF_AD_VLAN_TAG_PRESENT = -0x1000 + 48;

  private record Step(
      int code, int operand, boolean dropIfTrue, boolean dropIfFalse, boolean enough) {}

  private final List<Step> steps = new ArrayList<>();

  public Filter byteAt(int offset) {
    return add(LOAD_BYTE, offset, false, false);
  }

  public Filter halfAt(int offset) {
    return add(LOAD_HALF, offset, false, false);
  }

  public Filter wordAt(int offset) {
    return add(LOAD_WORD, offset, false, false);
  }

  Filter etherType() {
    return wordAt(SKF_AD_PROTOCOL);
  }

  Filter hasVlanTag() {
    return wordAt(SKF_AD_VLAN_TAG_PRESENT);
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

  public Filter isBelow(int value) {
    return add(IF_AT_LEAST, value, true, false);
  }

  public Filter isAbove(int value) {
    return add(IF_AT_LEAST, Math.min(value, Integer.MAX_VALUE - 1) + 1, false, true);
  }

  /** Makes the last test enough. Those that follow are for a packet that fails it. */
  public Filter orElse() {
    Step last = steps.remove(steps.size() - 1);
    steps.add(new Step(last.code, last.operand, last.dropIfTrue, last.dropIfFalse, true));
    return this;
  }

  /** Adds another's tests. */
  Filter and(Filter other) {
    steps.addAll(other.steps);
    return this;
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
      int failed = step.enough ? 0 : toDrop;
      int passed = step.enough ? toDrop - 1 : 0;
      code.put((byte) (step.dropIfTrue ? failed : passed));
      code.put((byte) (step.dropIfFalse ? failed : passed));
      code.putInt(step.operand);
      toDrop--;
    }
    code.putShort((short) RETURN).putShort((short) 0).putInt(Integer.MAX_VALUE);
    return code.putShort((short) RETURN).putShort((short) 0).putInt(0);
  }

  private Filter add(int code, int operand, boolean dropIfTrue, boolean dropIfFalse) {
    steps.add(new Step(code, operand, dropIfTrue, dropIfFalse, false));
    return this;
  }
}
