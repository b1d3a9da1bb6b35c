package io.pimdr.testkit.conformance;

import io.pimdr.testkit.RouterUnderTest;
import io.pimdr.testkit.cases.Dice;
import io.pimdr.testkit.dialogue.Dialogue;
import java.util.function.Consumer;

/** Turns stories and dialogues into properties of one implementation. */
record RouterSuite(Suite suite, RouterUnderTest.Factory factory) {
  void specification(String source, String statement, Consumer<Story> plot) {
    suite.specification(source, statement, dice -> tell(plot, dice));
  }

  void ruling(String name, String statement, Consumer<Story> plot) {
    suite.ruling(name, statement, dice -> tell(plot, dice));
  }

  void promise(Promise promise, String statement, Consumer<Story> plot) {
    suite.promise(promise, statement, dice -> tell(plot, dice));
  }

  void dialogue(Dialogue dialogue) {
    suite.add(
        dialogue.basis(),
        dialogue.source(),
        dialogue.statement(),
        dice -> VirtualBench.check(dialogue, dice, factory));
  }

  private void tell(Consumer<Story> plot, Dice dice) {
    Story story = new Story(dice);
    plot.accept(story);
    story.history().check(factory);
  }
}
