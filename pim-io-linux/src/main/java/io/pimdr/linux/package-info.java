/**
 * The SPI's ports on 64-bit Linux, through JNA: {@link io.pimdr.linux.EventLoop} for timers, {@link
 * io.pimdr.linux.ControlSockets} for packets, and {@link io.pimdr.linux.MulticastRouting} for
 * forwarding. They follow the interfaces through a {@link io.pimdr.linux.LinkMonitor}.
 *
 * <p>All of it runs on the event loop's thread, and in that thread's network namespace.
 */
@NullMarked
package io.pimdr.linux;

import org.jspecify.annotations.NullMarked;
