import org.jspecify.annotations.NullMarked;

/** For vendors' tests: a LAN of real routers in virtual time. */
@NullMarked
module io.pimdr.testkit {
  requires transitive io.pimdr.spi;
  requires com.google.common;

  exports io.pimdr.testkit;
}
