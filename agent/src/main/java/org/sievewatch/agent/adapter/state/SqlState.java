package org.sievewatch.agent.adapter.state;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.State;

/** The journals in one database. */
final class SqlState implements State {
  private final Database database;
  private final Map<Long, Journal> journals = new ConcurrentHashMap<>();

  SqlState(Database database) {
    this.database = database;
  }

  @Override
  public Journal journal(String host, String user) {
    return journals.computeIfAbsent(
        RowKeys.account(host, user), id -> new SqlJournal(database, id));
  }

  @Override
  public String place() {
    return database.place();
  }

  @Override
  public void close() {
    database.close();
  }
}
