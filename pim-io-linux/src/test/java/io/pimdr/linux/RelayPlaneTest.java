package io.pimdr.linux;

class RelayPlaneTest extends PlaneCases {
  @Override
  MulticastRouting open() {
    return MulticastRouting.relay(router.loop, router.links, family);
  }
}
