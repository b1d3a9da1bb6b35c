package io.pimdr.codec.internal;

/** Refuses an input that is given while an engine is still handling the previous one. */
public final class CallGuard {
  private boolean entered;

  public void enter() {
    if (entered) {
      throw new IllegalStateException(
          "an engine was called from its own sink, or from a second thread, during another input;"
              + " queue the call on its event loop");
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
