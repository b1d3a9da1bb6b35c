package io.pimdr.election;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import java.util.Optional;

/** Routers 192.0.2.n, and their Hellos. */
final class Routers {
  static final long SECOND = 1_000_000_000L;
  static final long MILLISECOND = 1_000_000L;

  private Routers() {}

  static Address ip(int n) {
    return Address.ipv4(0xc0000200 + n);
  }

  static Advertisement legacy(int n, long priority) {
    return Advertisement.of(ip(n)).withPriority(priority);
  }

  static Advertisement waiting(int n, long priority) {
    return legacy(n, priority).withDrAddress(AddressFamily.IPV4.zero());
  }

  static Advertisement naming(int n, long priority, int dr) {
    return legacy(n, priority).withDrAddress(ip(dr));
  }

  static Advertisement claiming(int n, long priority) {
    return naming(n, priority, n);
  }

  /** Router 0 stands for none. */
  static Roles sticky(int dr, int bdr) {
    return new Roles(ElectionMode.STICKY, orNone(dr), orNone(bdr));
  }

  static Roles standard(int dr, int bdr) {
    return new Roles(ElectionMode.STANDARD, orNone(dr), orNone(bdr));
  }

  private static Optional<Address> orNone(int n) {
    return n == 0 ? Optional.empty() : Optional.of(ip(n));
  }
}
