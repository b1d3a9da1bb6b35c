/**
 * Reads capture files. {@link io.pimdr.cli.capture.CaptureReader} turns a stream into frames, and
 * {@link io.pimdr.cli.capture.Dissector} finds the PIM or BFD packet in a frame.
 */
@NullMarked
package io.pimdr.cli.capture;

import org.jspecify.annotations.NullMarked;
