/**
 * The {@code lab} and {@code measure} commands: real {@code run} processes, FRR and BIRD on a LAN
 * of network namespaces, judged by what a receiver gets and by what tshark sees.
 */
@NullMarked
package io.pimdr.lab;

import org.jspecify.annotations.NullMarked;
