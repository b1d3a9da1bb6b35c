package io.pimdr.codec;

/** IPv4 or IPv6. */
public enum AddressFamily {
  /** IPv4. */
  IPV4,
  /** IPv6. */
  IPV6;

  /** {@return the length of an address in bytes: 4 or 16} */
  public int addressLength() {
    return this == IPV4 ? 4 : 16;
  }

  /** {@return 0.0.0.0 or ::} */
  public Address zero() {
    return this == IPV4 ? Address.ZERO_V4 : Address.ZERO_V6;
  }

  /** {@return ALL-PIM-ROUTERS: 224.0.0.13 or ff02::d} */
  public Address allPimRouters() {
    return this == IPV4 ? Address.ALL_PIM_ROUTERS_V4 : Address.ALL_PIM_ROUTERS_V6;
  }

  @Override
  public String toString() {
    return this == IPV4 ? "IPv4" : "IPv6";
  }
}
