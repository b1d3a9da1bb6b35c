package io.pimdr.core.traffic;

import static java.util.Objects.checkIndex;

import io.pimdr.codec.Flow;
import io.pimdr.core.FlowCounters;
import io.pimdr.core.flow.FlowTable;
import java.util.Arrays;
import java.util.BitSet;

/** The flows of one call of {@code readCounters}, and the plane's answers. */
final class Batch implements FlowCounters {
  private final FlowTable table;
  private final BitSet listed = new BitSet(0);
  private boolean repeats;
  private int size;
  private int[] slots = new int[0];
  private boolean[] answered = new boolean[0];
  private long[] upstream = new long[0];
  private long[] lan = new long[0];

  Batch(FlowTable table) {
    this.table = table;
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public Flow flow(int index) {
    return table.flow(slots[checkIndex(index, size)]);
  }

  @Override
  public void set(int index, long fromUpstream, long fromLan) {
    answered[checkIndex(index, size)] = true;
    upstream[index] = fromUpstream;
    lan[index] = fromLan;
  }

  /** {@code repeats} is whether a flow may be added twice. */
  void clear(boolean repeats) {
    this.repeats = repeats;
    listed.clear();
    size = 0;
  }

  /** Adds a flow, unless it is there. */
  void add(int slot) {
    if (repeats) {
      if (listed.get(slot)) {
        return;
      }
      listed.set(slot);
    }
    if (size == slots.length) {
      int capacity = size + size / 2 + 4;
      slots = Arrays.copyOf(slots, capacity);
      answered = Arrays.copyOf(answered, capacity);
      upstream = Arrays.copyOf(upstream, capacity);
      lan = Arrays.copyOf(lan, capacity);
    }
    answered[size] = false;
    slots[size++] = slot;
  }

  int slot(int index) {
    return slots[index];
  }

  /** Returns whether a flow has an answer that leaves it steady. */
  boolean readInto(long now, int index, Steady steady) {
    return answered[index] && steady.read(now, slots[index], upstream[index], lan[index]);
  }

  /** Hands a flow's watch its answer, and returns whether there was one. */
  boolean readInto(long now, int index, Watch watch) {
    if (answered[index]) {
      watch.read(now, upstream[index], lan[index]);
    } else {
      watch.skip();
    }
    return answered[index];
  }
}
