package org.sievewatch.agent.adapter.state;

import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.Timer;
import org.sievewatch.agent.ports.TimerReader;

/**
 * An index of the steps that have set a timer which has not ended. It is written in the same
 * transactions as the entries. A row has no {@code due} until its step is done, and keeps its entry
 * from being pruned.
 */
record TimerTable(SqlReads reads, long account) implements TimerReader {
  private static final String DROP = "DELETE FROM timer WHERE entry = ? AND step = ?";

  static void planned(Sql sql, long account, List<Entry> entries) throws SQLException {
    List<Object[]> set = new ArrayList<>();
    List<Object[]> ended = new ArrayList<>();
    for (Entry entry : entries) {
      for (int index = 0; index < entry.steps().size(); index++) {
        Operation operation = entry.steps().get(index).operation();
        if (operation instanceof Operation.SetTimer) {
          set.add(new Object[] {account, entry.id(), index});
        } else if (operation instanceof Operation.EndTimer end) {
          ended.add(new Object[] {end.entry(), end.step()});
        }
      }
    }
    sql.batch("INSERT INTO timer (account, entry, step) VALUES (?, ?, ?)", set);
    sql.batch(DROP, ended);
  }

  /** It only changes rows, so a timer that has ended never comes back. */
  static void recorded(Sql sql, List<Entry> entries) throws SQLException {
    List<Object[]> running = new ArrayList<>();
    List<Object[]> ended = new ArrayList<>();
    for (Entry entry : entries) {
      for (Timer timer : Timer.setBy(entry)) {
        Step step = entry.steps().get(timer.index());
        if (step.done()) {
          running.add(new Object[] {RowKeys.millis(timer.due()), entry.id(), timer.index()});
        } else if (!step.open()) {
          ended.add(new Object[] {entry.id(), timer.index()});
        }
      }
    }
    sql.batch("UPDATE timer SET due = ? WHERE entry = ? AND step = ?", running);
    sql.batch(DROP, ended);
  }

  @Override
  public List<Timer> of(Collection<Entry> entries) {
    List<Timer> pending = new ArrayList<>(0);
    for (Entry entry : entries) {
      if (!Timer.setBy(entry).isEmpty()) {
        reads
            .sinceFormat2(
                List.<Long>of(),
                sql ->
                    sql.numbers("SELECT step FROM timer WHERE entry = ? ORDER BY step", entry.id()))
            .forEach(step -> pending.add(new Timer(entry, step.intValue())));
      }
    }
    return pending;
  }

  @Override
  public List<Timer> due(Instant now, long aboveEntry, int limit) {
    return reads.sinceFormat2(List.of(), sql -> due(sql, RowKeys.millis(now), aboveEntry, limit));
  }

  private List<Timer> due(Sql sql, long now, long aboveEntry, int limit) throws SQLException {
    // "+ 0" keeps the planner on the index by time.
    String due = " FROM timer WHERE account = ? AND due <= ? AND entry + 0 > ?";
    List<Entry> entries =
        sql.list(
            EntryFormat.SELECT
                + " WHERE id IN (SELECT DISTINCT entry"
                + due
                + " ORDER BY entry LIMIT ?) ORDER BY id",
            EntryFormat::read,
            account,
            now,
            aboveEntry,
            limit);
    if (entries.isEmpty()) {
      return List.of();
    }
    Set<List<Long>> rows =
        new HashSet<>(
            sql.list(
                "SELECT entry, step" + due + " AND entry + 0 <= ?",
                row -> List.of(row.getLong(1), row.getLong(2)),
                account,
                now,
                aboveEntry,
                entries.get(entries.size() - 1).id()));
    return entries.stream()
        .flatMap(entry -> Timer.setBy(entry).stream())
        .filter(timer -> rows.contains(List.of(timer.entry().id(), (long) timer.index())))
        .toList();
  }

  @Override
  public Optional<Instant> next(Instant after) {
    return reads.sinceFormat2(
        Optional.empty(),
        sql ->
            sql.first(
                "SELECT due FROM timer WHERE account = ? AND due > ? ORDER BY due LIMIT 1",
                row -> Instant.ofEpochMilli(row.getLong(1)),
                account,
                RowKeys.millis(after)));
  }

  @Override
  public int count() {
    // Several entries may have set timers for one message.
    String query =
        "SELECT count(DISTINCT lookup) FROM entries"
            + " WHERE id IN (SELECT entry FROM timer WHERE account = ?)";
    return reads.sinceFormat2(0, sql -> (int) sql.number(query, account));
  }
}
