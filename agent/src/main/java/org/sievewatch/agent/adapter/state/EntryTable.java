package org.sievewatch.agent.adapter.state;

import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.HistoryQuery;
import org.sievewatch.agent.model.Run;

/** An account's entries. */
record EntryTable(long account) {
  private static final String SELECT = "SELECT " + EntryFormat.COLUMNS + " FROM entry WHERE ";
  private static final int IDENTITIES_AT_ONCE = 5000;
  private static final int PRUNED_AT_ONCE = 2000;

  List<Entry> unsettled(Sql sql) throws SQLException {
    return sql.list(
        SELECT + "account = ? AND unsettled = 1 ORDER BY id", EntryFormat::read, account);
  }

  Map<String, List<Entry>> known(Sql sql, Collection<String> identities) throws SQLException {
    Map<Long, Entry> candidates = new TreeMap<>();
    long[] lookups = new long[identities.size()];
    int count = 0;
    for (String identity : identities) {
      lookups[count++] = RowKeys.lookup(account, identity);
    }
    Arrays.sort(lookups);
    boolean aliases = sql.number("SELECT 1 FROM alias LIMIT 1") > 0;
    for (int from = 0; from < count; from += IDENTITIES_AT_ONCE) {
      StringJoiner among = new StringJoiner(",", " WHERE lookup IN (", ")");
      for (int i = from; i < Math.min(count, from + IDENTITIES_AT_ONCE); i++) {
        among.add(Long.toString(lookups[i]));
      }
      String ids =
          "SELECT id FROM entry"
              + among
              + (aliases ? " UNION ALL SELECT entry FROM alias" + among : "");
      // "+ 0" keeps the planner off the indexes by account, which would read the whole history.
      String query = SELECT + "account + 0 = ? AND id IN (" + ids + ")";
      for (Entry entry : sql.list(query, EntryFormat::read, account)) {
        candidates.put(entry.id(), entry);
      }
    }
    Map<String, List<Entry>> known = new HashMap<>();
    Set<String> wanted = candidates.isEmpty() ? Set.of() : new HashSet<>(identities);
    for (Entry entry : candidates.values()) {
      Set<String> names = new HashSet<>(entry.aliases());
      names.add(entry.message().identity());
      for (String name : names) {
        if (wanted.contains(name)) {
          known.computeIfAbsent(name, unused -> new ArrayList<>()).add(entry);
        }
      }
    }
    return known;
  }

  List<Entry> find(Sql sql, HistoryQuery query) throws SQLException {
    Map<String, Long> bounds = new LinkedHashMap<>();
    bounds.put("run = ?", query.run());
    bounds.put("id = ?", query.entry());
    bounds.put("id < ?", query.below());
    bounds.values().removeIf(value -> value == 0);
    Instant since = query.since();
    if (since != null) {
      bounds.put("at >= ?", RowKeys.millis(since));
    }
    bounds.put("account = ?", account);
    List<String> conditions = new ArrayList<>(bounds.keySet());
    List<Object> values = new ArrayList<>(bounds.values());
    for (String word : query.words()) {
      if (!word.isEmpty()) {
        conditions.add(sql.dialect().hasWord);
        values.add(RowKeys.folded(word));
      }
    }
    values.add(Math.max(0, query.limit()));
    return sql.list(
        SELECT
            + "id IN (SELECT id FROM entry WHERE stage = 0 AND "
            + String.join(" AND ", conditions)
            + " ORDER BY id DESC LIMIT ?) ORDER BY id DESC",
        EntryFormat::read,
        values.toArray());
  }

  OptionalLong lastChangingRun(Sql sql) throws SQLException {
    long run = sql.number("SELECT max(run) FROM changing_run WHERE account = ?", account);
    return run == 0 ? OptionalLong.empty() : OptionalLong.of(run);
  }

  List<Entry> insert(Sql sql, List<Entry> entries) throws SQLException {
    if (entries.isEmpty()) {
      return List.of();
    }
    Iterator<Long> ids = sql.nextIds("entry_ids", entries.size()).iterator();
    List<Entry> stored = new ArrayList<>(entries.size());
    List<Object[]> rows = new ArrayList<>(entries.size());
    for (Entry planned : entries) {
      Entry entry = planned.withId(ids.next());
      stored.add(entry);
      rows.add(
          new Object[] {
            entry.id(),
            account,
            RowKeys.lookup(account, entry.message().identity()),
            entry.run().id(),
            RowKeys.millis(entry.at()),
            unsettledFlag(entry),
            EntryFormat.words(entry.message()),
            EntryFormat.steps(entry),
            EntryFormat.facts(entry),
            EntryFormat.texts(entry)
          });
    }
    sql.batch("INSERT INTO entry VALUES (?, ?, ?, ?, ?, 0, ?, ?, ?, ?, ?)", rows);
    index(sql, stored);
    return stored;
  }

  void update(Sql sql, List<Entry> entries) throws SQLException {
    List<Object[]> rows = new ArrayList<>(entries.size());
    for (Entry entry : entries) {
      rows.add(new Object[] {unsettledFlag(entry), EntryFormat.steps(entry), entry.id(), account});
    }
    sql.batch("UPDATE entry SET unsettled = ?, steps = ? WHERE id = ? AND account + 0 = ?", rows);
    index(sql, entries);
  }

  /**
   * Some of the entries that are due to leave the history or to be forgotten.
   *
   * @param forget entries from before this are no longer needed to recognise a message
   */
  List<Entry> due(Sql sql, Instant history, Instant forget) throws SQLException {
    return sql.list(
        SELECT
            + "account = ? AND stage < 2 AND at < ? AND unsettled = 0 AND (stage + 0 = 0 OR at < ?) ORDER BY at LIMIT "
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
    sql.batch("UPDATE entry SET stage = ?, words = NULL, texts = NULL WHERE id = ?", kept);
    sql.batch("DELETE FROM entry WHERE id = ?", dropped);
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

  private static int unsettledFlag(Entry entry) {
    return entry.recheck() || entry.open() ? 1 : 0;
  }
}
