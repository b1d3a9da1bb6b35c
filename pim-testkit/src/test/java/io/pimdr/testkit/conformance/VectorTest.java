package io.pimdr.testkit.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.Address;
import io.pimdr.codec.PackedAssert;
import io.pimdr.codec.PimCodec;
import io.pimdr.election.Roles;
import io.pimdr.testkit.Expectation;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The suites hold the library to the other kinds of vector. */
class VectorTest {
  @Test
  void ourCodecReadsEachAssertAsTheFiguresDrawIt() {
    List<Vector.AssertBytes> examples =
        Vector.generate(0, 50).stream()
            .map(Vector::example)
            .filter(Vector.AssertBytes.class::isInstance)
            .map(Vector.AssertBytes.class::cast)
            .toList();
    assertThat(examples).hasSize(200);
    for (Vector.AssertBytes example : examples) {
      byte[] bytes = HexFormat.of().parseHex(example.hex());
      Address sender = example.sender();
      assertThat(PimCodec.decode(sender, sender.family().allPimRouters(), bytes, 0, bytes.length))
          .isEqualTo(
              bytes[1] == 0 ? example.asserts().get(0) : new PackedAssert(example.asserts()));
    }
  }

  @Test
  void ourElectionFollowsTheDraftsExample() {
    for (Vector.Elected example : ElectionProperties.printed()) {
      Roles roles = new Library().elect(example.winner(), example.hellos());
      assertThat(example.role() == Expectation.Role.DR ? roles.dr() : roles.bdr())
          .contains(example.winner());
    }
  }
}
