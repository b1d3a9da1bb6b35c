import org.jspecify.annotations.NullMarked;

/**
 * The three ports that a vendor implements, and the router and driver that bind the core to them.
 */
@NullMarked
module io.pimdr.spi {
  requires transitive io.pimdr.core;
  requires com.google.common;

  exports io.pimdr.spi;
}
