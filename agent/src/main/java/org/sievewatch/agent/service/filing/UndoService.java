package org.sievewatch.agent.service.filing;

import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.sievewatch.agent.filter.plan.HistoryFolders;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.HistoryQuery;
import org.sievewatch.agent.model.ScriptLine;
import org.sievewatch.agent.ports.JournalReader;
import org.sievewatch.agent.service.wiring.Filters;
import org.sievewatch.config.Account;

/** Puts mail back. On a {@link ReadOnlyWiring} it is a dry run. */
public record UndoService(Filters filters) {
  private static final int PAGE = 2000;

  /** What a line of a script once said, how many messages it changed, and when the first. */
  public record LineText(String source, int messages, Instant since) {}

  /**
   * The same entries, within the last pass that changed something in any account. With no such pass
   * it names none.
   */
  public HistoryQuery inLastPass(HistoryQuery query) {
    OptionalLong run =
        filters.settings().accounts().stream()
            .flatMapToLong(account -> filters.filter(account).journal().lastChangingRun().stream())
            .max();
    return run.isPresent() ? query.inRun(run.getAsLong()) : HistoryQuery.ALL;
  }

  /** The query's ids that no account's history has. */
  public List<Long> unknownEntries(HistoryQuery query) {
    List<Long> unknown = new ArrayList<>(query.entries());
    for (Account account : unknown.isEmpty() ? List.<Account>of() : filters.settings().accounts()) {
      filters
          .filter(account)
          .journal()
          .find(HistoryQuery.ALL.withIds(query.entries()).page(0, query.entries().size()))
          .forEach(entry -> unknown.removeIf(id -> id == entry.id()));
    }
    return unknown;
  }

  /**
   * The accounts that have such entries. A query that names nothing has none: it never means all.
   */
  public List<Account> concerned(HistoryQuery query) {
    return filters.settings().accounts().stream()
        .filter(
            account ->
                query.narrows()
                    && !filters
                        .filter(account)
                        .journal()
                        .find(in(account, query).page(0, 1))
                        .isEmpty())
        .toList();
  }

  /**
   * The texts that the query's {@code rule} line had in the entries that it names, the newest
   * first. A script is edited, so one line may have held several rules. Empty if it names no line.
   */
  public List<LineText> textsOfRule(Account account, HistoryQuery query) {
    ScriptLine rule = query.rule();
    if (rule == null) {
      return List.of();
    }
    JournalReader journal = filters.filter(account).journal();
    HistoryQuery wanted = in(account, query);
    Map<String, LineText> texts = new LinkedHashMap<>();
    for (List<Entry> page = journal.find(wanted.page(0, PAGE));
        !page.isEmpty();
        page = journal.find(wanted.page(page.get(page.size() - 1).id(), PAGE))) {
      for (Entry entry : page) {
        entry.decision().reasons().stream()
            .filter(reason -> entry.changed() && rule.names(reason.file(), reason.line()))
            .findFirst()
            .ifPresent(
                reason ->
                    texts.merge(
                        reason.source(),
                        new LineText(reason.source(), 1, entry.at()),
                        (newer, older) ->
                            new LineText(newer.source(), newer.messages() + 1, older.since())));
      }
    }
    return List.copyOf(texts.values());
  }

  /** For one of the {@link #concerned} accounts. */
  public PassReport undo(
      Account account, HistoryQuery query, PassListener listener, Cancellation cancellation) {
    return cancellation.run(
        filters.filter(account), session -> session.undo(in(account, query), listener));
  }

  private HistoryQuery in(Account account, HistoryQuery query) {
    return HistoryFolders.resolve(query, filters.filter(account).journal());
  }
}
