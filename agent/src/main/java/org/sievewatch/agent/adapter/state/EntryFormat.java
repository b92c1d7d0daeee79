package org.sievewatch.agent.adapter.state;

import java.sql.ResultSet;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.ports.Backlog;
import org.sievewatch.engine.action.Reason;

/**
 * An entry as a row: steps, which change; facts, which last; and words, texts and the shared
 * decision, which leave with the history. The lists of codes are the stored format: add to their
 * ends only.
 */
final class EntryFormat {
  static final String SELECT =
      "SELECT e.id, run, pending, steps, facts, words, texts, (SELECT body FROM decision d WHERE d.id = e.decision) FROM entries e";

  static final List<Run.Kind> RUNS =
      List.of(Run.Kind.RUN, Run.Kind.APPLY, Run.Kind.SWEEP, Run.Kind.UNDO, Run.Kind.RETRY);
  static final List<Decision.Kind> DECISIONS =
      List.of(
          Decision.Kind.FILTERED,
          Decision.Kind.ERROR,
          Decision.Kind.LEFT_ALONE,
          Decision.Kind.UNDO,
          Decision.Kind.TIMER,
          Decision.Kind.LEARNED,
          Decision.Kind.SEEN);

  /** The two columns that hold a sender's text. */
  record Texts(byte[] words, byte[] rest) {}

  private EntryFormat() {}

  /** The bits of the column {@code pending} of which an entry in this backlog has one. */
  static int bits(Backlog which) {
    return switch (which) {
      case OPEN -> 1;
      case UNSETTLED -> 1 | bit(Entry.FollowUp.RECHECK);
      case WITH_MARKS -> 2;
      case WITH_PAYLOADS -> 4;
      case UNTOLD -> bit(Entry.FollowUp.TELL);
      case TO_RETRY -> bit(Entry.FollowUp.RETRY);
    };
  }

  static int bit(Entry.FollowUp followUp) {
    return switch (followUp) {
      case RECHECK -> 8;
      case TELL -> 16;
      case RETRY -> 32;
    };
  }

  static int pending(Entry entry) {
    int pending = 0;
    for (Backlog which : List.of(Backlog.OPEN, Backlog.WITH_MARKS, Backlog.WITH_PAYLOADS)) {
      pending |= which.holds(entry) ? bits(which) : 0;
    }
    for (Entry.FollowUp followUp : entry.followUps()) {
      pending |= bit(followUp);
    }
    return pending;
  }

  static byte[] steps(Entry entry) {
    return new BinaryOut().list(entry.steps(), new StepFormat(entry.message().ref())::write).end();
  }

  static byte[] facts(Entry entry) {
    MessageSnapshot message = entry.message();
    Decision decision = entry.decision();
    return StepFormat.writeRef(
            new BinaryOut()
                .code(entry.run().kind(), RUNS)
                .time(entry.at())
                .text(message.identity()),
            message.ref())
        .number(message.uidNext())
        .time(message.received())
        .texts(message.flags())
        .code(decision.kind(), DECISIONS)
        .texts(decision.duplicateOf())
        .number(decision.undoes())
        .end();
  }

  static Texts texts(Entry entry) {
    MessageSnapshot message = entry.message();
    BinaryOut out = new BinaryOut();
    byte[] words =
        new MessageTexts(message.subject(), message.from(), message.messageId()).write(out);
    out.list(
            entry.decision().reasons(),
            (list, reason) -> list.text(reason.matched()).text(reason.key()))
        .list(entry.decision().notes(), StepFormat::writeNote);
    return new Texts(words, out.end());
  }

  /** Reads a row of {@link #SELECT}. */
  static Entry read(ResultSet row) throws SQLException {
    long id = row.getLong(1);
    long run = row.getLong(2);
    int pending = row.getInt(3);
    byte[] steps = row.getBytes(4);
    byte[] facts = row.getBytes(5);
    byte[] words = row.getBytes(6);
    Texts texts = words == null ? null : new Texts(words, row.getBytes(7));
    byte[] shared = row.getBytes(8);
    try {
      return decode(
          id,
          run,
          pending,
          new BinaryIn(steps),
          new BinaryIn(facts),
          texts,
          shared == null ? SharedDecision.NONE : SharedDecision.read(shared));
    } catch (RuntimeException malformed) {
      throw new SQLDataException("entry " + id + " cannot be decoded", malformed);
    }
  }

  private static Entry decode(
      long id,
      long runId,
      int pending,
      BinaryIn steps,
      BinaryIn facts,
      @Nullable Texts texts,
      SharedDecision shared) {
    MessageTexts names = MessageTexts.NONE;
    List<Reason> reasons = new ArrayList<>();
    List<Note> notes = List.of();
    if (texts != null) {
      BinaryIn in = new BinaryIn(texts.rest());
      names = MessageTexts.read(in, texts.words());
      List<List<String>> matched = in.list(match -> List.of(match.text(), match.text()));
      for (Reason line : shared.lines()) {
        List<String> match = matched.get(reasons.size());
        reasons.add(
            new Reason(line.file(), line.line(), line.source(), match.get(0), match.get(1)));
      }
      notes = in.list(StepFormat::readNote);
    }
    Run run = new Run(runId, facts.code(RUNS));
    Instant at = facts.time();
    MessageSnapshot message =
        new MessageSnapshot(
            facts.text(),
            StepFormat.readRef(facts),
            facts.number(),
            facts.time(),
            facts.texts(),
            names.messageId(),
            names.from(),
            names.subject());
    Decision decision =
        new Decision(
            facts.code(DECISIONS),
            shared.actions(),
            List.copyOf(reasons),
            notes,
            facts.texts(),
            facts.number());
    Entry entry =
        new Entry(
            id,
            run,
            at,
            message,
            decision,
            steps.list(new StepFormat(message.ref())::read),
            Set.of());
    for (Entry.FollowUp followUp : Entry.FollowUp.values()) {
      entry = entry.with(followUp, (pending & bit(followUp)) != 0);
    }
    return entry;
  }
}
