package org.sievewatch.agent.service.preview;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.PreviewSession;
import org.sievewatch.agent.filter.plan.FolderNames;
import org.sievewatch.agent.filter.plan.WatchedFolders;
import org.sievewatch.agent.filter.scripts.ScriptVersions;
import org.sievewatch.agent.filter.select.MailRange;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.HistoryQuery;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.ports.JournalReader;
import org.sievewatch.agent.service.wiring.ReadOnlyWiring;
import org.sievewatch.config.Account;
import org.sievewatch.engine.runtime.Program;

/** Says what a script would do to real mail. It changes nothing, on the server or in the state. */
public record PreviewService(ReadOnlyWiring wiring) {
  private static final int HISTORY_PAGE = 2000;

  /**
   * What to try.
   *
   * @param against if given, only the messages whose result differs from that under it are shown
   * @param mailboxes names or patterns; empty for the watched ones
   * @param last only so many of the newest in each folder; 0 for all
   */
  public record Request(
      Program script, @Nullable Program against, List<String> mailboxes, int last) {}

  /**
   * How a preview went.
   *
   * @param preview empty if a fault came before any message
   */
  public record Result(Optional<Preview> preview, List<Problem> problems) {}

  /** Hears of a preview as it goes. */
  public interface Observer {
    default void message(Supplier<PreviewedMessage> message) {}

    default void progress(long done, long total) {}
  }

  public Result preview(Account account, Request request, Observer observer) {
    try (PreviewSession session = wiring.filter(account).newPreviewSession()) {
      PreviewReader reader = new PreviewReader(session, account, request, observer);
      sharedIncludes(account, request).ifPresent(reader::add);
      return reader.read(ranges(account, request));
    }
  }

  /**
   * What the latest edit changes, against the last different version that a pass has used. Unless
   * the request names folders, it also reads those that the old version has filed into, and takes
   * their mail as if it arrived again. Throws a {@link Failure}.
   */
  public Result changes(Account account, Request request, Observer observer) {
    JournalReader journal = wiring.journal(account);
    Optional<ScriptVersions.Version> old = new ScriptVersions(journal).before(request.script());
    Program against =
        old.map(version -> version.compile(account.globalScripts().orElse(null)).program())
            .orElse(null);
    if (against == null) {
      String text =
          "no pass has used another version of this script, so there is nothing to compare it with. Plain `sievewatch preview` shows all that it would do.";
      return new Result(
          Optional.empty(),
          List.of(new Problem(Problem.Severity.NOTICE, text, text).about(account.name())));
    }
    try (PreviewSession session = wiring.filter(account).newPreviewSession()) {
      List<MailRange> ranges = new ArrayList<>(ranges(account, request));
      if (request.mailboxes().isEmpty()) {
        FolderNames names = session.folders();
        WatchedFolders watched = new WatchedFolders(account, names);
        filedSince(journal, old.orElseThrow().since())
            .forEach(
                (folder, source) -> {
                  if (names.exists(folder) && !watched.contains(folder)) {
                    ranges.add(MailRange.newest(folder, request.last()).arrivingIn(source));
                  }
                });
      }
      return new PreviewReader(
              session,
              account,
              new Request(request.script(), against, request.mailboxes(), request.last()),
              observer)
          .read(ranges);
    }
  }

  private static List<MailRange> ranges(Account account, Request request) {
    return (request.mailboxes().isEmpty() ? account.mailboxes() : request.mailboxes())
        .stream().map(folder -> MailRange.newest(folder, request.last())).toList();
  }

  /**
   * Each folder that the account's script has filed into since then, with a folder that such mail
   * came from.
   */
  private static Map<String, String> filedSince(JournalReader journal, Instant since) {
    Map<String, String> sources = new TreeMap<>();
    HistoryQuery query = HistoryQuery.ALL.from(since).page(0, HISTORY_PAGE);
    for (List<Entry> page = journal.find(query);
        !page.isEmpty();
        page = journal.find(query.page(page.get(page.size() - 1).id(), HISTORY_PAGE))) {
      page.stream()
          .filter(
              entry ->
                  entry.decision().kind() == Decision.Kind.FILTERED
                      && entry.run().kind() != Run.Kind.SWEEP)
          .forEach(
              entry ->
                  entry
                      .destinations()
                      .forEach(
                          folder -> sources.putIfAbsent(folder, entry.message().ref().mailbox())));
    }
    return sources;
  }

  /**
   * A copy of an old main script still includes today's files, so an edit of those would not show.
   */
  private static Optional<Problem> sharedIncludes(Account account, Request request) {
    Program against = request.against();
    List<String> shared =
        against == null
            ? List.of()
            : against.sources().keySet().stream()
                .skip(1)
                .filter(request.script().sources()::containsKey)
                .toList();
    String text =
        "both scripts include "
            + String.join(", ", shared)
            + ", so an edit there does not show. `sievewatch preview --changed` compares includes too.";
    return shared.isEmpty()
        ? Optional.empty()
        : Optional.of(new Problem(Problem.Severity.NOTICE, text, text).about(account.name()));
  }
}
