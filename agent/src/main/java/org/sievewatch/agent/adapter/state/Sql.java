package org.sievewatch.agent.adapter.state;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** One connection, for one thread at a time. */
record Sql(Connection connection, Dialect dialect) {
  /** Reads the current row. */
  @FunctionalInterface
  interface Row<T> {
    T read(ResultSet row) throws SQLException;
  }

  void execute(String statement) throws SQLException {
    try (Statement plain = connection.createStatement()) {
      plain.execute(statement);
    }
  }

  int update(String statement, @Nullable Object... values) throws SQLException {
    try (PreparedStatement prepared = connection.prepareStatement(statement)) {
      bind(prepared, values);
      return prepared.executeUpdate();
    }
  }

  /** Runs the statement once for each row of values. */
  void batch(String statement, List<Object[]> rows) throws SQLException {
    if (rows.isEmpty()) {
      return;
    }
    try (PreparedStatement prepared = connection.prepareStatement(statement)) {
      for (Object[] values : rows) {
        bind(prepared, values);
        prepared.addBatch();
      }
      prepared.executeBatch();
    }
  }

  <T> List<T> list(String query, Row<T> reader, Object... values) throws SQLException {
    try (PreparedStatement prepared = connection.prepareStatement(query)) {
      bind(prepared, values);
      try (ResultSet rows = prepared.executeQuery()) {
        List<T> found = new ArrayList<>();
        while (rows.next()) {
          found.add(reader.read(rows));
        }
        return found;
      }
    }
  }

  <T> Optional<T> first(String query, Row<T> reader, Object... values) throws SQLException {
    List<T> found = list(query, reader, values);
    return found.isEmpty() ? Optional.empty() : Optional.of(found.get(0));
  }

  /** The first column of each row. */
  List<Long> numbers(String query, Object... values) throws SQLException {
    return list(query, row -> row.getLong(1), values);
  }

  /** The first column of the first row; 0 if there is none. */
  long number(String query, Object... values) throws SQLException {
    List<Long> found = numbers(query, values);
    return found.isEmpty() ? 0 : found.get(0);
  }

  /** New ids, ascending, from a counter of the schema. */
  List<Long> nextIds(String counter, int count) throws SQLException {
    if (dialect == Dialect.POSTGRESQL) {
      return numbers(
          "SELECT nextval(?::regclass) FROM generate_series(1, ?) ORDER BY 1", counter, count);
    }
    long last = number("UPDATE " + counter + " SET last = last + ? RETURNING last", count);
    List<Long> ids = new ArrayList<>(count);
    for (long id = last - count + 1; id <= last; id++) {
      ids.add(id);
    }
    return ids;
  }

  <T> T transaction(Database.Work<T> work) throws SQLException {
    // SQLite would fail at once, without waiting, if a reader later asked to write.
    execute(dialect == Dialect.SQLITE ? "BEGIN IMMEDIATE" : "BEGIN");
    try {
      T result = work.run(this);
      execute("COMMIT");
      return result;
    } catch (SQLException | RuntimeException | Error failed) {
      try {
        execute("ROLLBACK");
      } catch (SQLException endedAlready) {
        failed.addSuppressed(endedAlready);
      }
      throw failed;
    }
  }

  void close() {
    try {
      connection.close();
    } catch (SQLException failed) {
      LoggerFactory.getLogger(Sql.class).debug("could not close a connection to the state", failed);
    }
  }

  private static void bind(PreparedStatement statement, @Nullable Object[] values)
      throws SQLException {
    for (int i = 0; i < values.length; i++) {
      statement.setObject(i + 1, values[i]);
    }
  }
}
