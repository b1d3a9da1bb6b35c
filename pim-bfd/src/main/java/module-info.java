import org.jspecify.annotations.NullMarked;

/** Is a neighbour alive: multipoint and point-to-point BFD sessions. */
@NullMarked
module io.pimdr.bfd {
  requires transitive io.pimdr.codec;
  requires com.google.common;

  exports io.pimdr.bfd;
}
