package io.pimdr.codec.internal;

/** Refuses an input that is given while an engine is still handling the previous one. */
public final class CallGuard {
  private boolean entered;

  public void enter() {
    if (entered) {
      throw new IllegalStateException(
          "an engine was called from its own sink; queue the call until the current one returns");
    }
    entered = true;
  }

  /** Runs an input that is rare enough to afford a lambda. */
  public void run(Runnable input) {
    enter();
    try {
      input.run();
    } finally {
      exit();
    }
  }

  public void exit() {
    entered = false;
  }
}
