package io.pimdr.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;

class AgendaTest {
  @Property(seed = "1", tries = 200)
  void runsInOrderOfTimeThenOfScheduling(
      @ForAll @Size(max = 200) List<@IntRange(max = 999) Integer> moves) {
    Agenda agenda = new Agenda();
    List<Integer> ran = new ArrayList<>();
    List<Agenda.Task> tasks =
        IntStream.range(0, 100).mapToObj(i -> Agenda.task(() -> ran.add(i))).toList();
    Map<Integer, Integer> pending = new LinkedHashMap<>();
    for (int move : moves) {
      int task = move / 10;
      int time = move % 10;
      pending.remove(task);
      if (time == 9) {
        agenda.cancel(tasks.get(task));
      } else {
        agenda.schedule(tasks.get(task), time);
        pending.put(task, time);
      }
    }
    agenda.runUntil(9, () -> {});
    assertThat(ran)
        .isEqualTo(pending.keySet().stream().sorted(Comparator.comparing(pending::get)).toList());
  }
}
