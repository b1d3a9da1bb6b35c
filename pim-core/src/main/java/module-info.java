import org.jspecify.annotations.NullMarked;

/** The pure core: DR redundancy for one interface and address family. */
@NullMarked
module io.pimdr.core {
  requires transitive io.pimdr.codec;
  requires transitive io.pimdr.election;
  requires transitive io.pimdr.drlb;
  requires transitive io.pimdr.bfd;
  requires com.google.common;

  exports io.pimdr.core;
}
