package org.sievewatch.agent.adapter.state;

import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.FiledFolders;
import org.sievewatch.agent.model.HistoryQuery;
import org.sievewatch.agent.model.Incoming;
import org.sievewatch.agent.model.ScriptLine;
import org.sievewatch.agent.ports.Backlog;
import org.sievewatch.engine.action.Action;

/**
 * Finds an account's entries. A reader cannot migrate, so this also answers from format 1, which
 * has the same columns for most searches. The others are made there on the decoded entries.
 */
record EntryQueries(long account, int format) {
  private static final int IDENTITIES_AT_ONCE = 5000;
  private static final int SCANNED_AT_ONCE = 2000;

  List<Entry> backlog(Sql sql, Backlog which, long aboveId, int limit) throws SQLException {
    if (format == 1) {
      return list(sql, "account = ? AND unsettled = 1 AND id > ? ORDER BY id", account, aboveId)
          .stream()
          .filter(which::holds)
          .limit(limit)
          .toList();
    }
    return list(sql, inBacklog(which) + " AND id > ? ORDER BY id LIMIT ?", account, aboveId, limit);
  }

  int count(Sql sql, Backlog which) throws SQLException {
    return format == 1
        ? backlog(sql, which, 0, Integer.MAX_VALUE).size()
        : (int) sql.number("SELECT count(*) FROM entries WHERE " + inBacklog(which), account);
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
          "SELECT id FROM "
              + table()
              + among
              + (aliases ? " UNION ALL SELECT entry FROM alias" + among : "");
      // "+ 0" keeps the planner off the indexes by account, which would read the whole history.
      String query = "account + 0 = ? AND id IN (" + ids + ")";
      for (Entry entry : list(sql, query, account)) {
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

  boolean hasIncoming(Sql sql, String login) throws SQLException {
    return format > 1
        && sql.number(
                "SELECT 1 FROM alias WHERE lookup BETWEEN ? AND ? LIMIT 1",
                RowKeys.firstIncoming(login),
                RowKeys.lastIncoming(login))
            > 0;
  }

  /** This one search reads the entries of every account. */
  Map<String, List<Incoming>> incoming(Sql sql, String login, List<String> keys)
      throws SQLException {
    Map<String, List<Incoming>> found = new HashMap<>();
    for (int from = 0; from < keys.size(); from += IDENTITIES_AT_ONCE) {
      Set<String> some =
          Set.copyOf(keys.subList(from, Math.min(keys.size(), from + IDENTITIES_AT_ONCE)));
      String among =
          some.stream()
              .map(each -> Long.toString(RowKeys.incoming(login, each)))
              .collect(Collectors.joining(","));
      for (Entry entry :
          list(
              sql, "id IN (SELECT entry FROM alias WHERE lookup IN (" + among + ")) ORDER BY id")) {
        for (Incoming step : Incoming.of(entry, login)) {
          step.keys().stream()
              .filter(some::contains)
              .forEach(key -> found.computeIfAbsent(key, unused -> new ArrayList<>()).add(step));
        }
      }
    }
    return found;
  }

  List<Entry> find(Sql sql, HistoryQuery query) throws SQLException {
    if (format > 1 || (query.rule() == null && query.folders().isEmpty())) {
      return search(sql, query);
    }
    List<Entry> found = new ArrayList<>();
    HistoryQuery wider = query.decidedBy(null).into(List.of()).page(query.below(), SCANNED_AT_ONCE);
    while (found.size() < query.limit()) {
      List<Entry> page = search(sql, wider);
      page.stream()
          .filter(query::matches)
          .limit((long) query.limit() - found.size())
          .forEach(found::add);
      if (page.size() < SCANNED_AT_ONCE) {
        break;
      }
      wider = wider.page(page.get(page.size() - 1).id(), SCANNED_AT_ONCE);
    }
    return found;
  }

  List<FiledFolders> filedAs(Sql sql, String name) throws SQLException {
    return sql
        .list(
            "SELECT body FROM decision WHERE account = ? AND " + sql.dialect().contains("body"),
            row -> SharedDecision.read(row.getBytes(1)),
            account,
            new BinaryOut().text(name).end())
        .stream()
        .filter(
            decision ->
                decision.actions().stream()
                    .anyMatch(
                        action ->
                            action.kind() == Action.Kind.FILEINTO && action.target().equals(name)))
        .map(decision -> new FiledFolders(decision.actions(), decision.folders()))
        .distinct()
        .toList();
  }

  OptionalLong lastChangingRun(Sql sql) throws SQLException {
    long run = sql.number("SELECT max(run) FROM changing_run WHERE account = ?", account);
    return run == 0 ? OptionalLong.empty() : OptionalLong.of(run);
  }

  private List<Entry> search(Sql sql, HistoryQuery query) throws SQLException {
    Map<String, Long> bounds = new LinkedHashMap<>();
    bounds.put("run = ?", query.run());
    bounds.put("id < ?", query.below());
    bounds.values().removeIf(value -> value == 0);
    Instant since = query.since();
    if (since != null) {
      bounds.put("at >= ?", RowKeys.millis(since));
    }
    bounds.put("account = ?", account);
    List<String> conditions = new ArrayList<>(bounds.keySet());
    List<Object> values = new ArrayList<>(bounds.values());
    if (!query.entries().isEmpty()) {
      conditions.add(
          query.entries().stream()
              .map(String::valueOf)
              .collect(Collectors.joining(",", "id IN (", ")")));
    }
    for (String word : query.words()) {
      if (!word.isEmpty()) {
        conditions.add(sql.dialect().contains("words"));
        values.add(RowKeys.folded(word));
      }
    }
    ScriptLine rule = query.rule();
    if (rule != null) {
      withAnyKey(sql, List.of(SharedDecision.key(rule)), conditions, values);
    }
    if (!query.folders().isEmpty()) {
      withAnyKey(
          sql, query.folders().stream().map(SharedDecision::key).toList(), conditions, values);
    }
    values.add(Math.max(0, query.limit()));
    return list(
        sql,
        "id IN (SELECT id FROM "
            + table()
            + " WHERE stage = 0 AND "
            + String.join(" AND ", conditions)
            + " ORDER BY id DESC LIMIT ?) ORDER BY id DESC",
        values.toArray());
  }

  private void withAnyKey(
      Sql sql, List<byte[]> keys, List<String> conditions, List<Object> values) {
    conditions.add(
        "decision IN (SELECT id FROM decision WHERE account = ? AND ("
            + String.join(" OR ", Collections.nCopies(keys.size(), sql.dialect().contains("keys")))
            + "))");
    values.add(account);
    values.addAll(keys);
  }

  /** The comparison with 0 lets the database use the index of pending entries. */
  private static String inBacklog(Backlog which) {
    return "account = ? AND pending > 0 AND pending & " + EntryFormat.bits(which) + " > 0";
  }

  private String table() {
    return format == 1 ? "entry" : "entries";
  }

  private List<Entry> list(Sql sql, String condition, Object... values) throws SQLException {
    return format == 1
        ? sql.list(Format1Entry.SELECT + " WHERE " + condition, Format1Entry::read, values)
        : sql.list(EntryFormat.SELECT + " WHERE " + condition, EntryFormat::read, values);
  }
}
