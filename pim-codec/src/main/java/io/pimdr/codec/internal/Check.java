package io.pimdr.codec.internal;

import static java.util.Objects.requireNonNull;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import java.time.Duration;

/** Refuses a caller's mistake, naming the setting, the value and what is allowed. */
public final class Check {
  public static final long MAX_U32 = 0xffff_ffffL;

  private Check() {}

  public static long range(String name, long value, long min, long max) {
    if (value < min || value > max) {
      throw outOfRange(name, value, min, max);
    }
    return value;
  }

  public static int range(String name, int value, int min, int max) {
    return (int) range(name, (long) value, min, max);
  }

  public static Duration range(String name, Duration value, Duration min, Duration max) {
    if (requireNonNull(value, name).compareTo(min) < 0 || value.compareTo(max) > 0) {
      throw outOfRange(name, print(value), print(min), print(max));
    }
    return value;
  }

  public static long u32(String name, long value) {
    return range(name, value, 0, MAX_U32);
  }

  public static Address family(String name, Address address, AddressFamily family) {
    if (requireNonNull(address, name).family() != family) {
      throw new IllegalArgumentException(name + " is " + address + "; it must be " + family);
    }
    return address;
  }

  public static Address unicast(String name, Address address) {
    if (address.isZero() || address.isMulticast()) {
      throw new IllegalArgumentException(name + " is " + address + "; it must be unicast");
    }
    return address;
  }

  /** Prints a duration as an operator would write it: "30s", "10ms", "250us". */
  public static String print(Duration duration) {
    int nanos = duration.toNanosPart();
    if (nanos == 0 || duration.abs().toDays() > 365) {
      return duration.toSeconds() + "s";
    }
    if (nanos % 1_000_000 == 0) {
      return duration.toMillis() + "ms";
    }
    return nanos % 1_000 == 0 ? duration.toNanos() / 1_000 + "us" : duration.toNanos() + "ns";
  }

  private static IllegalArgumentException outOfRange(
      String name, Object value, Object min, Object max) {
    return new IllegalArgumentException(
        name + " is " + value + "; it must be from " + min + " to " + max);
  }
}
