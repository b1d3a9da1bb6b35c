import org.jspecify.annotations.NullMarked;

/** Which router owns a flow: DR load balancing (RFC 8775). */
@NullMarked
module io.pimdr.drlb {
  requires transitive io.pimdr.codec;
  requires com.google.common;

  exports io.pimdr.drlb;
}
