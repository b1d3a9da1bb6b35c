package io.pimdr.cli.capture;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A capture file format. */
interface Format {
  /** Returns the next frame, or null at the end; throws EOFException inside a record. */
  @Nullable Frame next() throws IOException;
}
