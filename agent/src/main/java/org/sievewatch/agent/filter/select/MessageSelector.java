package org.sievewatch.agent.filter.select;

import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.plan.MessageHistory;
import org.sievewatch.agent.filter.session.MailboxReader;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.engine.action.Outcome;
import org.sievewatch.engine.runtime.Program;

/**
 * Which messages a pass takes, and on what terms. It outlives a lost connection, so the pass goes
 * on where it was.
 */
public interface MessageSelector {
  /**
   * The mailbox, opened, and the UIDs to go through, ascending. {@code fetched} has their headers
   * if those came along.
   */
  record Start(MailboxReader mailbox, List<Long> uids, @Nullable List<FetchedMessage> fetched) {
    /** The same but for these UIDs, with no headers yet. */
    public Start without(Set<Long> leftOut) {
      return new Start(mailbox, uids.stream().filter(uid -> !leftOut.contains(uid)).toList(), null);
    }
  }

  /** What becomes of a message. */
  sealed interface Treatment {
    Treatment SKIP = new Skip();
    Treatment NEW = new Run(true, false);
    Treatment OLD = new Run(false, false);
    Treatment AGAIN = new Run(false, true);

    /** It is passed over in silence. */
    record Skip() implements Treatment {}

    /** It is passed over, and the log says why. */
    record Leave(Note why) implements Treatment {}

    /**
     * The script runs on it.
     *
     * @param ownMarks whether it sees only the marks of this run
     * @param event set if a trigger's script runs in place of the pass's
     */
    record Run(boolean sends, boolean ownMarks, @Nullable Event event) implements Treatment {
      public Run(boolean sends, boolean ownMarks) {
        this(sends, ownMarks, null);
      }
    }

    /**
     * Someone else has put a message into a trigger's folder.
     *
     * @param known whether it has been seen anywhere else
     * @param from where it was last known to be, as a script would name that; else empty
     */
    record Event(Program script, boolean known, String from) {}
  }

  /** Opens the mailbox, for reading these header fields or with null all. */
  Start start(@Nullable Set<String> fields);

  /** Whether a message's history may pick another script than the pass's. */
  default boolean picksScripts() {
    return false;
  }

  /** Whether {@code pipe} runs for old mail too. */
  default boolean pipesOldMail() {
    return false;
  }

  /** Whether its mail can wait for another day, so that it stops short of a provider's limit. */
  default boolean keepsToDailyLimits() {
    return false;
  }

  /** Hears that such a limit ends the pass, and returns what the user is told. */
  default Failure stoppedByLimit(String why) {
    return new Failure(Problem.Severity.DEFERRED, "daily limit", "stopped: " + why + ".", null);
  }

  /** Whether what the journal knows of a message counts. */
  default boolean remembers() {
    return true;
  }

  /** Whether it runs the script on mail that other runs work on too. */
  default boolean takesKnownMail() {
    return false;
  }

  /** Whether this pass settles what a script error or a refusal has left of this message. */
  default boolean endsRetry(Candidate candidate) {
    return false;
  }

  /** UIDs that were recorded before this time mean nothing now. */
  default Instant numberedSince() {
    return Instant.EPOCH;
  }

  Treatment treatment(FetchedMessage fetched, MessageHistory history);

  /**
   * Whether the script's decision is carried out. If not, the message is passed over in silence.
   */
  default boolean accepts(Outcome outcome) {
    return true;
  }

  /** Whether a decision to leave a message as it is belongs in the history. */
  boolean recordsInaction(MessageHistory history);

  /**
   * Hears that a batch is decided but for {@code unread}, which exist and could not be read.
   *
   * @return the cursor to store with it, if the scope has one
   */
  @Nullable Cursor advance(List<Long> batch, Set<Long> unread);

  /** Those of {@code unread} that are not to be tried any longer. */
  default Set<Long> toGiveUp(Set<Long> unread) {
    return Set.of();
  }
}
