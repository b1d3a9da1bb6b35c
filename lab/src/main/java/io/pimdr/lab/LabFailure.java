package io.pimdr.lab;

/** Something in the lab did not happen as it should, and the case cannot go on. */
final class LabFailure extends RuntimeException {
  LabFailure(String message) {
    super(message);
  }

  LabFailure(String message, Throwable cause) {
    super(message + ": " + cause.getMessage(), cause);
  }
}
