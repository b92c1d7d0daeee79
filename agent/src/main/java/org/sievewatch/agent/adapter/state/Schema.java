package org.sievewatch.agent.adapter.state;

import java.sql.SQLException;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.ports.ProgressListener;

/**
 * The stored format. A released migration never changes: a change is one more migration.
 *
 * <p>Times in columns are milliseconds since 1970. An entry is one row, as {@link EntryFormat}
 * writes it. Its {@code stage} is 0 in the history, 1 once it has left it, and 2 if it is then kept
 * permanently.
 */
final class Schema {
  static final int VERSION = 2;

  private static final String SECOND =
      """
      CREATE TABLE entries (
        id {rowId} PRIMARY KEY, account BIGINT NOT NULL, lookup BIGINT NOT NULL,
        run BIGINT NOT NULL, at BIGINT NOT NULL, stage INTEGER NOT NULL,
        pending INTEGER NOT NULL, decision BIGINT, words {octets},
        steps {octets} NOT NULL, facts {octets} NOT NULL, texts {octets});
      CREATE INDEX entries_lookup ON entries (lookup);
      CREATE INDEX entries_pending ON entries (account, id, pending) WHERE pending > 0;
      CREATE INDEX entries_history ON entries (account, id, at, run) WHERE stage = 0;
      CREATE INDEX entries_age ON entries (account, at) WHERE stage < 2;
      CREATE TABLE decision (
        id {rowId} PRIMARY KEY, account BIGINT NOT NULL, used BIGINT NOT NULL,
        keys {octets} NOT NULL, body {octets} NOT NULL);
      CREATE INDEX decision_age ON decision (account, used);
      CREATE TABLE property (
        account BIGINT NOT NULL, name {octets} NOT NULL, facts TEXT NOT NULL,
        PRIMARY KEY (account, name));
      CREATE TABLE timer (
        account BIGINT NOT NULL, entry BIGINT NOT NULL, step INTEGER NOT NULL,
        due BIGINT, PRIMARY KEY (entry, step));
      CREATE INDEX timer_due ON timer (account, due);
      CREATE TABLE list_member (
        account BIGINT NOT NULL, address {octets} NOT NULL, list {octets} NOT NULL,
        facts {octets} NOT NULL, PRIMARY KEY (account, address, list))\
      """;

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
  static int migrate(Sql sql, String place, ProgressListener listener) throws SQLException {
    int version = version(sql, place);
    if (version < 1) {
      createFormat1(sql);
    }
    if (version < 2) {
      create(sql, SECOND, 2);
      Format1Migration.copyEntries(sql, listener);
      // A 1.0.0 process that opened the state earlier now fails before it can plan anything.
      sql.execute("DROP TABLE entry");
    }
    return VERSION;
  }

  static void createFormat1(Sql sql) throws SQLException {
    create(sql, first(sql.dialect()), 1);
  }

  /** What a process is told that would migrate a state which 1.0.0 is using. */
  static Failure inUseByOlder(String place) {
    return new Failure(
        new Problem(
            Problem.Severity.MISCONFIGURED,
            Problem.Kind.STATE,
            "state in use",
            "the state in "
                + place
                + " must be upgraded to format "
                + VERSION
                + ", but an older sievewatch is still running on it. Nothing was changed."
                + " Stop every older daemon and node, wait for its commands to end, and run this again."),
        null);
  }

  private static void create(Sql sql, String statements, int version) throws SQLException {
    for (String statement :
        statements
            .replace("{rowId}", sql.dialect().rowId)
            .replace("{octets}", sql.dialect().octets)
            .split(";")) {
      sql.execute(statement);
    }
    sql.update("INSERT INTO sievewatch_format VALUES (?)", version);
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
            .replace("{searched}", dialect == Dialect.SQLITE ? ", at, run, words" : ", at, run");
  }

  // In PostgreSQL a counter in a row would make every account wait for one stalled transaction.
  private static String counter(Dialect dialect, String name) {
    return dialect == Dialect.POSTGRESQL
        ? "CREATE SEQUENCE " + name + ";"
        : "CREATE TABLE " + name + " (last INTEGER NOT NULL); INSERT INTO " + name + " VALUES (0);";
  }
}
