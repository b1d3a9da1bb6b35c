import org.jspecify.annotations.NullMarked;

/** For vendors' tests with jqwik: generators, and the conformance suites as properties. */
@NullMarked
module io.pimdr.testkit.jqwik {
  requires transitive io.pimdr.testkit;
  requires transitive net.jqwik.api;

  exports io.pimdr.testkit.jqwik;

  provides net.jqwik.api.providers.ArbitraryProvider with
      io.pimdr.testkit.jqwik.PimArbitraryProvider;
}
