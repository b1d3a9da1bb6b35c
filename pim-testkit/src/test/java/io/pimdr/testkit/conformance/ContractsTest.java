package io.pimdr.testkit.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.testkit.conformance.MemoryRig.Fault;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ContractsTest {
  @TestFactory
  Stream<DynamicTest> soundAdaptersPass() {
    return ConformanceTest.tests(MemoryRig.suites(Fault.NONE));
  }

  @ParameterizedTest
  @EnumSource(names = "NONE", mode = EnumSource.Mode.EXCLUDE)
  void eachFaultIsCaught(Fault fault) {
    assertThat(Failures.of(MemoryRig.suites(fault), fault.property)).hasMessageContaining("Port.");
  }

  @Test
  void failureIsShrunkToTheCallThatMatters() {
    assertThat(Failures.of(MemoryRig.suites(Fault.STANDBY_FORWARDS), "last state").getMessage())
        .containsPattern("given \\[\\S+ STANDBY( commit)?]\n\\S+ expected STANDBY, found FORWARD");
  }
}
