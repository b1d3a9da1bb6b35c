package io.pimdr.cli;

/**
 * A mistake in what the user gave us. The message is printed as one line and the command exits with
 * status 2, so it should name the file, the place, the cause and the likely mend.
 */
public final class BadInputException extends RuntimeException {
  /** Creates the exception from the line to print. */
  public BadInputException(String message) {
    super(message);
  }

  /** Creates the exception from the line to print, and a cause that is not printed. */
  public BadInputException(String message, Throwable cause) {
    super(message, cause);
  }
}
