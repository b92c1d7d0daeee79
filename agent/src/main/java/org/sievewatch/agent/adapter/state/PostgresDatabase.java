package org.sievewatch.agent.adapter.state;

import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.ports.ProgressListener;
import org.slf4j.LoggerFactory;

/**
 * PostgreSQL behind a few connections. An account always uses the same one, and a lock belongs to
 * the session in which it was taken: once that has ended, nothing more is written under the lock.
 */
final class PostgresDatabase implements Database {
  private static final int CONNECTIONS = 4;
  private static final int HEARTBEAT_SECONDS = 4;
  private static final long RECONNECT_NANOS = TimeUnit.SECONDS.toNanos(1);

  private static final String LOCKS_OF_OTHERS =
      """
      SELECT count(*) FROM pg_locks
      WHERE locktype = 'advisory' AND granted AND pid <> pg_backend_pid()
        AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
      """;

  private static final String HOLDERS =
      """
      SELECT count(*) FROM pg_locks
      WHERE locktype = 'advisory' AND granted AND objsubid = 1
        AND (classid::bigint << 32) | objid::bigint = ?
        AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
      """;

  private final PostgresServer server;
  private final boolean readOnly;
  private final ProgressListener migration;
  private final List<Line> lines = Stream.generate(Line::new).limit(CONNECTIONS).toList();
  private final ScheduledExecutorService heartbeat =
      Executors.newScheduledThreadPool(
          CONNECTIONS,
          task -> {
            Thread thread = new Thread(task, "sievewatch heartbeat");
            thread.setDaemon(true);
            return thread;
          });

  /** Whether the state has been seen to exist; if it is gone later, it is not made anew. */
  private volatile boolean exists;

  private PostgresDatabase(PostgresServer server, boolean readOnly, ProgressListener migration) {
    this.migration = migration;
    this.server = server;
    this.readOnly = readOnly;
  }

  /** A server that is down is no reason not to start: each use fails until it is up. */
  static PostgresDatabase open(PostgresServer server, ProgressListener migration) {
    PostgresDatabase database = new PostgresDatabase(server, false, migration);
    try {
      database.read(0, sql -> true);
    } catch (Failure failure) {
      if (failure.problem().severity() != Problem.Severity.DEFERRED) {
        throw failure;
      }
    }
    return database.beating();
  }

  static Database openReadOnly(PostgresServer server) {
    PostgresDatabase database = new PostgresDatabase(server, true, ProgressListener.NONE);
    database.read(0, sql -> true);
    if (database.exists) {
      return database.beating();
    }
    database.close();
    return new EmptyDatabase(server.place());
  }

  @SuppressWarnings("FutureReturnValueIgnored") // close() ends them all
  private PostgresDatabase beating() {
    for (Line line : lines) {
      heartbeat.scheduleWithFixedDelay(
          line::beat, HEARTBEAT_SECONDS, HEARTBEAT_SECONDS, TimeUnit.SECONDS);
    }
    return this;
  }

  @Override
  public String place() {
    return server.place();
  }

  @Override
  public <T> T read(long account, Work<T> work) {
    return line(account).current().run(work);
  }

  @Override
  public Optional<Lock> tryLock(long account, long key) {
    if (readOnly) {
      throw new IllegalStateException("the state was opened for reading");
    }
    return line(account).current().tryLock(key);
  }

  @Override
  public boolean isHeld(long account, long key) {
    return read(account, sql -> sql.number(HOLDERS, key)) > 0;
  }

  /** The server's process ids for the sessions that are open. */
  Set<Long> sessions() {
    return lines.stream()
        .map(line -> line.session)
        .filter(Objects::nonNull)
        .map(session -> session.id)
        .collect(Collectors.toSet());
  }

  @Override
  public void close() {
    heartbeat.shutdownNow();
    for (Line line : lines) {
      Session session = line.session;
      if (session != null) {
        session.end();
      }
    }
  }

  private Line line(long account) {
    return lines.get((int) (account / 2 % CONNECTIONS));
  }

  private Session connect() throws SQLException {
    Sql sql = server.connectToLock();
    try {
      int version = Schema.version(sql, place());
      if (version == Schema.VERSION || (readOnly && version > 0)) {
        exists = true;
      } else if (exists) {
        throw Failure.misconfigured(
            "the state in "
                + place()
                + " was removed while in use. Restore it, or start sievewatch again to begin with an empty state.");
      } else if (!readOnly) {
        sql.transaction(this::migrate);
        exists = true;
      }
      return new Session(sql, sql.number("SELECT pg_backend_pid()"));
    } catch (SQLException | RuntimeException failed) {
      sql.close();
      throw failed;
    }
  }

  private int migrate(Sql sql) throws SQLException {
    sql.execute(PostgresServer.LOCK_SCHEMA);
    if (Schema.version(sql, place()) == 1) {
      // A 1.0.0 node that takes its lock after the look below waits for this table, and finds it
      // gone.
      sql.execute("LOCK TABLE entry IN ACCESS EXCLUSIVE MODE");
      if (sql.number(LOCKS_OF_OTHERS) > 0) {
        throw Schema.inUseByOlder(place());
      }
    }
    return Schema.migrate(sql, place(), migration);
  }

  /** One session after another. */
  private final class Line {
    private volatile @Nullable Session session;
    private @Nullable Failure refusal;
    private long refusedAt;

    synchronized Session current() {
      if (heartbeat.isShutdown()) {
        throw new Failure(Problem.Severity.DEFERRED, "stopped", "the state has been closed", null);
      }
      Session current = session;
      if (current != null && !current.ended) {
        return current;
      }
      // Hundreds of accounts must not each wait for a connection that has just failed.
      if (refusal != null && System.nanoTime() - refusedAt < RECONNECT_NANOS) {
        throw refusal;
      }
      try {
        current = connect();
        session = current;
        return current;
      } catch (SQLException fault) {
        refusal = server.failure(fault);
        refusedAt = System.nanoTime();
        throw refusal;
      }
    }

    void beat() {
      Session current = session;
      try {
        if (current != null && !current.ended) {
          current.ping();
        }
      } catch (Failure lost) {
        LoggerFactory.getLogger(PostgresDatabase.class).debug("{}", lost.getMessage());
      }
    }
  }

  private final class Session {
    private final Sql sql;
    private final long id;
    private final java.util.concurrent.locks.Lock turn =
        new java.util.concurrent.locks.ReentrantLock(true);

    /** The server would grant a session its own lock again. */
    private final Set<Long> held = ConcurrentHashMap.newKeySet();

    private volatile boolean ended;

    Session(Sql sql, long id) {
      this.sql = sql;
      this.id = id;
    }

    <T> T run(Work<T> work) {
      turn.lock();
      try {
        if (ended) {
          throw server.unavailable("the connection was lost, and with it the account's lock", null);
        }
        return work.run(sql);
      } catch (SQLException fault) {
        if (!usable()) {
          end();
        }
        throw server.failure(fault);
      } finally {
        turn.unlock();
      }
    }

    void ping() {
      run(open -> open.number("SELECT 1"));
    }

    Optional<Lock> tryLock(long key) {
      return run(
          open -> {
            if (held.contains(key)
                || open.number("SELECT pg_try_advisory_lock(?)::int", key) == 0) {
              return Optional.empty();
            }
            held.add(key);
            return Optional.of(new Held(this, key));
          });
    }

    void unlock(long key) {
      try {
        run(open -> held.remove(key) && open.number("SELECT pg_advisory_unlock(?)::int", key) == 1);
      } catch (Failure failed) {
        end(); // That gives the lock up too.
      }
    }

    // After a failover a former primary may be up, but only for reading.
    private boolean usable() {
      try {
        return sql.number("SELECT pg_is_in_recovery()::int") == 0;
      } catch (SQLException gone) {
        return false;
      }
    }

    void end() {
      ended = true;
      sql.close();
    }
  }

  private final class Held implements Lock {
    private final Session session;
    private final long key;
    private final AtomicBoolean released = new AtomicBoolean();

    Held(Session session, long key) {
      this.session = session;
      this.key = key;
    }

    @Override
    public <T> T write(boolean durable, Work<T> work) {
      return locked(
          sql ->
              sql.transaction(
                  inside -> {
                    if (!durable) {
                      inside.execute("SET LOCAL synchronous_commit = off");
                    }
                    return work.run(inside);
                  }));
    }

    @Override
    public void confirm() {
      locked(sql -> sql.number("SELECT 1"));
    }

    private <T> T locked(Work<T> work) {
      return session.run(
          sql -> {
            if (released.get()) {
              throw new Failure(
                  Problem.Severity.DEFERRED,
                  "stopped",
                  "the account's lock has been given up",
                  null);
            }
            return work.run(sql);
          });
    }

    @Override
    public void close() {
      if (!released.getAndSet(true)) {
        session.unlock(key);
      }
    }
  }
}
