/**
 * The SPI's ports on 64-bit Linux, through JNA: {@link io.pimdr.linux.ControlSockets} for packets,
 * {@link io.pimdr.linux.EventLoop} for timers, and {@link io.pimdr.linux.Relay} in place of an
 * ASIC. All of it runs on the event loop's thread.
 */
@NullMarked
package io.pimdr.linux;

import org.jspecify.annotations.NullMarked;
