package io.pimdr.testkit.cases;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Makes a failing case smaller, greedily. */
public final class Shrinker {
  private Shrinker() {}

  /** Returns a case that fails, none of whose smaller neighbours does. */
  public static <T> T shrink(T failing, Function<T, List<T>> smaller, Predicate<T> fails) {
    Optional<T> next = Optional.of(failing);
    T smallest = failing;
    while (next.isPresent()) {
      smallest = next.get();
      next = smaller.apply(smallest).stream().filter(fails).findFirst();
    }
    return smallest;
  }

  /** Runs a case. If it fails, fails with the smallest one that does. */
  public static <T> void check(T input, Function<T, List<T>> smaller, Consumer<T> trial) {
    Function<T, @Nullable Violation> outcome = each -> Violation.of(() -> trial.accept(each));
    if (outcome.apply(input) != null) {
      T smallest = shrink(input, smaller, each -> outcome.apply(each) != null);
      Violation violation = outcome.apply(smallest);
      throw new Violation(
          "given " + smallest + "\n" + describe(violation),
          violation == null ? null : violation.getCause(),
          null);
    }
  }

  public static String describe(@Nullable Violation violation) {
    return violation == null
        ? "it failed once, and passed when repeated"
        : String.valueOf(violation.getMessage());
  }

  /** Returns the list with one element left out, in every way, the last first. */
  public static <E> List<List<E>> withoutOne(List<E> list) {
    List<List<E>> shorter = new ArrayList<>();
    for (int i = list.size() - 1; i >= 0; i--) {
      List<E> copy = new ArrayList<>(list);
      copy.remove(i);
      shorter.add(copy);
    }
    return shorter;
  }
}
