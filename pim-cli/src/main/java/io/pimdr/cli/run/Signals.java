package io.pimdr.cli.run;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;

/**
 * Catches signals. A shutdown hook would not do, as it never hears of a second SIGTERM. The JDK
 * keeps {@code sun.misc.Signal} for this (JEP 260), but naming it draws a compiler warning that
 * cannot be suppressed, hence the reflection.
 */
final class Signals {
  private Signals() {}

  /** Runs {@code action}, on a thread of its own, each time a signal such as "TERM" arrives. */
  static void handle(String name, Runnable action) {
    try {
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handler = Class.forName("sun.misc.SignalHandler");
      MethodHandle run =
          MethodHandles.publicLookup()
              .findVirtual(Runnable.class, "run", MethodType.methodType(void.class))
              .bindTo(action);
      signal
          .getMethod("handle", signal, handler)
          .invoke(
              null,
              signal.getConstructor(String.class).newInstance(name),
              MethodHandleProxies.asInterfaceInstance(
                  handler, MethodHandles.dropArguments(run, 0, signal)));
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("this JVM cannot catch SIG" + name, e);
    }
  }
}
