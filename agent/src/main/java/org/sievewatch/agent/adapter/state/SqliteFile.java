package org.sievewatch.agent.adapter.state;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.channels.FileLock;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import org.sievewatch.agent.adapter.files.PrivateFiles;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.ports.ProgressListener;
import org.sqlite.JDBC;
import org.sqlite.SQLiteErrorCode;

/** The state's file: how it is made and opened, and what its faults mean to the user. */
record SqliteFile(Path path) {
  /** Held to create or migrate the file. It is above every account's keys. */
  static final long FORMAT_LOCK = (1L << 61) + 1;

  static final String BUSY_MILLIS = "60000";

  private static final long LOW_SPACE = 1 << 20;

  private static final String RESTORE =
      ". Nothing was changed. Restore it from a backup, or move it away to start over as on a first run.";

  /** The file's name with its links followed, so that every name for it shares its locks. */
  Path real() throws IOException {
    if (Files.exists(path)) {
      return path.toRealPath();
    }
    if (Files.isSymbolicLink(path)) {
      throw Failure.misconfigured(
          "the state "
              + path
              + " is a link to a file that is missing. Fix the link, or remove it to start over.");
    }
    Path folder = requireNonNull(path.toAbsolutePath().getParent());
    PrivateFiles.createFolderOf(path);
    return folder.toRealPath().resolve(path.getFileName());
  }

  /** What tells this file from one put in its place; empty if there is none. */
  Optional<Object> identity() throws IOException {
    BasicFileAttributes file;
    try {
      file = Files.readAttributes(path, BasicFileAttributes.class);
    } catch (NoSuchFileException none) {
      return Optional.empty();
    }
    if (!file.isRegularFile()) {
      throw Failure.misconfigured(
          "the state " + path + " is not a file. Set `state` to a file's name, such as state.db.");
    }
    if (file.size() == 0) {
      throw Failure.misconfigured(
          "the state " + path + " is an empty file, so what it held is lost" + RESTORE);
    }
    return Optional.of(Objects.requireNonNullElse(file.fileKey(), path));
  }

  /** Builds it under another name, so that a state that exists is always whole. */
  void create(LockFile locks) throws IOException, SQLException {
    FileLock lock = locks.await(FORMAT_LOCK);
    Path draft = beside(".new");
    try {
      if (Files.exists(path)) {
        return;
      }
      // A log that outlived its database would be replayed into the new one.
      for (String left : List.of("-wal", "-shm", ".new", ".new-journal", ".new-wal", ".new-shm")) {
        Files.deleteIfExists(beside(left));
      }
      PrivateFiles.createIfMissing(draft);
      Sql sql = new SqliteFile(draft).connect("mode=rw");
      try {
        // Larger pages halve the time to store a batch.
        sql.execute("PRAGMA page_size = 16384");
        sql.execute("PRAGMA auto_vacuum = INCREMENTAL");
        sql.execute("PRAGMA journal_mode = MEMORY");
        sql.transaction(empty -> Schema.migrate(empty, path.toString(), ProgressListener.NONE));
        sql.execute("PRAGMA journal_mode = WAL");
      } finally {
        sql.close();
      }
      Files.move(draft, path, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      lock.release();
    }
  }

  Sql connect(String parameters) throws SQLException {
    Properties settings = new Properties();
    settings.setProperty("busy_timeout", BUSY_MILLIS);
    settings.setProperty("synchronous", "FULL");
    settings.setProperty("fullfsync", "true"); // On macOS a plain fsync stops at the disk's cache.
    settings.setProperty("cache_size", "-8000"); // KiB: a whole batch
    settings.setProperty("journal_size_limit", "16777216");
    settings.setProperty("secure_delete", "true"); // What is deleted is a sender's text.
    settings.setProperty("jdbc.get_generated_keys", "false");
    return new Sql(
        JDBC.createConnection("jdbc:sqlite:" + path.toUri() + "?" + parameters, settings),
        Dialect.SQLITE);
  }

  /**
   * For reading only. A read-only connection would leave a new log behind, and a writable one would
   * fold an old log into the file; on a read-only disk neither can make one.
   */
  Sql connectToRead() throws IOException, SQLException {
    Path real = path.toRealPath();
    boolean writable = Files.isWritable(real) && Files.isWritable(requireNonNull(real.getParent()));
    Path log = Path.of(real + "-wal");
    try {
      return queryOnly(
          connect(Files.exists(log) ? "mode=ro" : writable ? "mode=rw" : "immutable=1"));
    } catch (SQLException failed) {
      // On a full disk SQLite cannot make the log's index. With nothing in the log, the file alone
      // is the state.
      if (freeSpace() > LOW_SPACE || (Files.exists(log) && Files.size(log) > 0)) {
        throw failed;
      }
      return queryOnly(connect("immutable=1"));
    }
  }

  private static Sql queryOnly(Sql sql) throws SQLException {
    try {
      sql.execute("PRAGMA query_only = ON");
      sql.number("SELECT count(*) FROM sqlite_master");
      return sql;
    } catch (SQLException failed) {
      sql.close();
      throw failed;
    }
  }

  long freeSpace() {
    return path.toFile().getUsableSpace();
  }

  Failure foreign() {
    return Failure.misconfigured(
        "the state "
            + path
            + " is a database of some other program. Nothing was changed. Set `state` to another file.");
  }

  Failure failure(IOException fault) {
    String file =
        fault instanceof FileSystemException named && !path.toString().equals(named.getFile())
            ? named.getFile() + ": "
            : "";
    return unusable(file + Failure.reason(fault), fault);
  }

  Failure failure(SQLException fault) {
    // The low octet is the primary result code: https://sqlite.org/rescode.html
    SQLiteErrorCode code =
        fault instanceof SQLDataException
            ? SQLiteErrorCode.SQLITE_CORRUPT
            : SQLiteErrorCode.getErrorCode(fault.getErrorCode() & 0xFF);
    // The driver's own faults have no code, and a lack of memory is one of them.
    String said = String.valueOf(fault.getMessage());
    if (code == SQLiteErrorCode.SQLITE_NOMEM
        || said.toLowerCase(Locale.ROOT).contains("out of memory")) {
      throw new OutOfMemoryError(said);
    }
    // SQLite gives a table that is gone the same code as any other fault in a statement.
    if (code == SQLiteErrorCode.SQLITE_ERROR && said.contains("no such ")) {
      code = SQLiteErrorCode.SQLITE_CORRUPT;
    }
    return switch (code) {
      case SQLITE_FULL, SQLITE_IOERR ->
          new Failure(
              new Problem(
                  Problem.Severity.DEFERRED,
                  Problem.Kind.STATE,
                  "state disk",
                  "cannot write the state "
                      + path
                      + ": its disk is full or failing. No mail is touched until it can be written. Free some space there."),
              fault);
      case SQLITE_BUSY, SQLITE_LOCKED, SQLITE_PROTOCOL ->
          new Failure(
              new Problem(
                  Problem.Severity.DEFERRED,
                  Problem.Kind.STATE,
                  "state busy",
                  "another program has kept the state "
                      + path
                      + " locked for a minute. Close that program."),
              fault);
      case SQLITE_CORRUPT, SQLITE_NOTADB ->
          new Failure(
              new Problem(
                  Problem.Severity.MISCONFIGURED,
                  Problem.Kind.STATE,
                  "state damaged",
                  "the state " + path + " is damaged, or was not written by sievewatch" + RESTORE),
              fault);
      case SQLITE_READONLY -> unusable("it is read-only", fault);
      case SQLITE_CANTOPEN, SQLITE_PERM -> unusable("it cannot be opened", fault);
      default -> unusable(said, fault);
    };
  }

  private Failure unusable(String why, Exception fault) {
    return new Failure(
        new Problem(
            Problem.Severity.MISCONFIGURED,
            Problem.Kind.STATE,
            "state unusable",
            "cannot use the state "
                + path
                + ": "
                + why
                + ". This user must be able to write the file and its folder. Fix their permissions, or set `state` to another place."),
        fault);
  }

  private Path beside(String suffix) {
    return Path.of(path + suffix);
  }
}
