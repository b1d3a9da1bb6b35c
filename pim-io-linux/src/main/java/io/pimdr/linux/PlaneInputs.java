package io.pimdr.linux;

import io.pimdr.codec.Flow;
import io.pimdr.core.FlowState;
import java.util.Map;

/** All that a plane tells its host. */
interface PlaneInputs {
  // Every router takes a flow from the same upstream link, so the address settles an Assert.
  int ROUTE_PREFERENCE = 1;
  int ROUTE_METRIC = 1;

  void setTree(Flow flow, boolean ready);

  void setSending(Flow flow, boolean sending);

  void dataArrived(Flow flow);

  void setUplink(boolean up);

  void adopt(Map<Flow, FlowState> held);

  boolean queryReceivers();

  void note(Object line);

  static PlaneInputs to(LanPlane.Host host) {
    return new PlaneInputs() {
      @Override
      public void setTree(Flow flow, boolean ready) {
        host.apply(
            ready
                ? (pim, now) -> pim.treeReady(now, flow, ROUTE_PREFERENCE, ROUTE_METRIC)
                : (pim, now) -> pim.treeLost(now, flow));
      }

      @Override
      public void setSending(Flow flow, boolean sending) {
        host.apply((pim, now) -> pim.setSending(now, flow, sending));
      }

      @Override
      public void dataArrived(Flow flow) {
        host.apply((pim, now) -> pim.dataArrived(now, flow));
      }

      @Override
      public void setUplink(boolean up) {
        host.apply((pim, now) -> pim.setUplink(now, up));
      }

      @Override
      public void adopt(Map<Flow, FlowState> held) {
        host.apply((pim, now) -> pim.adopt(now, held));
      }

      @Override
      public boolean queryReceivers() {
        return host.queryReceivers();
      }

      @Override
      public void note(Object line) {
        host.note(line);
      }
    };
  }
}
