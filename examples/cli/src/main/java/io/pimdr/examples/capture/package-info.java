/**
 * Reads capture files. {@link io.pimdr.examples.capture.CaptureReader} turns a stream into frames,
 * and {@link io.pimdr.examples.capture.Dissector} finds the PIM or BFD packet in a frame.
 */
@NullMarked
package io.pimdr.examples.capture;

import org.jspecify.annotations.NullMarked;
