package org.sievewatch.agent.adapter.state;

import java.sql.ResultSet;
import java.sql.SQLException;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.model.Run;
import org.sievewatch.engine.action.Reason;

/**
 * An entry as three JSON objects: steps, which change; facts, which last; and texts, which leave
 * with the history. The names here, and those of the enums' constants, are the stored format.
 */
final class EntryFormat {
  static final String COLUMNS = "id, run, steps, facts, texts";

  private EntryFormat() {}

  static String steps(Entry entry) {
    return new JsonOut()
        .objects("steps", entry.steps(), StepFormat::write)
        .flag("recheck", entry.recheck())
        .end();
  }

  static String facts(Entry entry) {
    MessageSnapshot message = entry.message();
    Decision decision = entry.decision();
    return new JsonOut()
        .text("run", entry.run().kind().name())
        .time("at", entry.at())
        .text("identity", message.identity())
        .object("spot", message.ref(), StepFormat::writeRef)
        .number("uidNext", message.uidNext())
        .time("received", message.received())
        .texts("flags", message.flags())
        .text("decision", decision.kind().name())
        .texts("duplicateOf", decision.duplicateOf())
        .number("undoes", decision.undoes())
        .end();
  }

  static String texts(Entry entry) {
    MessageSnapshot message = entry.message();
    Decision decision = entry.decision();
    return new JsonOut()
        .text("messageId", message.messageId())
        .text("from", message.from())
        .text("subject", message.subject())
        .texts("actions", decision.actions())
        .objects("reasons", decision.reasons(), EntryFormat::writeReason)
        .texts("notes", decision.notes())
        .end();
  }

  static byte[] words(MessageSnapshot message) {
    return RowKeys.folded(message.subject() + '\n' + message.from() + '\n' + message.messageId());
  }

  /** Reads {@link #COLUMNS}. */
  static Entry read(ResultSet row) throws SQLException {
    long id = row.getLong(1);
    long run = row.getLong(2);
    JsonIn steps = JsonIn.decode(row.getString(3), in -> in);
    JsonIn texts = JsonIn.decode(row.getString(5), in -> in);
    return JsonIn.decode(
        row.getString(4),
        facts ->
            new Entry(
                id,
                new Run(run, Run.Kind.valueOf(facts.text("run"))),
                facts.time("at"),
                readSnapshot(facts, texts),
                readDecision(facts, texts),
                steps.objects("steps", StepFormat::read),
                steps.flag("recheck")));
  }

  private static MessageSnapshot readSnapshot(JsonIn facts, JsonIn texts) {
    return new MessageSnapshot(
        facts.text("identity"),
        StepFormat.readRef(facts.object("spot")),
        facts.number("uidNext"),
        facts.time("received"),
        facts.texts("flags"),
        texts.text("messageId"),
        texts.text("from"),
        texts.text("subject"));
  }

  private static Decision readDecision(JsonIn facts, JsonIn texts) {
    return new Decision(
        Decision.Kind.valueOf(facts.text("decision")),
        texts.texts("actions"),
        texts.objects("reasons", EntryFormat::readReason),
        texts.texts("notes"),
        facts.texts("duplicateOf"),
        facts.number("undoes"));
  }

  private static void writeReason(JsonOut out, Reason reason) {
    out.text("file", reason.file())
        .number("line", reason.line())
        .text("source", reason.source())
        .text("matched", reason.matched());
  }

  private static Reason readReason(JsonIn in) {
    return new Reason(
        in.text("file"), (int) in.number("line"), in.text("source"), in.text("matched"));
  }
}
