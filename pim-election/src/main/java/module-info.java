import org.jspecify.annotations.NullMarked;

/** Who is DR and BDR on a LAN. */
@NullMarked
module io.pimdr.election {
  requires transitive io.pimdr.codec;
  requires com.google.common;

  exports io.pimdr.election;
}
