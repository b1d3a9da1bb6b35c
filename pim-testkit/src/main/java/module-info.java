import org.jspecify.annotations.NullMarked;

/** For vendors' tests: conformance suites, and a LAN of routers in virtual time. */
@NullMarked
module io.pimdr.testkit {
  requires transitive io.pimdr.spi;
  requires com.google.common;

  exports io.pimdr.testkit;
  exports io.pimdr.testkit.conformance;
}
