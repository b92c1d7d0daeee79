package org.sievewatch.agent.adapter.state;

import java.io.IOException;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.SQLException;
import org.sievewatch.agent.adapter.files.PrivateFiles;
import org.sievewatch.agent.ports.ProgressListener;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Brings a SQLite file up to the present format. That is one transaction, so a kill leaves the old
 * state or the new, and a copy of the old one is on the disk before it begins.
 */
final class SqliteUpgrade {
  private static final Logger LOG = LoggerFactory.getLogger(SqliteUpgrade.class);

  private SqliteUpgrade() {}

  static void run(SqliteFile file, LockFile locks, ProgressListener listener)
      throws IOException, SQLException {
    String place = file.path().toString();
    FileLock alone = locks.await(SqliteFile.FORMAT_LOCK);
    try {
      Sql sql = file.connect("mode=rw");
      try {
        // Another process may have done it while this one waited.
        int version = Schema.version(sql, place);
        if (version < Schema.VERSION) {
          FileLock accounts =
              locks
                  .tryLockAllBelow(SqliteFile.FORMAT_LOCK)
                  .orElseThrow(() -> Schema.inUseByOlder(place));
          try {
            Path backup = backUp(sql, file.real(), version);
            sql.transaction(inside -> Schema.migrate(inside, place, listener));
            LOG.info(
                "the state is now in format {}. The old one is kept as {}; delete it once all is well",
                Schema.VERSION,
                backup);
            shrink(sql);
          } finally {
            accounts.release();
          }
        }
      } finally {
        sql.close();
      }
    } finally {
      alone.release();
    }
  }

  private static Path backUp(Sql sql, Path file, int version) throws IOException, SQLException {
    Path backup = Path.of(file + ".format-" + version + ".backup");
    Path unfinished = Path.of(backup + ".new");
    Files.deleteIfExists(unfinished);
    Files.deleteIfExists(Path.of(unfinished + "-journal"));
    try {
      PrivateFiles.createIfMissing(unfinished);
      // With synchronous = FULL, the copy is on the disk when this returns.
      sql.update("VACUUM INTO ?", unfinished.toString());
      return Files.move(unfinished, backup, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(unfinished);
    }
  }

  /** The old entries' room goes back to the disk. If it cannot, new entries will use it. */
  private static void shrink(Sql sql) {
    try {
      sql.execute("PRAGMA auto_vacuum = INCREMENTAL");
      sql.execute("VACUUM");
    } catch (SQLException noRoom) {
      LOG.debug("could not shrink the state", noRoom);
    }
  }
}
