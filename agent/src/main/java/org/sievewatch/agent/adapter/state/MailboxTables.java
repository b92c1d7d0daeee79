package org.sievewatch.agent.adapter.state;

import java.sql.SQLException;
import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.model.MailboxHealth;
import org.sievewatch.agent.model.Problem;

/** An account's cursors, and the health of its mailboxes. The names here are the stored format. */
record MailboxTables(long account) {
  Optional<Cursor> cursor(Sql sql, String mailbox) throws SQLException {
    return get(sql, "mailbox_cursor", mailbox, MailboxTables::readCursor);
  }

  List<Cursor> cursors(Sql sql, String prefix) throws SQLException {
    byte[] start = RowKeys.name(prefix);
    return sql.list(
        "SELECT facts FROM mailbox_cursor WHERE account = ? AND name >= ? AND name < ?",
        row -> JsonIn.decode(row.getString(1), MailboxTables::readCursor),
        account,
        start,
        RowKeys.above(start));
  }

  void dropCursors(Sql sql, Collection<String> names) throws SQLException {
    sql.batch(
        "DELETE FROM mailbox_cursor WHERE account = ? AND name = ?",
        names.stream().map(name -> new Object[] {account, RowKeys.name(name)}).toList());
  }

  void store(Sql sql, Cursor cursor) throws SQLException {
    Cursor.Epoch epoch = cursor.epoch();
    JsonOut facts =
        new JsonOut()
            .text("mailbox", cursor.mailbox())
            .number("validity", epoch.uidValidity())
            .time("began", epoch.began())
            .number("oldBelow", epoch.oldBelow())
            .text("backlog", epoch.oldMail().name())
            .time("notBefore", epoch.notBefore())
            .number("lastUid", cursor.lastUid())
            .number("uidNext", cursor.uidNext())
            .time("checked", cursor.checked())
            .objects(
                "deferred",
                cursor.deferred().entrySet(),
                (out, uid) -> out.number("uid", uid.getKey()).time("since", uid.getValue()));
    put(sql, "mailbox_cursor", cursor.mailbox(), facts);
  }

  List<MailboxHealth> health(Sql sql) throws SQLException {
    return sql.list(
        "SELECT facts FROM mailbox_health WHERE account = ? ORDER BY name",
        row -> JsonIn.decode(row.getString(1), MailboxTables::readHealth),
        account);
  }

  void passed(Sql sql, String mailbox, Instant at, boolean good, @Nullable Problem error)
      throws SQLException {
    MailboxHealth before =
        get(sql, "mailbox_health", mailbox, MailboxTables::readHealth)
            .orElse(new MailboxHealth(mailbox, null, false, null, null));
    JsonOut facts =
        new JsonOut()
            .text("mailbox", mailbox)
            .time("lastGood", good ? at : before.lastGood())
            .flag("failing", !good)
            .time("lastErrorAt", error == null ? before.lastErrorAt() : at);
    Problem last = error == null ? before.lastError() : error;
    if (last != null) {
      facts
          .text("lastError", last.text())
          .text("severity", last.severity().name())
          .text("kind", last.kind().name())
          .text("cause", last.cause());
    }
    put(sql, "mailbox_health", mailbox, facts);
  }

  private <T> Optional<T> get(Sql sql, String table, String mailbox, Function<JsonIn, T> decoder)
      throws SQLException {
    return sql.first(
        "SELECT facts FROM " + table + " WHERE account = ? AND name = ?",
        row -> JsonIn.decode(row.getString(1), decoder),
        account,
        RowKeys.name(mailbox));
  }

  private void put(Sql sql, String table, String mailbox, JsonOut facts) throws SQLException {
    sql.update(
        "INSERT INTO "
            + table
            + " VALUES (?, ?, ?) ON CONFLICT (account, name) DO UPDATE SET facts = excluded.facts",
        account,
        RowKeys.name(mailbox),
        facts.end());
  }

  private static Cursor readCursor(JsonIn in) {
    Map<Long, Instant> deferred = new TreeMap<>();
    for (JsonIn uid : in.objects("deferred", item -> item)) {
      deferred.put(uid.number("uid"), uid.time("since"));
    }
    return new Cursor(
        in.text("mailbox"),
        new Cursor.Epoch(
            in.number("validity"),
            in.time("began"),
            in.number("oldBelow"),
            Cursor.OldMail.valueOf(in.text("backlog")),
            in.time("notBefore")),
        in.number("lastUid"),
        in.number("uidNext"),
        in.time("checked"),
        Collections.unmodifiableMap(deferred));
  }

  private static MailboxHealth readHealth(JsonIn in) {
    return new MailboxHealth(
        in.text("mailbox"),
        in.timeIfAny("lastGood"),
        in.flag("failing"),
        in.timeIfAny("lastErrorAt"),
        in.timeIfAny("lastErrorAt") == null ? null : readProblem(in));
  }

  /** Format 1 has only the text. */
  private static Problem readProblem(JsonIn in) {
    return in.text("kind").isEmpty()
        ? new Problem(Problem.Severity.FAILED, "", in.text("lastError"))
        : new Problem(
            Problem.Severity.valueOf(in.text("severity")),
            Problem.Kind.valueOf(in.text("kind")),
            in.text("cause"),
            in.text("lastError"));
  }
}
