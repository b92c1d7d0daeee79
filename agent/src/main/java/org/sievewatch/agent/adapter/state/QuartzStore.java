package org.sievewatch.agent.adapter.state;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Deque;
import java.util.List;
import java.util.UUID;
import javax.sql.ConnectionEvent;
import javax.sql.ConnectionEventListener;
import javax.sql.PooledConnection;
import org.postgresql.ds.PGPooledConnection;
import org.quartz.impl.jdbcjobstore.InvalidConfigurationException;
import org.quartz.impl.jdbcjobstore.JobStoreTX;
import org.quartz.impl.jdbcjobstore.PostgreSQLDelegate;
import org.quartz.spi.JobStore;
import org.quartz.utils.ConnectionProvider;
import org.quartz.utils.DBConnectionManager;
import org.slf4j.LoggerFactory;

/** Quartz's clustered store: its tables, and the pool that Quartz does not bring. */
final class QuartzStore implements ConnectionProvider, ConnectionEventListener {
  private static final List<String> TABLES =
      List.of(
          "cron_triggers", "fired_triggers", "triggers", "job_details", "locks", "scheduler_state");

  private final PostgresServer server;
  private final Deque<PooledConnection> idle = new java.util.concurrent.ConcurrentLinkedDeque<>();

  private QuartzStore(PostgresServer server) {
    this.server = server;
  }

  /** Creates the tables if need be, and drops the schedules of configurations long out of use. */
  static boolean prepare(Sql sql, String scheduler) throws SQLException {
    sql.execute(PostgresServer.LOCK_SCHEMA);
    if (sql.number("SELECT count(to_regclass('qrtz_locks'))") == 0) {
      for (String statement : script().replaceAll("--.*", "").split(";")) {
        // The script begins by dropping the tables, and ends in a COMMIT.
        if (statement.strip().startsWith("CREATE")) {
          sql.execute(statement);
        }
      }
    }
    for (String table : TABLES) {
      sql.update(
          "DELETE FROM qrtz_"
              + table
              + " WHERE sched_name <> ? AND sched_name IN"
              + " (SELECT sched_name FROM qrtz_scheduler_state GROUP BY sched_name"
              + " HAVING to_timestamp(max(last_checkin_time) / 1000) < now() - interval '30 days')",
          scheduler);
    }
    return true;
  }

  static JobStore on(PostgresServer server) {
    String source = UUID.randomUUID().toString();
    DBConnectionManager.getInstance().addConnectionProvider(source, new QuartzStore(server));
    JobStoreTX store = new JobStoreTX();
    store.setDataSource(source);
    store.setIsClustered(true);
    store.setAcquireTriggersWithinLock(true);
    store.setUseProperties("true"); // no Java serialisation
    store.setMisfireThreshold(10_000);
    store.setMaxMisfiresToHandleAtATime(200);
    store.setDbRetryInterval(2000);
    store.setMakeThreadsDaemons(true);
    try {
      store.setDriverDelegateClass(PostgreSQLDelegate.class.getName());
    } catch (InvalidConfigurationException impossible) {
      throw new IllegalStateException(impossible);
    }
    return store;
  }

  private static String script() {
    try (InputStream in =
        requireNonNull(JobStoreTX.class.getResourceAsStream("tables_postgres.sql"))) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException unreadable) {
      throw new UncheckedIOException(unreadable);
    }
  }

  @Override
  public Connection getConnection() throws SQLException {
    for (PooledConnection pooled = idle.poll(); pooled != null; pooled = idle.poll()) {
      try {
        Connection connection = pooled.getConnection();
        if (connection.isValid(5)) {
          return connection;
        }
      } catch (SQLException broken) {
        LoggerFactory.getLogger(QuartzStore.class)
            .debug("a connection for schedules broke", broken);
      }
      pooled.removeConnectionEventListener(this);
      pooled.close();
    }
    PooledConnection pooled = new PGPooledConnection(server.connectForQuartz(), true);
    pooled.addConnectionEventListener(this);
    return pooled.getConnection();
  }

  @Override
  public void connectionClosed(ConnectionEvent event) {
    idle.addFirst((PooledConnection) event.getSource());
  }

  @Override
  public void connectionErrorOccurred(ConnectionEvent event) {
    // It is found out when it is next taken from the pool.
  }

  @Override
  public void initialize() {}

  @Override
  public void shutdown() throws SQLException {
    for (PooledConnection pooled = idle.poll(); pooled != null; pooled = idle.poll()) {
      pooled.close();
    }
  }
}
