package org.sievewatch.agent.adapter.state;

import java.sql.Connection;
import java.sql.SQLException;
import org.sievewatch.agent.testing.Postgres;

class PostgresMigrationTest extends MigrationContract {
  @Override
  String formatOneState() throws Exception {
    String url = Postgres.shared().newDatabase();
    Format1States.postgres(folder, url);
    return url;
  }

  @Override
  AutoCloseable lockAsOlder(long key) throws SQLException {
    Connection node = Format1States.connect(place);
    new Sql(node, Dialect.POSTGRESQL).execute("SELECT pg_advisory_lock(" + key + ")");
    return node;
  }
}
