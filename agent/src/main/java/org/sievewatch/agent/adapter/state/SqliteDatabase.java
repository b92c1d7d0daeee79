package org.sievewatch.agent.adapter.state;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Deque;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.ports.ProgressListener;

/** A SQLite file behind a few connections, with its locks in a file beside it. */
final class SqliteDatabase implements Database {
  private static final int CONNECTIONS = 3;
  private static final long SMALL_PAYLOAD = 1 << 19;

  /** Makes a connection. */
  private interface Source {
    Sql connect() throws IOException, SQLException;
  }

  private final SqliteFile file;
  private final Source source;
  private final Optional<Object> identity;
  private final @Nullable LockFile locks;
  private final Set<Held> held = ConcurrentHashMap.newKeySet();
  private final Deque<Sql> idle = new java.util.concurrent.ConcurrentLinkedDeque<>();
  private final Semaphore free = new Semaphore(CONNECTIONS, true);
  private final AtomicBoolean closed = new AtomicBoolean();

  /** SQLite has one writer, and would make the others poll. */
  private final ReentrantLock writing = new ReentrantLock(true);

  private SqliteDatabase(SqliteFile file, Source source, @Nullable LockFile locks)
      throws IOException {
    this.file = file;
    this.source = source;
    this.identity = file.identity();
    this.locks = locks;
  }

  static Database open(Path path, ProgressListener migration) {
    SqliteFile file = new SqliteFile(path);
    try {
      boolean missing = file.identity().isEmpty();
      Path lockFile = Path.of(file.real() + ".lock");
      if (!missing && !Files.exists(lockFile)) {
        openReadOnly(path).close(); // If it is someone else's file, leave nothing beside it.
      }
      LockFile locks = LockFile.open(lockFile);
      SqliteDatabase database;
      try {
        if (missing) {
          file.create(locks);
        }
        database = new SqliteDatabase(file, () -> file.connect("mode=rw"), locks);
      } catch (IOException | SQLException | RuntimeException failed) {
        locks.close();
        throw failed;
      }
      return database.checked(migration);
    } catch (IOException fault) {
      throw file.failure(fault);
    } catch (SQLException fault) {
      throw file.failure(fault);
    }
  }

  static Database openReadOnly(Path path) {
    SqliteFile file = new SqliteFile(path);
    try {
      return file.identity().isEmpty()
          ? new EmptyDatabase(path.toString())
          : new SqliteDatabase(file, file::connectToRead, null).checked(ProgressListener.NONE);
    } catch (IOException fault) {
      throw file.failure(fault);
    }
  }

  private Database checked(ProgressListener migration) {
    try {
      int version = use(sql -> Schema.version(sql, place()));
      if (version == 0) {
        throw file.foreign();
      }
      if (locks != null) {
        // A backup that VACUUM INTO made comes back without it.
        use(sql -> sql.first("PRAGMA journal_mode = WAL", row -> row.getString(1)));
        if (version < Schema.VERSION) {
          upgrade(locks, migration);
        }
      }
      return this;
    } catch (Failure refused) {
      close();
      throw refused;
    }
  }

  private void upgrade(LockFile lockFile, ProgressListener migration) {
    try {
      SqliteUpgrade.run(file, lockFile, migration);
    } catch (IOException fault) {
      throw file.failure(fault);
    } catch (SQLException fault) {
      throw file.failure(fault);
    }
  }

  @Override
  public String place() {
    return file.path().toString();
  }

  /** A payload is in the log and in the file for a while, and so is whatever overwrites it. */
  @Override
  public boolean hasRoomFor(long bytes) {
    return bytes < SMALL_PAYLOAD || file.freeSpace() > 2 * bytes + SMALL_PAYLOAD;
  }

  @Override
  public <T> T read(long account, Work<T> work) {
    return use(work);
  }

  @Override
  public Optional<Lock> tryLock(long account, long key) {
    if (locks == null) {
      throw new IllegalStateException("the state was opened for reading");
    }
    requireOpen();
    try {
      Optional<Held> lock = locks.tryLock(key).map(Held::new);
      lock.ifPresent(held::add);
      return lock.map(Lock.class::cast);
    } catch (IOException fault) {
      throw file.failure(fault);
    }
  }

  /**
   * Java can tell whether a file is locked only by taking the lock. So {@link #isHeld} does that
   * under the format lock, and a watcher waits for the format lock before it tries its own.
   */
  @Override
  @SuppressWarnings("try") // The format lock is only held.
  public Optional<Lock> tryVisibleLock(long account, long key) {
    if (locks == null) {
      return tryLock(account, key);
    }
    requireOpen();
    try (FileLock unused = locks.await(SqliteFile.FORMAT_LOCK)) {
      return tryLock(account, key);
    } catch (IOException fault) {
      throw file.failure(fault);
    }
  }

  @Override
  @SuppressWarnings("try") // The format lock is only held.
  public boolean isHeld(long account, long key) {
    try {
      Path path = Path.of(file.real() + ".lock");
      if (Files.notExists(path)) {
        return false;
      }
      try (LockFile lockFile = LockFile.open(path);
          FileLock unused = lockFile.await(SqliteFile.FORMAT_LOCK);
          FileLock free = lockFile.tryLock(key).orElse(null)) {
        return free == null;
      }
    } catch (IOException fault) {
      throw file.failure(fault);
    }
  }

  @Override
  public void close() {
    if (closed.getAndSet(true)) {
      return;
    }
    free.acquireUninterruptibly(CONNECTIONS);
    idle.forEach(Sql::close);
    free.release(CONNECTIONS);
    held.forEach(Held::close);
    try {
      if (locks != null) {
        locks.close();
      }
    } catch (IOException fault) {
      throw file.failure(fault);
    }
  }

  private <T> T use(Work<T> work) {
    free.acquireUninterruptibly();
    Sql sql = null;
    try {
      requireOpen();
      sql = idle.pollFirst();
      if (sql == null) {
        sql = source.connect();
      }
      T result = work.run(sql);
      idle.addFirst(sql);
      sql = null;
      return result;
    } catch (SQLException fault) {
      throw file.failure(fault);
    } catch (IOException fault) {
      throw file.failure(fault);
    } finally {
      // After a fault its transaction and its settings are in doubt.
      if (sql != null) {
        sql.close();
      }
      free.release();
    }
  }

  private void requireOpen() {
    if (closed.get()) {
      throw new Failure(Problem.Severity.DEFERRED, "stopped", "the state has been closed", null);
    }
  }

  private final class Held implements Lock {
    private final FileLock lock;

    Held(FileLock lock) {
      this.lock = lock;
    }

    @Override
    public <T> T write(boolean durable, Work<T> work) {
      confirm();
      writing.lock();
      try {
        return use(
            sql -> {
              // 64 MB. A batch rewrites its pages, and a later checkpoint copies each of them only
              // once.
              sql.execute("PRAGMA wal_autocheckpoint = 4096");
              // The log is written in order, so syncing one commit syncs all before it.
              sql.execute(durable ? "PRAGMA synchronous = FULL" : "PRAGMA synchronous = NORMAL");
              return sql.transaction(work);
            });
      } finally {
        writing.unlock();
      }
    }

    @Override
    public void releaseSpace() {
      writing.lock();
      try {
        use(
            sql -> {
              // Only executeUpdate runs this pragma to its end.
              try (Statement vacuum = sql.connection().createStatement()) {
                vacuum.executeUpdate("PRAGMA incremental_vacuum");
              }
              // A reader in another process must not hold a pass up. The log is then emptied next
              // time.
              sql.execute("PRAGMA busy_timeout = 1000");
              sql.number("PRAGMA wal_checkpoint(TRUNCATE)");
              sql.execute("PRAGMA busy_timeout = " + SqliteFile.BUSY_MILLIS);
              return true;
            });
      } finally {
        writing.unlock();
      }
    }

    @Override
    public void confirm() {
      if (!lock.isValid()) {
        throw new Failure(
            Problem.Severity.DEFERRED, "stopped", "the account's lock has been given up", null);
      }
      try {
        // SQLite would go on writing to a file that has no name any more.
        if (!file.identity().equals(identity) || !requireNonNull(locks).inPlace()) {
          throw new Failure(
              new Problem(
                  Problem.Severity.MISCONFIGURED,
                  Problem.Kind.STATE,
                  "state replaced",
                  "the state "
                      + place()
                      + " or its lock file was removed or replaced while in use. No mail is touched any more. Start sievewatch again."),
              null);
        }
      } catch (IOException fault) {
        throw file.failure(fault);
      }
    }

    @Override
    public void close() {
      try {
        if (held.remove(this) && lock.isValid()) {
          lock.release();
        }
      } catch (IOException fault) {
        throw file.failure(fault);
      }
    }
  }
}
