package io.pimdr.drlb;

import static io.pimdr.drlb.Hashed.listOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption.DrlbList;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GdrAssignmentTest {
  private static final DrlbList LIST =
      listOf("0.0.0.255", "0.0.0.0", "0.0.0.0", "192.0.2.2", "192.0.2.1");
  private static final Flow FLOW = Flow.anySource(Address.parse("239.0.0.1"));

  private record Constant(int id, int answer) implements HashAlgorithm {
    @Override
    public FlowHash bind(DrlbList list) {
      return (flow, rp) -> answer;
    }
  }

  private static GdrAssignment accept(HashAlgorithm algorithm) {
    DrlbConfig config =
        DrlbConfig.builder().algorithm(algorithm).groupMask(Address.ipv4(0)).build();
    return GdrAssignment.accept(config, OptionalInt.of(algorithm.id()), LIST).orElseThrow();
  }

  @Test
  void needsTheDrToAnnounceOurAlgorithm() {
    assertThat(GdrAssignment.accept(DrlbConfig.builder().build(), OptionalInt.of(1), LIST))
        .isEmpty();
    assertThat(GdrAssignment.accept(DrlbConfig.builder().build(), OptionalInt.empty(), LIST))
        .isEmpty();
  }

  @Test
  void usesTheDrsMasksNotOurs() {
    GdrAssignment assignment = accept(HashAlgorithm.modulo());
    assertThat(assignment.gdr(FLOW, null)).contains(Address.parse("192.0.2.1"));
    assertThat(assignment.lists(Address.parse("192.0.2.2"))).isTrue();
    assertThat(assignment.lists(Address.parse("192.0.2.3"))).isFalse();
  }

  @ParameterizedTest
  @CsvSource({"0, 0", "1, 1", "2, -1", "-1, -1", "-2, -1"})
  void anAnswerOutOfRangeLeavesTheFlowWithTheDr(int answer, int ordinal) {
    GdrAssignment assignment = accept(new Constant(9, answer));
    assertThat(assignment.ordinal(FLOW, null)).isEqualTo(ordinal);
    assertThat(assignment.gdr(FLOW, null).isEmpty()).isEqualTo(ordinal == FlowHash.NONE);
  }

  @Test
  void equalsByListAndAlgorithm() {
    assertThat(accept(HashAlgorithm.modulo()))
        .isEqualTo(
            GdrAssignment.accept(DrlbConfig.builder().build(), OptionalInt.of(0), LIST).get())
        .hasSameHashCodeAs(accept(HashAlgorithm.modulo()))
        .isNotEqualTo(accept(HashAlgorithm.rendezvous(1)))
        .isNotEqualTo(
            GdrAssignment.accept(
                    DrlbConfig.builder().build(), OptionalInt.of(0), Hashed.without(LIST, 0))
                .get());
  }

  @Test
  void refusesTheOtherFamily() {
    GdrAssignment assignment = accept(HashAlgorithm.modulo());
    assertThatIllegalArgumentException()
        .isThrownBy(() -> assignment.ordinal(Flow.anySource(Address.parse("ff0e::1")), null));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> assignment.ordinal(FLOW, Address.parse("::1")));
  }
}
