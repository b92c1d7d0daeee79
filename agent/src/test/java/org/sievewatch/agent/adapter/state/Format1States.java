package org.sievewatch.agent.adapter.state;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.zip.GZIPInputStream;

/** States in format 1, made from the file that 1.0.0 wrote. Never write that file anew. */
final class Format1States {
  private static final List<String> TABLES =
      List.of(
          "entry", "alias", "changing_run", "mailbox_cursor", "mailbox_health", "mark", "payload");

  private Format1States() {}

  static Path sqlite(Path folder) throws IOException {
    Path file = folder.resolve("state.db");
    try (InputStream stored =
        new GZIPInputStream(Format1States.class.getResourceAsStream("format-1.db.gz"))) {
      Files.copy(stored, file);
    }
    return file;
  }

  /** Copies the same rows into an empty PostgreSQL database. */
  static void postgres(Path folder, String url) throws IOException, SQLException {
    try (Connection from = connect(sqlite(folder).toString());
        Connection to = connect(url)) {
      Sql target = new Sql(to, Dialect.POSTGRESQL);
      Schema.createFormat1(target);
      for (String table : TABLES) {
        for (Object[] row :
            new Sql(from, Dialect.SQLITE).list("SELECT * FROM " + table, Format1States::values)) {
          target.update(
              "INSERT INTO " + table + " VALUES (" + "?, ".repeat(row.length - 1) + "?)", row);
        }
      }
      target.execute("SELECT setval('entry_ids', 8), setval('run_ids', 7)");
    }
  }

  /** Adds copies of a settled entry, until the highest id is {@code last}. */
  static void grow(String place, int last) throws SQLException {
    try (Connection connection = connect(place);
        var plain = connection.createStatement()) {
      plain.execute(
          "WITH RECURSIVE n(i) AS (SELECT 9 UNION ALL SELECT i + 1 FROM n WHERE i < "
              + last
              + ")"
              + " INSERT INTO entry SELECT i, account, i, run, at, 0, 0, texts.words, plain.steps, plain.facts, texts.texts"
              + " FROM n, (SELECT account, run, at, steps, facts FROM entry WHERE id = 8) plain, (SELECT words, texts FROM entry WHERE id = 4) texts");
    }
  }

  static Connection connect(String place) throws SQLException {
    return DriverManager.getConnection(place.startsWith("jdbc:") ? place : "jdbc:sqlite:" + place);
  }

  private static Object[] values(ResultSet row) throws SQLException {
    Object[] values = new Object[row.getMetaData().getColumnCount()];
    for (int i = 0; i < values.length; i++) {
      values[i] = row.getObject(i + 1);
    }
    return values;
  }
}
