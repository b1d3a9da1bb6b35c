package io.pimdr.testkit.jqwik;

import static java.util.Objects.requireNonNull;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Assert;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.BfdControlPacket;
import io.pimdr.codec.Flow;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.PackedAssert;
import io.pimdr.drlb.CandidateList;
import io.pimdr.election.Advertisement;
import io.pimdr.testkit.Scenario;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.providers.ArbitraryProvider;
import net.jqwik.api.providers.TypeUsage;

/** Gives {@link PimArbitraries} to {@code @ForAll}. jqwik finds it as a service. */
public final class PimArbitraryProvider implements ArbitraryProvider {
  private final Map<Class<?>, Function<AddressFamily, Arbitrary<?>>> generators = new HashMap<>();

  /** For jqwik to call. */
  public PimArbitraryProvider() {
    generators.put(Address.class, PimArbitraries::addresses);
    generators.put(Flow.class, PimArbitraries::flows);
    generators.put(HelloOption.class, PimArbitraries::options);
    generators.put(Hello.class, PimArbitraries::hellos);
    generators.put(CandidateList.class, PimArbitraries::candidateLists);
    generators.put(Advertisement.class, PimArbitraries::advertisements);
    generators.put(AssertMetric.class, family -> PimArbitraries.assertMetrics());
    generators.put(Assert.class, PimArbitraries::asserts);
    generators.put(PackedAssert.class, PimArbitraries::packedAsserts);
    generators.put(BfdControlPacket.class, family -> PimArbitraries.bfdPackets());
    generators.put(Scenario.class, PimArbitraries::histories);
    for (Class<?> kind : HelloOption.class.getPermittedSubclasses()) {
      generators.put(kind, family -> requireNonNull(Options.of(family).get(kind)));
    }
  }

  @Override
  public boolean canProvideFor(TypeUsage type) {
    return generators.containsKey(type.getRawType());
  }

  @Override
  public Set<Arbitrary<?>> provideFor(TypeUsage type, SubtypeProvider subtypes) {
    Function<AddressFamily, Arbitrary<?>> generator =
        requireNonNull(generators.get(type.getRawType()));
    List<AddressFamily> families =
        type.findAnnotation(Family.class)
            .map(only -> List.of(only.value()))
            .orElse(List.of(AddressFamily.values()));
    return Set.of(
        Arbitraries.oneOf(families.stream().map(f -> generator.apply(f).asGeneric()).toList()));
  }
}
