package io.pimdr.cli.ctl;

/**
 * A router's answer.
 *
 * @param status for {@code ctl} to exit with
 * @param text for standard output, or with {@link #REFUSED} the reason
 */
public record Reply(int status, String text) {
  static final int REFUSED = 2;

  /** {@return a reply of success} */
  public static Reply ok(String text) {
    return new Reply(0, text);
  }
}
