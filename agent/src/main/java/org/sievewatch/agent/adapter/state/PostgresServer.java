package org.sievewatch.agent.adapter.state;

import static java.util.Objects.requireNonNull;

import java.sql.Connection;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import org.jspecify.annotations.Nullable;
import org.postgresql.Driver;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;

/** The database that a URL names: how to connect, and what its faults mean to the user. */
final class PostgresServer {
  /** Taken for a transaction that creates tables. It is negative, and no account's key is. */
  static final String LOCK_SCHEMA = "SELECT pg_advisory_xact_lock(-7369657665)";

  private final String url;
  private final String place;
  private final Map<String, String> env;

  PostgresServer(String url, Map<String, String> env) {
    this.url = url;
    this.place = url.replaceFirst("(?s)//[^?]*@", "//").replaceFirst("(?s)[?;].*", "");
    this.env = env;
    // The driver logs a URL that it cannot parse, so it must never see one with a password.
    if (url.matches("(?is).*[?&;]password=.*") || url.matches("(?s)[^?]*@.*")) {
      throw Failure.misconfigured(
          "`state` must hold no password and no user@. Write "
              + place
              + "?user=NAME, and put the password in PGPASSWORD or in ~/.pgpass.");
    }
    if (!new Driver().acceptsURL(url)) {
      throw Failure.misconfigured(
          "`state` is not a PostgreSQL URL: "
              + place
              + ". Write jdbc:postgresql://HOST:PORT/DATABASE?user=NAME.");
    }
  }

  String place() {
    return place;
  }

  /** A connection that the server ends, with its locks, once it has fallen silent. */
  Sql connectToLock() throws SQLException {
    return connect(
        "sievewatch", "SET idle_session_timeout = " + SharedState.LONGEST_SILENCE.toMillis());
  }

  Connection connectForQuartz() throws SQLException {
    return connect("sievewatch schedules", "SET idle_session_timeout = 0").connection();
  }

  private Sql connect(String name, String idleness) throws SQLException {
    Properties settings = new Properties();
    Map.of("user", "PGUSER", "password", "PGPASSWORD")
        .forEach(
            (setting, variable) ->
                Optional.ofNullable(env.get(variable))
                    .ifPresent(value -> settings.setProperty(setting, value)));
    settings.setProperty("ApplicationName", name);
    settings.setProperty("connectTimeout", "10");
    settings.setProperty("socketTimeout", "30");
    // A server's details quote the row, and with it a subject.
    settings.setProperty("logServerErrorDetail", "false");
    Sql sql = new Sql(requireNonNull(new Driver().connect(url, settings)), Dialect.POSTGRESQL);
    try {
      if (sql.connection().getMetaData().getDatabaseMajorVersion() < 14) {
        throw Failure.misconfigured(
            "the state in " + place + " needs PostgreSQL 14 or later. Upgrade that server.");
      }
      sql.execute(
          idleness
              + "; SET idle_in_transaction_session_timeout = "
              + SharedState.LONGEST_SILENCE.toMillis()
              + "; SET default_transaction_isolation = 'read committed'"
              + "; SELECT set_config('synchronous_commit', 'on', false)"
              + " WHERE current_setting('synchronous_commit') = 'off'");
      return sql;
    } catch (SQLException | RuntimeException failed) {
      sql.close();
      throw failed;
    }
  }

  Failure failure(SQLException fault) {
    // The classes of error codes are in appendix A of PostgreSQL's manual.
    String code = Objects.requireNonNullElse(fault.getSQLState(), "");
    SQLException first = Objects.requireNonNullElse(fault.getNextException(), fault);
    String said =
        String.valueOf(first.getMessage()).lines().findFirst().orElse("").replaceFirst("\\.$", "");
    if (fault instanceof SQLDataException || code.equals("XX001") || code.equals("XX002")) {
      return misconfigured("it is damaged. Restore it from a backup.", fault);
    }
    if (code.startsWith("28") || code.equals("08004")) {
      return misconfigured(
          said + ". Check the user, and the password in PGPASSWORD or ~/.pgpass.", fault);
    }
    if (code.startsWith("3D") || code.startsWith("3F") || code.startsWith("42")) {
      return misconfigured(said + ". It needs a database of its own, which this user owns.", fault);
    }
    return unavailable(said, fault);
  }

  Failure unavailable(String why, @Nullable Throwable origin) {
    return new Failure(
        new Problem(
            Problem.Severity.DEFERRED,
            Problem.Kind.STATE_UNREACHABLE,
            "state unavailable",
            "the state in "
                + place
                + " is unavailable: "
                + why
                + ". No mail is touched until it is back. Check PostgreSQL and the way to it."),
        origin);
  }

  private Failure misconfigured(String why, SQLException fault) {
    return new Failure(
        new Problem(
            Problem.Severity.MISCONFIGURED,
            Problem.Kind.STATE,
            "state unusable",
            "cannot use the state in " + place + ": " + why),
        fault);
  }
}
