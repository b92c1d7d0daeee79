package org.sievewatch.agent.adapter.state;

import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Incoming;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.ports.Backlog;

/** Writes an account's entries, and prunes them. */
record EntryTable(long account) {

  private static final int PRUNED_AT_ONCE = 2000;

  List<Entry> insert(Sql sql, List<Entry> entries) throws SQLException {
    if (entries.isEmpty()) {
      return List.of();
    }
    Iterator<Long> ids = sql.nextIds("entry_ids", entries.size()).iterator();
    List<Entry> stored = new ArrayList<>(entries.size());
    for (Entry planned : entries) {
      stored.add(planned.withId(ids.next()));
    }
    Map<Boolean, List<Entry>> onlySeen =
        stored.stream()
            .collect(
                Collectors.partitioningBy(entry -> entry.decision().kind() == Decision.Kind.SEEN));
    store(sql, onlySeen.getOrDefault(false, List.of()), 0);
    store(sql, onlySeen.getOrDefault(true, List.of()), 2);
    index(sql, stored);
    TimerTable.planned(sql, account, stored);
    return stored;
  }

  /** Stores entries that have their ids, at a stage as {@link Schema} describes it. */
  void store(Sql sql, List<Entry> entries, int stage) throws SQLException {
    Iterator<Long> decisions = storeDecisions(sql, stage == 0 ? entries : List.of()).iterator();
    List<Object[]> rows = new ArrayList<>(entries.size());
    for (Entry entry : entries) {
      EntryFormat.Texts texts = stage == 0 ? EntryFormat.texts(entry) : null;
      rows.add(
          new Object[] {
            entry.id(),
            account,
            RowKeys.lookup(account, entry.message().identity()),
            entry.run().id(),
            RowKeys.millis(entry.at()),
            stage,
            EntryFormat.pending(entry),
            texts == null ? null : decisions.next(),
            texts == null ? null : texts.words(),
            EntryFormat.steps(entry),
            EntryFormat.facts(entry),
            texts == null ? null : texts.rest()
          });
    }
    sql.batch("INSERT INTO entries VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", rows);
  }

  /** Returns the id of each entry's shared decision. */
  private List<Long> storeDecisions(Sql sql, List<Entry> entries) throws SQLException {
    long used = entries.stream().mapToLong(entry -> RowKeys.millis(entry.at())).max().orElse(0);
    List<Object[]> rows = new ArrayList<>();
    Map<SharedDecision, Long> distinct = new HashMap<>();
    List<Long> ids = new ArrayList<>(entries.size());
    for (Entry entry : entries) {
      ids.add(
          distinct.computeIfAbsent(
              SharedDecision.of(entry),
              shared -> {
                byte[] body = shared.body();
                long id = RowKeys.contentId(account, body);
                rows.add(new Object[] {id, account, used, shared.keys(), body});
                return id;
              }));
    }
    sql.batch(
        "INSERT INTO decision VALUES (?, ?, ?, ?, ?) ON CONFLICT (id) DO UPDATE SET used = excluded.used WHERE excluded.used > decision.used",
        rows);
    return ids;
  }

  void update(Sql sql, List<Entry> entries) throws SQLException {
    List<Object[]> rows = new ArrayList<>(entries.size());
    for (Entry entry : entries) {
      rows.add(
          new Object[] {EntryFormat.pending(entry), EntryFormat.steps(entry), entry.id(), account});
    }
    sql.batch("UPDATE entries SET pending = ?, steps = ? WHERE id = ? AND account + 0 = ?", rows);
    index(sql, entries);
    TimerTable.recorded(sql, entries);
  }

  void followedUp(Sql sql, Entry.FollowUp followUp, Collection<Long> ids) throws SQLException {
    sql.batch(
        "UPDATE entries SET pending = pending & "
            + ~EntryFormat.bit(followUp)
            + " WHERE id = ? AND account + 0 = ?",
        ids.stream().map(id -> new Object[] {id, account}).toList());
  }

  /**
   * Some of the entries that are due to leave the history or to be forgotten.
   *
   * @param forget entries from before this are no longer needed to recognise a message
   */
  List<Entry> due(Sql sql, Instant history, Instant forget) throws SQLException {
    return sql.list(
        EntryFormat.SELECT
            + " WHERE account = ? AND stage < 2 AND at < ? AND pending IN (0, "
            + EntryFormat.bits(Backlog.TO_RETRY)
            + ") AND (stage + 0 = 0 OR at < ?) AND NOT EXISTS (SELECT 1 FROM timer WHERE entry = e.id) ORDER BY at LIMIT "
            + PRUNED_AT_ONCE,
        EntryFormat::read,
        account,
        RowKeys.millis(history),
        RowKeys.millis(forget));
  }

  int retire(Sql sql, List<Entry> due, Instant history, Instant forget) throws SQLException {
    List<Object[]> kept = new ArrayList<>();
    List<Object[]> dropped = new ArrayList<>();
    for (Entry entry : due) {
      if (entry.lasting() || RowKeys.millis(entry.at()) >= RowKeys.millis(forget)) {
        kept.add(new Object[] {entry.lasting() ? 2 : 1, entry.id()});
      } else {
        dropped.add(new Object[] {entry.id()});
      }
    }
    sql.batch(
        "UPDATE entries SET stage = ?, pending = 0, decision = NULL, words = NULL, texts = NULL WHERE id = ?",
        kept);
    sql.batch("DELETE FROM entries WHERE id = ?", dropped);
    // An open entry stays in the history for longer, and so does its decision.
    sql.update(
        "DELETE FROM decision WHERE account = ? AND used < ? AND id NOT IN (SELECT decision FROM entries WHERE account = ? AND stage < 2 AND at < ? AND decision IS NOT NULL)",
        account,
        RowKeys.millis(history),
        account,
        RowKeys.millis(history));
    return sql.update(
        "DELETE FROM changing_run WHERE account = ? AND at < ?", account, RowKeys.millis(history));
  }

  private void index(Sql sql, List<Entry> entries) throws SQLException {
    List<Object[]> aliases = new ArrayList<>();
    Map<Long, Long> changing = new HashMap<>();
    for (Entry entry : entries) {
      for (String alias : entry.aliases()) {
        aliases.add(new Object[] {RowKeys.lookup(account, alias), entry.id()});
      }
      for (Step step : entry.steps()) {
        if (step.operation() instanceof Operation.CopyToAccount copy) {
          for (String key : new Incoming(entry, step).keys()) {
            aliases.add(new Object[] {RowKeys.incoming(copy.upload().login(), key), entry.id()});
          }
        }
      }
      if (entry.run().kind() != Run.Kind.UNDO && entry.changed()) {
        changing.merge(entry.run().id(), RowKeys.millis(entry.at()), Math::max);
      }
    }
    sql.batch("INSERT INTO alias VALUES (?, ?) ON CONFLICT DO NOTHING", aliases);
    for (Map.Entry<Long, Long> run : changing.entrySet()) {
      sql.update(
          "INSERT INTO changing_run VALUES (?, ?, ?) ON CONFLICT (account, run)"
              + " DO UPDATE SET at = excluded.at WHERE excluded.at > changing_run.at",
          account,
          run.getKey(),
          run.getValue());
    }
  }
}
