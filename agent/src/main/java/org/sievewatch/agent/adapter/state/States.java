package org.sievewatch.agent.adapter.state;

import java.nio.file.Path;
import org.sievewatch.agent.ports.ProgressListener;
import org.sievewatch.agent.ports.State;
import org.sievewatch.agent.ports.StateReader;

/** Opens the state: a SQLite file, or a {@code jdbc:postgresql:} URL. */
public final class States {
  private States() {}

  public static State open(String place) {
    return open(place, ProgressListener.NONE);
  }

  /**
   * Creates the state if there is none, and migrates an older one. In PostgreSQL it is a {@link
   * SharedState}.
   */
  public static State open(String place, ProgressListener migration) {
    return place.startsWith("jdbc:")
        ? PostgresState.open(place, migration)
        : new SqlState(SqliteDatabase.open(Path.of(place), migration));
  }

  /**
   * Creates and changes nothing, and reads an older format as it is. Where there is no state yet,
   * every journal is empty.
   */
  public static StateReader openReadOnly(String place) {
    return new SqlState(
        place.startsWith("jdbc:")
            ? PostgresDatabase.openReadOnly(new PostgresServer(place, System.getenv()))
            : SqliteDatabase.openReadOnly(Path.of(place)));
  }
}
