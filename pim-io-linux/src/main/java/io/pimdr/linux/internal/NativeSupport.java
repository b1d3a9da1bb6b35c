package io.pimdr.linux.internal;

import com.sun.jna.Native;
import io.pimdr.linux.LinuxException;

/** Loads JNA's own library, which it must first unpack into a folder. */
public final class NativeSupport {
  private NativeSupport() {}

  /** Call this before {@link Libc}, whose failure to load would say nothing useful. */
  public static void require() {
    try {
      Native.getLastError();
    } catch (LinkageError e) {
      throw new LinuxException(
          "cannot unpack and load JNA's native library; give the JVM -Djna.tmpdir=FOLDER, naming a"
              + " folder that is writable and not mounted noexec",
          e);
    }
  }
}
