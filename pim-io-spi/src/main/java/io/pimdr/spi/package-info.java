/**
 * The vendor's side. Implement {@link io.pimdr.spi.PacketPort}, {@link io.pimdr.spi.TimerPort} and
 * {@link io.pimdr.spi.ForwardingPort}, and hand them to a {@link io.pimdr.spi.PimDriver}.
 *
 * <p>Everything runs on the host's event loop. No port method may block, and none may call back
 * into the driver, but for {@code PacketPort.poll}. pim-testkit has a contract suite for each port.
 */
@NullMarked
package io.pimdr.spi;

import org.jspecify.annotations.NullMarked;
