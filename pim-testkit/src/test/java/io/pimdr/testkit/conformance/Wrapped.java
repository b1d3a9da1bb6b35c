package io.pimdr.testkit.conformance;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.core.Disposition;
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.core.PimConfig;
import io.pimdr.election.Roles;
import io.pimdr.testkit.RouterUnderTest;
import java.util.List;
import java.util.Set;

/** Passes everything on, for a test to override a part. */
class Wrapped implements RouterUnderTest {
  private final RouterUnderTest router;

  Wrapped(RouterUnderTest router) {
    this.router = router;
  }

  @Override
  public void addFlows(List<Flow> flows, Address rp) {
    router.addFlows(flows, rp);
  }

  @Override
  public void start() {
    router.start();
  }

  @Override
  public void stop() {
    router.stop();
  }

  @Override
  public void reconfigure(PimConfig config) {
    router.reconfigure(config);
  }

  @Override
  public void treeReady(Flow flow, int preference, long metric) {
    router.treeReady(flow, preference, metric);
  }

  @Override
  public void setAddresses(InterfaceAddresses addresses) {
    router.setAddresses(addresses);
  }

  @Override
  public void clearAddresses() {
    router.clearAddresses();
  }

  @Override
  public void treeLost(Flow flow) {
    router.treeLost(flow);
  }

  @Override
  public void setUplink(boolean up) {
    router.setUplink(up);
  }

  @Override
  public void setSending(Flow flow, boolean sending) {
    router.setSending(flow, sending);
  }

  @Override
  public void dataArrived(Flow flow) {
    router.dataArrived(flow);
  }

  @Override
  public Roles roles() {
    return router.roles();
  }

  @Override
  public Set<Address> neighbors() {
    return router.neighbors();
  }

  @Override
  public void setDraining(boolean draining) {
    router.setDraining(draining);
  }

  @Override
  public boolean isDrained() {
    return router.isDrained();
  }

  @Override
  public Disposition receivePim(Address from, Address to, byte[] bytes, int offset, int length) {
    return router.receivePim(from, to, bytes, offset, length);
  }

  @Override
  public Disposition receiveBfd(Address from, int ttl, byte[] bytes, int offset, int length) {
    return router.receiveBfd(from, ttl, bytes, offset, length);
  }
}
