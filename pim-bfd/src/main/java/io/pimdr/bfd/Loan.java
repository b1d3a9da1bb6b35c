package io.pimdr.bfd;

/**
 * Moves one session to the {@link BfdFastPath} and back. While it is lent, all of its state stands
 * still but for the times of its last packets, which are in its rows there.
 */
final class Loan {
  private final BfdFastPath fastPath;
  private final int link;
  private final SessionTable table;
  private final Session session;

  // These two belong to the rows' tables.
  int receiverRow = SteadyReceivers.NONE;
  int senderRow = SteadySenders.NONE;

  Loan(BfdFastPath fastPath, int link, SessionTable table, Session session) {
    this.fastPath = fastPath;
    this.link = link;
    this.table = table;
    this.session = session;
  }

  void begin() {
    BfdSession description = session.description;
    if (session instanceof Receiver receiver) {
      Remote remote = receiver.remote();
      fastPath.receivers.add(
          this, link, description.peer(), remote.packet, remote.heardAt, receiver.detectionTime());
    }
    if (session instanceof Sender sender) {
      sender.write(0);
      sender.givenUp.stop();
      fastPath.senders.add(
          this,
          link,
          description,
          session.context.packet,
          sender.txInterval(),
          sender.periodStart(),
          sender.periodEnd());
    }
  }

  /** Brings the session up to date, and returns whether it was lent. */
  boolean end() {
    boolean lent = receiverRow != SteadyReceivers.NONE || senderRow != SteadySenders.NONE;
    session.context.fastReceived += received();
    session.context.fastSent += sent();
    if (receiverRow != SteadyReceivers.NONE) {
      ((Receiver) session).remote().heardAt = fastPath.receivers.heardAt(receiverRow);
      fastPath.receivers.remove(receiverRow);
    }
    if (senderRow != SteadySenders.NONE) {
      ((Sender) session).sentPeriodic(fastPath.senders.sentAt(senderRow));
      fastPath.senders.remove(senderRow);
    }
    return lent;
  }

  /** The fast path has met something that only the engine can deal with. */
  void giveBack(long now) {
    table.recall(now, session);
    fastPath.links.wake(link);
  }

  long received() {
    return receiverRow == SteadyReceivers.NONE ? 0 : fastPath.receivers.count(receiverRow);
  }

  long sent() {
    return senderRow == SteadySenders.NONE ? 0 : fastPath.senders.count(senderRow);
  }
}
