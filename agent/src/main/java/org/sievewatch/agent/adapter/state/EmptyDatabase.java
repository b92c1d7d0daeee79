package org.sievewatch.agent.adapter.state;

import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.ports.ProgressListener;

/** What a reader sees where there is no state yet: the tables, in memory, with nothing in them. */
final class EmptyDatabase implements Database {
  private final String place;
  private @Nullable Sql sql;

  EmptyDatabase(String place) {
    this.place = place;
  }

  @Override
  public String place() {
    return place;
  }

  @Override
  public synchronized <T> T read(long account, Work<T> work) {
    SqliteFile nowhere = new SqliteFile(Path.of("empty"));
    try {
      if (sql == null) {
        sql = nowhere.connect("mode=memory");
        Schema.migrate(sql, place, ProgressListener.NONE);
      }
      return work.run(sql);
    } catch (SQLException fault) {
      throw nowhere.failure(fault);
    }
  }

  @Override
  public Optional<Lock> tryLock(long account, long key) {
    throw new IllegalStateException("the state was opened for reading");
  }

  @Override
  public boolean isHeld(long account, long key) {
    return false;
  }

  @Override
  public synchronized void close() {
    if (sql != null) {
      sql.close();
    }
  }
}
