package org.sievewatch.agent.service.filing;

import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.service.wiring.Filters;
import org.sievewatch.config.Account;

/**
 * Filters again what a script error or a refusal has left in place. On a {@link ReadOnlyWiring} it
 * is a dry run.
 */
public record RetryService(Filters filters) {
  public PassReport retry(Account account, PassListener listener, Cancellation cancellation) {
    return cancellation.run(filters.filter(account), session -> session.retry(listener));
  }
}
