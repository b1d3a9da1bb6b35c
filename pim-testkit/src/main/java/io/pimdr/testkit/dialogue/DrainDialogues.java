package io.pimdr.testkit.dialogue;

import static io.pimdr.testkit.cases.Violation.require;
import static io.pimdr.testkit.dialogue.Dialogue.ruling;
import static io.pimdr.testkit.dialogue.Dialogue.specification;

import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption.GracefulHandoff;
import io.pimdr.testkit.cases.Drafts;
import io.pimdr.testkit.dialogue.Bench.Command;
import java.util.List;
import java.util.OptionalLong;

/** Graceful shutdown, as far as Hellos and roles show it. */
final class DrainDialogues {
  private static final String DRAFT = Drafts.DRAIN_DRAFT;

  static final List<Dialogue> ALL =
      List.of(
          specification(DRAFT + "3.2.1", "it succeeds a DR that drains", DrainDialogues::succeeds)
              .needing(Command.DR),
          specification(DRAFT + "3.1", "when drained it sends priority 0", DrainDialogues::drain)
              .needing(Command.DRAIN, Command.RESUME),
          ruling("W5", "when drained it sends option 65100", DrainDialogues::option)
              .needing(Command.DRAIN, Command.RESUME));

  private DrainDialogues() {}

  private static void succeeds(Tester t) {
    Tester.assume(t.priority() > 0, "its priority is 0");
    Peer dr = t.betterPeer().hello();
    t.expectDr(dr.address);
    dr.priority(0).with(GracefulHandoff.DEFAULT).hello();
    t.expectDr(t.router);
  }

  private static Hello drain(Tester t) {
    Tester.assume(t.priority() > 0, "its priority is 0 already");
    t.peer().priority(1).hello();
    t.drain();
    return t.expectHello(
        "Hello with priority 0",
        t.nextHello().plus(t.bench.answerTime()).plusSeconds(5),
        hello -> hello.drPriority().equals(OptionalLong.of(0)));
  }

  private static void option(Tester t) {
    Hello hello = drain(t);
    require(hello.has(GracefulHandoff.DEFAULT), "it sent %s", hello);
  }
}
