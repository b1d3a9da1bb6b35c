/**
 * The vendor's side. Implement {@link io.pimdr.spi.PacketPort}, {@link io.pimdr.spi.TimerPort} and
 * {@link io.pimdr.spi.ForwardingPort}, and hand them to a {@link io.pimdr.spi.PimRouter} for all
 * interfaces, or to a {@link io.pimdr.spi.PimDriver} for one.
 *
 * <p>Ports are called on one thread, and no port method may block. None may call back into a
 * driver, but for {@code PacketPort.poll}; a router queues such calls. pim-testkit has a contract
 * suite for each port.
 */
@NullMarked
package io.pimdr.spi;

import org.jspecify.annotations.NullMarked;
