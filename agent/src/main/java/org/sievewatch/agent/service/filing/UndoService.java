package org.sievewatch.agent.service.filing;

import java.util.List;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.model.HistoryQuery;
import org.sievewatch.agent.service.wiring.Filters;
import org.sievewatch.config.Account;

/** Puts mail back. On a {@link ReadOnlyWiring} it is a dry run. */
public record UndoService(Filters filters) {
  /** The last pass that changed something, in any account. It names no entry if there is none. */
  public HistoryQuery lastPass() {
    return HistoryQuery.ALL.inRun(
        filters.settings().accounts().stream()
            .flatMapToLong(account -> filters.filter(account).journal().lastChangingRun().stream())
            .max()
            .orElse(0));
  }

  /**
   * The accounts that have such entries. A query that names nothing has none: it never means all.
   */
  public List<Account> concerned(HistoryQuery query) {
    return filters.settings().accounts().stream()
        .filter(
            account ->
                query.narrows()
                    && !filters.filter(account).journal().find(query.page(0, 1)).isEmpty())
        .toList();
  }

  /** For one of the {@link #concerned} accounts. */
  public PassReport undo(
      Account account, HistoryQuery query, PassListener listener, Cancellation cancellation) {
    return cancellation.run(filters.filter(account), session -> session.undo(query, listener));
  }
}
