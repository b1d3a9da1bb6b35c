package io.pimdr.cli.run;

import io.pimdr.linux.ControlSockets;
import io.pimdr.linux.EventLoop;
import io.pimdr.linux.LinkMonitor;
import io.pimdr.spi.PimRouter;

/** What all the interfaces of a process share. */
record Machine(
    EventLoop loop, LinkMonitor links, ControlSockets sockets, Planes planes, PimRouter router) {}
