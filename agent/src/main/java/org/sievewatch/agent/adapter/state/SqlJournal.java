package org.sievewatch.agent.adapter.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Writer;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.FiledFolders;
import org.sievewatch.agent.model.HistoryQuery;
import org.sievewatch.agent.model.Incoming;
import org.sievewatch.agent.model.MailboxHealth;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.ports.Backlog;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.ListReader;
import org.sievewatch.agent.ports.Sleeper;
import org.sievewatch.agent.ports.TimerReader;

/** One account's rows. */
final class SqlJournal implements Journal, SqlReads {
  private static final Duration LOCK_POLL = Duration.ofMillis(25);

  private static final String MARKS =
      " FROM mark WHERE account = ? AND name >= ? AND name < ? AND expires + 0 > ?";

  private final Database database;
  private final long account;

  private final MailboxTables mailboxes;
  private final PayloadTable payloads;

  /** Threads queue here in order, so that only one of them polls for the lock. */
  private final Semaphore turn = new Semaphore(1, true);

  private volatile @Nullable Hold watch;
  private volatile int format;

  SqlJournal(Database database, long account) {
    this.database = database;
    this.account = account;

    this.mailboxes = new MailboxTables(account);
    this.payloads = new PayloadTable(database, account);
  }

  @Override
  public String place() {
    return database.place();
  }

  @Override
  public Optional<Cursor> cursor(String mailbox) {
    return read(sql -> mailboxes.cursor(sql, mailbox));
  }

  @Override
  public List<Cursor> cursors(String prefix) {
    return read(sql -> mailboxes.cursors(sql, prefix));
  }

  @Override
  public TimerReader timers() {
    return new TimerTable(this, account);
  }

  @Override
  public ListReader lists() {
    return new ListTable(this, account);
  }

  @Override
  public <T> T sinceFormat2(T inFormat1, Database.Work<T> work) {
    return read(sql -> queries(sql).format() == 1 ? inFormat1 : work.run(sql));
  }

  @Override
  public List<Entry> backlog(Backlog which, long aboveId, int limit) {
    return read(sql -> queries(sql).backlog(sql, which, aboveId, limit));
  }

  @Override
  public int count(Backlog which) {
    return read(sql -> queries(sql).count(sql, which));
  }

  @Override
  public Map<String, List<Entry>> known(Collection<String> identities) {
    return read(sql -> queries(sql).known(sql, identities));
  }

  @Override
  public boolean hasIncoming(String login) {
    return read(sql -> queries(sql).hasIncoming(sql, login));
  }

  @Override
  public Map<String, List<Incoming>> incoming(String login, List<String> keys) {
    return read(sql -> queries(sql).incoming(sql, login, keys));
  }

  @Override
  public List<Entry> find(HistoryQuery query) {
    return read(sql -> queries(sql).find(sql, query));
  }

  @Override
  public List<FiledFolders> filedAs(String name) {
    return sinceFormat2(List.of(), sql -> queries(sql).filedAs(sql, name));
  }

  @Override
  public OptionalLong lastChangingRun() {
    return read(sql -> queries(sql).lastChangingRun(sql));
  }

  @Override
  public boolean marked(String key, Instant now) {
    String query = "SELECT count(*) FROM mark WHERE account = ? AND name = ? AND expires > ?";
    return read(sql -> sql.number(query, account, RowKeys.name(key), RowKeys.millis(now))) > 0;
  }

  @Override
  public int countMarks(String prefix, Instant now) {
    byte[] start = RowKeys.name(prefix);
    String query = "SELECT count(*)" + MARKS;
    return read(
        sql -> (int) sql.number(query, account, start, RowKeys.above(start), RowKeys.millis(now)));
  }

  @Override
  public Set<String> marks(String prefix, Instant now) {
    byte[] start = RowKeys.name(prefix);
    return Set.copyOf(
        read(
            sql ->
                sql.list(
                    "SELECT name" + MARKS,
                    row -> new String(row.getBytes(1), UTF_8),
                    account,
                    start,
                    RowKeys.above(start),
                    RowKeys.millis(now))));
  }

  @Override
  public Optional<String> property(String name) {
    return read(
        sql ->
            queries(sql).format() == 1
                ? Optional.empty()
                : sql.first(
                    "SELECT facts FROM property WHERE account = ? AND name = ?",
                    row -> JsonIn.decode(row.getString(1), in -> in.text("value")),
                    account,
                    RowKeys.name(name)));
  }

  @Override
  public Content payload(String key) {
    return payloads.get(key);
  }

  @Override
  public List<MailboxHealth> health() {
    return read(mailboxes::health);
  }

  @Override
  public boolean watched() {
    return database.isHeld(account, watcherLock());
  }

  @Override
  public synchronized Optional<Hold> tryWatch() {
    if (watch != null) {
      return Optional.empty();
    }
    watch = database.tryVisibleLock(account, watcherLock()).map(Watch::new).orElse(null);
    return Optional.ofNullable(watch);
  }

  @Override
  public Writer write() {
    try {
      turn.acquire();
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
      throw new Failure(
          Problem.Severity.DEFERRED, "stopped", "stopped while waiting for another pass", stopped);
    }
    try {
      Optional<Database.Lock> lock = database.tryLock(account, account);
      while (lock.isEmpty()) {
        Sleeper.REAL.sleep(LOCK_POLL);
        lock = database.tryLock(account, account);
      }
      return new SqlWriter(database, account, this, fenced(lock.get()), turn::release);
    } catch (RuntimeException | Error failed) {
      turn.release();
      throw failed;
    }
  }

  /**
   * A watcher trusts the cursor that it read before this batch. Once it has lost its lock another
   * may have moved that cursor, so it gets no pass lock until it has given up watching.
   */
  private Database.Lock fenced(Database.Lock pass) {
    try {
      Hold watcher = watch;
      if (watcher != null) {
        watcher.confirm();
      }
      return pass;
    } catch (Failure lost) {
      pass.close();
      throw lost;
    }
  }

  long watcherLock() {
    return account + 1;
  }

  /** Another process may migrate the state while this one reads it, but never back. */
  private EntryQueries queries(Sql sql) throws SQLException {
    if (format < Schema.VERSION) {
      format = Schema.version(sql, database.place());
    }
    return new EntryQueries(account, format);
  }

  private <T> T read(Database.Work<T> work) {
    return database.read(account, work);
  }

  private final class Watch implements Hold {
    private final Hold lock;

    Watch(Hold lock) {
      this.lock = lock;
    }

    @Override
    public void confirm() {
      lock.confirm();
    }

    @Override
    public void close() {
      synchronized (SqlJournal.this) {
        if (watch == this) {
          watch = null;
          lock.close();
        }
      }
    }
  }
}
