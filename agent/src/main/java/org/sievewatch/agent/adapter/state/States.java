package org.sievewatch.agent.adapter.state;

import java.nio.file.Path;
import org.sievewatch.agent.ports.State;

/** Opens the state: a SQLite file, or a {@code jdbc:postgresql:} URL. */
public final class States {
  private States() {}

  /** Creates the state if there is none. In PostgreSQL it is a {@link SharedState}. */
  public static State open(String place) {
    return place.startsWith("jdbc:")
        ? PostgresState.open(place)
        : new SqlState(SqliteDatabase.open(Path.of(place)));
  }

  /** Creates and changes nothing. Where there is no state yet, every journal is empty. */
  public static State openReadOnly(String place) {
    return new SqlState(
        place.startsWith("jdbc:")
            ? PostgresDatabase.openReadOnly(new PostgresServer(place, System.getenv()))
            : SqliteDatabase.openReadOnly(Path.of(place)));
  }
}
