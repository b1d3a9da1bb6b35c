package io.pimdr.linux;

import io.pimdr.codec.Flow;
import io.pimdr.linux.internal.IpPacket;

/** What the relay needs of an interface: multicast data in and out, and upstream, joins. */
interface DataLink extends AutoCloseable {
  /** Stands for an interface that is not there. */
  DataLink NONE =
      new DataLink() {
        @Override
        public int receive(IpPacket packet) {
          return -1;
        }

        @Override
        public boolean send(IpPacket packet) {
          return false;
        }

        @Override
        public void setJoined(Flow flow, boolean joined) {}

        @Override
        public void close() {}
      };

  /** Reads a packet, and returns 1, or 0 if it is damaged, or -1 if none is queued. */
  int receive(IpPacket packet);

  /** Returns whether the packet went. */
  boolean send(IpPacket packet);

  /** Asks for a flow, or stops asking. Repeating either is harmless. */
  void setJoined(Flow flow, boolean joined);

  @Override
  void close();
}
