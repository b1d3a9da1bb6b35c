import org.jspecify.annotations.NullMarked;

/** Who is DR and BDR on a LAN. */
@NullMarked
@SuppressWarnings("module") // pim-core is built after this module.
module io.pimdr.election {
  requires transitive io.pimdr.codec;
  requires com.google.common;

  exports io.pimdr.election;
  exports io.pimdr.election.internal to
      io.pimdr.core;
}
