package org.sievewatch.agent.service.wiring;

import org.sievewatch.agent.filter.Filter;
import org.sievewatch.config.Account;
import org.sievewatch.config.Settings;

/**
 * The accounts' filters, with the state open. Closing it closes the state. Safe for many threads.
 */
public sealed interface Filters extends AutoCloseable permits Wiring, ReadOnlyWiring {
  Settings settings();

  Filter filter(Account account);

  @Override
  void close();
}
