package io.pimdr.lab;

/** The machines that a LAN may have. The number ends each of a host's addresses. */
enum Host {
  A(1),
  B(2),
  C(3),
  QUERIER(4),
  /** A second FRR. */
  PEER2(8),
  /** FRR or BIRD. */
  PEER(9),
  SOURCE(50),
  RECEIVER(60);

  private final int number;

  Host(int number) {
    this.number = number;
  }

  int number() {
    return number;
  }
}
