import org.jspecify.annotations.NullMarked;

/** The ports on Linux: sockets, timers, links and the kernel's multicast routing. */
@NullMarked
module io.pimdr.linux {
  requires transitive io.pimdr.spi;
  requires com.sun.jna;

  exports io.pimdr.linux;
}
