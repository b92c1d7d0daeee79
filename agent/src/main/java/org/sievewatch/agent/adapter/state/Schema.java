package org.sievewatch.agent.adapter.state;

import java.sql.SQLException;
import java.util.List;
import org.sievewatch.agent.model.Failure;

/**
 * The stored format. A released migration never changes: a change is one more migration.
 *
 * <p>Times in columns are milliseconds since 1970. An entry is one row, with its steps as JSON. Its
 * {@code stage} is 0 in the history, 1 once it has left it, and 2 if it is then kept for good.
 */
final class Schema {
  static final int VERSION = 1;

  private Schema() {}

  /** The format's version, or 0 if the database holds no state. A newer one is refused. */
  static int version(Sql sql, String place) throws SQLException {
    String present =
        sql.dialect() == Dialect.SQLITE
            ? "SELECT count(*) FROM sqlite_master WHERE name = 'sievewatch_format'"
            : "SELECT count(*) FROM pg_class"
                + " WHERE relname = 'sievewatch_format' AND pg_table_is_visible(oid)";
    long version =
        sql.number(present) == 0 ? 0 : sql.number("SELECT max(version) FROM sievewatch_format");
    if (version > VERSION) {
      throw Failure.misconfigured(
          "the state in "
              + place
              + " has format "
              + version
              + ", from a newer sievewatch; this one reads up to format "
              + VERSION
              + ". Nothing was changed. Upgrade sievewatch.");
    }
    return (int) version;
  }

  /** Runs the missing migrations. The caller holds a transaction, and keeps others out. */
  static int migrate(Sql sql, String place) throws SQLException {
    List<String> migrations = List.of(first(sql.dialect()));
    for (int version = version(sql, place); version < VERSION; version++) {
      for (String statement : migrations.get(version).split(";")) {
        sql.execute(statement);
      }
      sql.update("INSERT INTO sievewatch_format VALUES (?)", version + 1);
    }
    return VERSION;
  }

  private static String first(Dialect dialect) {
    return counter(dialect, "entry_ids")
        + counter(dialect, "run_ids")
        + """
        CREATE TABLE sievewatch_format (version INTEGER NOT NULL);
        CREATE TABLE entry (
          id {rowId} PRIMARY KEY, account BIGINT NOT NULL, lookup BIGINT NOT NULL,
          run BIGINT NOT NULL, at BIGINT NOT NULL, stage INTEGER NOT NULL,
          unsettled INTEGER NOT NULL, words {octets},
          steps TEXT NOT NULL, facts TEXT NOT NULL, texts TEXT);
        CREATE INDEX entry_lookup ON entry (lookup);
        CREATE INDEX entry_unsettled ON entry (account, id) WHERE unsettled = 1;
        CREATE INDEX entry_history ON entry (account, id{searched}) WHERE stage = 0;
        CREATE INDEX entry_age ON entry (account, at) WHERE stage < 2;
        CREATE TABLE alias (
          lookup BIGINT NOT NULL, entry BIGINT NOT NULL, PRIMARY KEY (lookup, entry));
        CREATE TABLE changing_run (
          account BIGINT NOT NULL, run BIGINT NOT NULL, at BIGINT NOT NULL,
          PRIMARY KEY (account, run));
        CREATE TABLE mailbox_cursor (
          account BIGINT NOT NULL, name {octets} NOT NULL, facts TEXT NOT NULL,
          PRIMARY KEY (account, name));
        CREATE TABLE mailbox_health (
          account BIGINT NOT NULL, name {octets} NOT NULL, facts TEXT NOT NULL,
          PRIMARY KEY (account, name));
        CREATE TABLE mark (
          account BIGINT NOT NULL, name {octets} NOT NULL, expires BIGINT NOT NULL,
          PRIMARY KEY (account, name));
        CREATE INDEX mark_age ON mark (account, expires);
        CREATE TABLE payload (
          account BIGINT NOT NULL, name {octets} NOT NULL, part INTEGER NOT NULL,
          total BIGINT NOT NULL, octets {octets} NOT NULL, PRIMARY KEY (account, name, part))\
        """
            .replace("{rowId}", dialect.rowId)
            .replace("{octets}", dialect.octets)
            .replace("{searched}", dialect.searched);
  }

  // In PostgreSQL a counter in a row would make every account wait for one stalled transaction.
  private static String counter(Dialect dialect, String name) {
    return dialect == Dialect.POSTGRESQL
        ? "CREATE SEQUENCE " + name + ";"
        : "CREATE TABLE " + name + " (last INTEGER NOT NULL); INSERT INTO " + name + " VALUES (0);";
  }
}
