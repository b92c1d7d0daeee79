package org.sievewatch.agent.adapter.state;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.ListChanges;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.engine.action.Mark;

/** Writes one account's journal, for as long as it holds the pass lock. */
final class SqlWriter implements Journal.Writer {
  private static final Duration RECOGNISED = Duration.ofDays(8);

  private final Database database;
  private final long account;
  private final SqlReads reads;
  private final EntryTable entries;
  private final MailboxTables mailboxes;
  private final PayloadTable payloads;
  private final Database.Lock lock;
  private final Runnable afterClose;
  private final AtomicBoolean closed = new AtomicBoolean();

  SqlWriter(
      Database database, long account, SqlReads reads, Database.Lock lock, Runnable afterClose) {
    this.database = database;
    this.account = account;
    this.reads = reads;
    this.entries = new EntryTable(account);
    this.mailboxes = new MailboxTables(account);
    this.payloads = new PayloadTable(database, account);
    this.lock = lock;
    this.afterClose = afterClose;
  }

  @Override
  public Run begin(Run.Kind kind) {
    return new Run(lock.write(false, sql -> sql.nextIds("run_ids", 1).get(0)), kind);
  }

  @Override
  public List<Entry> plan(List<Entry> planned, @Nullable Cursor cursor) {
    return lock.write(
        true,
        sql -> {
          if (cursor != null) {
            mailboxes.store(sql, cursor);
          }
          return entries.insert(sql, planned);
        });
  }

  @Override
  public void record(List<Entry> changed, List<Mark> marks) {
    List<Object[]> rows = new ArrayList<>();
    for (Mark mark : marks) {
      rows.add(new Object[] {account, RowKeys.name(mark.key()), RowKeys.millis(mark.expires())});
    }
    lock.write(
        true,
        sql -> {
          entries.update(sql, changed);
          sql.batch(
              "INSERT INTO mark VALUES (?, ?, ?) ON CONFLICT (account, name) DO UPDATE SET expires = excluded.expires",
              rows);
          return true;
        });
  }

  @Override
  public List<Entry> learn(ListChanges changes) {
    return lock.write(
        true,
        sql -> {
          new ListTable(reads, account).store(sql, changes);
          for (Cursor cursor : changes.cursors()) {
            mailboxes.store(sql, cursor);
          }
          return entries.insert(sql, changes.entries());
        });
  }

  @Override
  public void dropCursors(Collection<String> names) {
    lock.write(
        true,
        sql -> {
          mailboxes.dropCursors(sql, names);
          return true;
        });
  }

  @Override
  public void unmark(String key) {
    lock.write(
        true,
        sql ->
            sql.update(
                "DELETE FROM mark WHERE account = ? AND name = ?", account, RowKeys.name(key)));
  }

  @Override
  public void unmarkAll(String prefix) {
    byte[] start = RowKeys.name(prefix);
    lock.write(
        false,
        sql ->
            sql.update(
                "DELETE FROM mark WHERE account = ? AND name >= ? AND name < ?",
                account,
                start,
                RowKeys.above(start)));
  }

  @Override
  public void followedUp(Entry.FollowUp followUp, Collection<Long> ids) {
    lock.write(
        true,
        sql -> {
          entries.followedUp(sql, followUp, ids);
          return true;
        });
  }

  @Override
  public void setProperty(String name, String value) {
    lock.write(
        true,
        sql ->
            sql.update(
                "INSERT INTO property VALUES (?, ?, ?) ON CONFLICT (account, name) DO UPDATE SET facts = excluded.facts",
                account,
                RowKeys.name(name),
                new JsonOut().text("value", value).end()));
  }

  @Override
  public void keep(String key, Content payload) {
    payloads.keep(lock, key, payload);
  }

  @Override
  public void keepOnly(Set<String> keys) {
    payloads.keepOnly(lock, keys);
  }

  @Override
  public void passed(
      String mailbox, @Nullable Cursor cursor, Instant at, boolean good, @Nullable Problem error) {
    lock.write(
        true,
        sql -> {
          if (cursor != null) {
            mailboxes.store(sql, cursor);
          }
          mailboxes.passed(sql, mailbox, at, good, error);
          return true;
        });
  }

  @Override
  public void prune(Instant history, Instant now) {
    String expired = " FROM mark WHERE account = ? AND expires <= ?";
    if (database.read(
            account,
            sql -> sql.number("SELECT 1" + expired + " LIMIT 1", account, RowKeys.millis(now)))
        > 0) {
      lock.write(true, sql -> sql.update("DELETE" + expired, account, RowKeys.millis(now)));
    }
    Instant forget = now.minus(RECOGNISED);
    // In portions, so that a long history neither fills the heap nor holds other accounts up.
    while (true) {
      List<Entry> due = database.read(account, sql -> entries.due(sql, history, forget));
      if (due.isEmpty()) {
        return;
      }
      lock.write(true, sql -> entries.retire(sql, due, history, forget));
    }
  }

  @Override
  public void confirm() {
    lock.confirm();
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      try {
        lock.close();
      } finally {
        afterClose.run();
      }
    }
  }
}
