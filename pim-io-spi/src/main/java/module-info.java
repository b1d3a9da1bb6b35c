import org.jspecify.annotations.NullMarked;

/** The three ports that a vendor implements, and the driver that binds the core to them. */
@NullMarked
module io.pimdr.spi {
  requires transitive io.pimdr.core;

  exports io.pimdr.spi;
}
