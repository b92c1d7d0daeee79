package org.sievewatch.agent.service.filing;

import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.filter.scripts.ActiveScript;
import org.sievewatch.agent.filter.select.MailRange;
import org.sievewatch.agent.service.wiring.Filters;
import org.sievewatch.config.Account;
import org.sievewatch.engine.action.Place;

/** Filters mail that is already there. On a {@link ReadOnlyWiring} it is a dry run. */
public record ApplyService(Filters filters) {
  /**
   * Which mail to filter.
   *
   * @param mailboxes empty for the watched ones
   * @param script null for the account's
   * @param limit only so many of the newest in each folder; 0 for all
   * @param pipes whether {@code pipe} runs, once for each message and program
   * @param takenBy only the messages that this rule of the script takes; null for all
   */
  public record Request(
      List<String> mailboxes,
      @Nullable Path script,
      @Nullable Instant since,
      @Nullable Instant before,
      boolean unseen,
      int limit,
      boolean pipes,
      @Nullable Place takenBy) {
    public List<String> mailboxesOf(Account account) {
      return mailboxes.isEmpty() ? account.mailboxes() : mailboxes;
    }
  }

  public PassReport apply(
      Account account, Request request, PassListener listener, Cancellation cancellation) {
    List<MailRange> ranges =
        request.mailboxesOf(account).stream()
            .map(
                name ->
                    new MailRange(
                            name,
                            request.since(),
                            request.before(),
                            request.unseen(),
                            request.limit())
                        .onlyTakenBy(request.takenBy()))
            .toList();
    Path script =
        Objects.requireNonNullElseGet(request.script(), () -> ActiveScript.toRun(account));
    return cancellation.run(
        filters.filter(account),
        session -> session.apply(ranges, script, request.pipes(), listener));
  }
}
