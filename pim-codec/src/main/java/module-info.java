import org.jspecify.annotations.NullMarked;

/** What is on the wire: addresses, flows, Hello and its options, Assert and BFD packets. */
@NullMarked
@SuppressWarnings("module") // The modules named below are built after this one.
module io.pimdr.codec {
  requires transitive org.jspecify;
  requires com.google.common;

  exports io.pimdr.codec;
  exports io.pimdr.codec.internal to
      io.pimdr.election,
      io.pimdr.drlb,
      io.pimdr.bfd,
      io.pimdr.core;
}
