package org.sievewatch.agent.adapter.state;

import java.sql.SQLException;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.quartz.spi.JobStore;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.ProgressListener;
import org.sievewatch.agent.ports.State;

/** The journals in PostgreSQL, whose advisory locks also say which nodes are alive. */
final class PostgresState implements SharedState {
  /** Locks on one number are the accounts'; a node shares a lock on two with its peers. */
  private static final String LOCKS =
      """
      SELECT pid, objsubid, (classid::bigint << 32) | objid::bigint FROM pg_locks
      WHERE locktype = 'advisory' AND granted
        AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
      ORDER BY pid
      """;

  /** The idle time-outs miss a node that froze halfway through a statement or its answer. */
  private static final String END_STALLED =
      """
      SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity
      WHERE datname = current_database() AND usename = current_user
        AND application_name = 'sievewatch' AND wait_event IN ('ClientRead', 'ClientWrite')
        AND state_change < now() - interval '25 seconds'
      """;

  private record Granted(long session, boolean node, long key) {}

  private final PostgresServer server;
  private final PostgresDatabase database;
  private final SqlState journals;

  private PostgresState(PostgresServer server, ProgressListener migration) {
    this.server = server;
    this.database = PostgresDatabase.open(server, migration);
    this.journals = new SqlState(database);
  }

  static State open(String url, ProgressListener migration) {
    return new PostgresState(new PostgresServer(url, System.getenv()), migration);
  }

  @Override
  public Journal journal(String host, String user) {
    return journals.journal(host, user);
  }

  @Override
  public Census census(Collection<Journal> accounts) {
    Map<Long, Journal> byLock = new HashMap<>();
    for (Journal account : accounts) {
      byLock.put(((SqlJournal) account).watcherLock(), account);
    }
    long group = byLock.keySet().stream().reduce(0L, (a, b) -> a ^ b) & Long.MAX_VALUE;
    return database.read(0, sql -> census(sql, group, byLock));
  }

  private Census census(Sql sql, long group, Map<Long, Journal> byLock) throws SQLException {
    sql.execute(END_STALLED);
    long self = sql.number("SELECT pg_backend_pid()");
    List<Granted> locks =
        sql.list(LOCKS, row -> new Granted(row.getLong(1), row.getInt(2) == 2, row.getLong(3)));
    List<Long> nodes =
        locks.stream()
            .filter(lock -> lock.node() && lock.key() == group)
            .map(Granted::session)
            .toList();
    if (!nodes.contains(self)) {
      // After a change of its configuration, a node no longer counts among those with the old one.
      for (Granted lock : locks) {
        if (lock.node() && lock.session() == self) {
          sql.execute(
              "SELECT pg_advisory_unlock_shared("
                  + (int) (lock.key() >> 32)
                  + ", "
                  + (int) lock.key()
                  + ")");
        }
      }
      sql.execute(
          "SELECT pg_advisory_lock_shared(" + (int) (group >> 32) + ", " + (int) group + ")");
      return census(sql, group, byLock);
    }
    Set<Long> own = database.sessions();
    Set<Journal> mine = new HashSet<>();
    Set<Journal> free = new HashSet<>(byLock.values());
    for (Granted lock : locks) {
      Journal account = lock.node() ? null : byLock.get(lock.key());
      if (account != null) {
        free.remove(account);
        if (own.contains(lock.session())) {
          mine.add(account);
        }
      }
    }
    return new Census(nodes.size(), nodes.indexOf(self), mine, free);
  }

  @Override
  public JobStore jobStore(String scheduler) {
    database.read(0, sql -> sql.transaction(locked -> QuartzStore.prepare(locked, scheduler)));
    return QuartzStore.on(server);
  }

  @Override
  public String place() {
    return server.place();
  }

  @Override
  public void close() {
    database.close();
  }
}
