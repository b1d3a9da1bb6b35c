package io.pimdr.cli.capture;

import java.io.IOException;

/** The bytes are not a capture, or stop being one. The message gives the place and a mend. */
public final class CaptureException extends IOException {
  CaptureException(String message) {
    super(message);
  }
}
