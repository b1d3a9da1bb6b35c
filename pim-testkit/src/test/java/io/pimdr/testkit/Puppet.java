package io.pimdr.testkit;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.core.Disposition;
import io.pimdr.core.FlowCounters;
import io.pimdr.core.FlowState;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimEvent;
import io.pimdr.core.Problem;
import io.pimdr.election.Roles;
import io.pimdr.spi.PimDriver;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** A router that does only what a test tells it to. */
final class Puppet implements RouterUnderTest {
  final List<String> calls = new ArrayList<>();

  /** The length of the option in each Hello that it got. */
  final List<Integer> heard = new ArrayList<>();

  PimDriver.Ports ports;
  Address address;
  Roles roles = Roles.NONE;
  boolean drained;

  RouterUnderTest.Factory factory() {
    return (addresses, config, random, given) -> {
      ports = given;
      address = addresses.primary();
      return this;
    };
  }

  void set(Flow flow, FlowState state) {
    ports.forwarding().setFlow(flow, state);
    ports.forwarding().commit();
  }

  /** Returns a flow's packets from upstream and from the LAN, or nothing if it is left out. */
  List<Long> read(Flow flow) {
    List<Long> values = new ArrayList<>();
    ports
        .forwarding()
        .readCounters(
            new FlowCounters() {
              @Override
              public int size() {
                return 1;
              }

              @Override
              public Flow flow(int index) {
                return flow;
              }

              @Override
              public void set(int index, long fromUpstream, long fromLan) {
                values.addAll(List.of(fromUpstream, fromLan));
              }
            });
    return values;
  }

  void notice(Problem problem) {
    ports.events().accept(new PimEvent.Notice(problem, "", Optional.empty(), 0));
  }

  void register(boolean on) {
    ports.forwarding().setRegistering(on);
    ports.forwarding().commit();
  }

  /** Sends a Hello with only the private option, with a value of this length. */
  void sendHello(int length) {
    ByteBuffer hello = ByteBuffer.allocate(8 + length).putInt(0x20 << 24);
    hello.putShort((short) 65102).putShort((short) length);
    ports.packets().sendPim(address, hello.array(), hello.capacity());
  }

  @Override
  public void addFlows(List<Flow> flows, Address rp) {
    calls.add("add " + flows);
  }

  @Override
  public void treeReady(Flow flow, int preference, long metric) {
    calls.add("ready " + flow);
  }

  @Override
  public void treeLost(Flow flow) {
    calls.add("lost " + flow);
  }

  @Override
  public void dataArrived(Flow flow) {
    calls.add("data " + flow);
  }

  @Override
  public void setSending(Flow flow, boolean sending) {
    calls.add("sending " + sending);
  }

  @Override
  public void setUplink(boolean up) {
    calls.add("uplink " + up);
  }

  @Override
  public void start() {}

  @Override
  public void stop() {}

  @Override
  public void setDraining(boolean draining) {}

  @Override
  public boolean isDrained() {
    return drained;
  }

  @Override
  public void reconfigure(PimConfig config) {}

  @Override
  public Roles roles() {
    return roles;
  }

  @Override
  public Set<Address> neighbors() {
    return Set.of();
  }

  @Override
  public Disposition receivePim(Address from, Address to, byte[] bytes, int offset, int length) {
    heard.add(length - 8);
    return Disposition.DISCARDED;
  }
}
