package org.sievewatch.agent.adapter.state;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.ports.ProgressListener;

/** Copies the entries of format 1 into format 2. Every other table is the same in both. */
final class Format1Migration {
  private static final int AT_ONCE = 2000;

  /** The entries that can be stored together. */
  private record Group(long account, int stage) {}

  private Format1Migration() {}

  /** A page at a time, inside the caller's transaction. */
  static void copyEntries(Sql sql, ProgressListener listener) throws SQLException {
    long total = sql.number("SELECT count(*) FROM entry");
    long last = 0;
    for (long done = 0; done < total; ) {
      listener.progress(done, total);
      List<Map.Entry<Group, Entry>> page =
          sql.list(
              "SELECT id, run, steps, facts, texts, account, stage FROM entry WHERE id > ? ORDER BY id LIMIT "
                  + AT_ONCE,
              row -> Map.entry(new Group(row.getLong(6), row.getInt(7)), Format1Entry.read(row)),
              last);
      Map<Group, List<Entry>> groups = new LinkedHashMap<>();
      page.forEach(
          row ->
              groups
                  .computeIfAbsent(row.getKey(), unused -> new ArrayList<>())
                  .add(row.getValue()));
      for (Map.Entry<Group, List<Entry>> group : groups.entrySet()) {
        new EntryTable(group.getKey().account())
            .store(sql, group.getValue(), group.getKey().stage());
      }
      last = page.get(page.size() - 1).getValue().id();
      done += page.size();
    }
  }
}
