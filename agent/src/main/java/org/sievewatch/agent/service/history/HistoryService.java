package org.sievewatch.agent.service.history;

import java.util.Map;
import org.sievewatch.agent.model.HistoryQuery;
import org.sievewatch.agent.ports.JournalReader;
import org.sievewatch.agent.service.wiring.ReadOnlyWiring;
import org.sievewatch.config.Account;

/** What was done to each message. It reads the state alone. */
public record HistoryService(ReadOnlyWiring wiring) {
  /** With hundreds of accounts, most are asked only for their newest entry. */
  private static final int FIRST_PAGE_OF_MANY = 10;

  private static final int FIRST_PAGE = 500;

  /** The entries that match, of all accounts, newest first. */
  public MergedHistory entries(HistoryQuery query) {
    Map<Account, JournalReader> journals = wiring.distinctJournals();
    return new MergedHistory(
        journals, query.page(0, journals.size() > 1 ? FIRST_PAGE_OF_MANY : FIRST_PAGE));
  }
}
