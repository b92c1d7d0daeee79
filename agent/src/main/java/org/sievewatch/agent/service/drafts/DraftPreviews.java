package org.sievewatch.agent.service.drafts;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.DryRunFilter;
import org.sievewatch.agent.filter.PreviewSession;
import org.sievewatch.agent.filter.plan.FolderNames;
import org.sievewatch.agent.filter.plan.Identity;
import org.sievewatch.agent.filter.plan.WatchedFolders;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.filter.select.MailRange;
import org.sievewatch.agent.filter.session.FolderListCache;
import org.sievewatch.agent.filter.session.FolderSession;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.HistoryQuery;
import org.sievewatch.agent.model.MessageRef;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.agent.ports.MailReader;
import org.sievewatch.agent.service.preview.PredictedOutcome;
import org.sievewatch.agent.service.preview.Preview;
import org.sievewatch.agent.service.rules.RuleScript;
import org.sievewatch.agent.service.wiring.ReadOnlyWiring;
import org.sievewatch.config.Account;
import org.sievewatch.engine.action.Outcome;
import org.sievewatch.engine.ext.Language;
import org.sievewatch.engine.runtime.Program;

/** Tries drafts on real mail, with the same pass as {@code preview}. Safe for many threads. */
public final class DraftPreviews {
  /** Of the watched folders together; filed mail takes what they leave. */
  public static final int MOST_MESSAGES = 5000;

  private static final int MOST_FILED_FOLDERS = 20;
  private static final int SHOWN = 40;
  private static final long PATIENCE_SECONDS = 15;

  private final Clock clock;
  private final Cache<Account, MailCache> caches =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumSize(2)
          .expireAfterAccess(Duration.ofMinutes(30))
          .scheduler(com.github.benmanes.caffeine.cache.Scheduler.systemScheduler())
          .build();

  public DraftPreviews(Clock clock) {
    this.clock = clock;
  }

  /** Call this after mail has been moved. */
  public void mailChanged() {
    caches.asMap().values().forEach(cache -> cache.answers.invalidateAll());
  }

  /**
   * Reads the watched folders, and those that mail has lately been filed into.
   *
   * @param saved null if the saved script does not compile
   * @param counted which messages count as taken
   */
  public DraftEffect effect(
      ReadOnlyWiring wiring,
      Account account,
      Program draft,
      @Nullable Program saved,
      Predicate<PredictedOutcome> counted) {
    TriedMessages tried = new TriedMessages();
    return reading(
        wiring,
        account,
        tried,
        (filter, cache) -> {
          try (PreviewSession session = filter.newPreviewSession()) {
            Set<Problem> problems = new LinkedHashSet<>();
            List<MailRange> ranges = ranges(filter, session.folders());
            if (readsBodies(draft) || (saved != null && readsBodies(saved))) {
              narrow(tried, cache, session, ranges, account);
            }
            int leftOut;
            Map<MessageRef, Preview.Row> after;
            Map<MessageRef, Preview.Row> before;
            // A snooze's time counts from now, to the minute, so both scripts should run in the
            // same one.
            int tries = 0;
            long minute;
            do {
              minute = clock.millis() / 60_000;
              after = run(session, ranges, draft, problems);
              leftOut = tried.leftOut();
              before =
                  saved == null
                      ? Map.of()
                      : baseline(cache, session, ranges, saved, after.keySet(), minute);
            } while (minute != clock.millis() / 60_000 && ++tries < 2);
            List<Preview.Row> rows = new ArrayList<>();
            int taken = 0;
            int changed = 0;
            for (Map.Entry<MessageRef, Preview.Row> each : after.entrySet()) {
              PredictedOutcome now = each.getValue().predicted();
              Preview.Row old = before.get(each.getKey());
              PredictedOutcome was =
                  old == null || old.predicted().equals(now) || old.predicted().sameAs(now)
                      ? null
                      : old.predicted();
              boolean takes = counted.test(now);
              taken += takes ? 1 : 0;
              changed += was != null ? 1 : 0;
              if (takes || was != null) {
                rows.add(new Preview.Row(each.getValue().message(), now, was));
              }
            }
            rows.sort(
                Comparator.comparing((Preview.Row row) -> row.before() != null)
                    .thenComparing(row -> row.message().received())
                    .reversed());
            return new DraftEffect(
                after.size(),
                leftOut,
                taken,
                changed,
                rows.stream().limit(SHOWN).toList(),
                problems.stream().limit(3).toList());
          }
        });
  }

  private static boolean readsBodies(Program program) {
    return program.sources().values().stream().anyMatch(text -> RuleScript.of(text).readsBodies());
  }

  /** Leaves out the messages that each edit would download again. */
  private static void narrow(
      TriedMessages tried,
      MailCache cache,
      PreviewSession session,
      List<MailRange> ranges,
      Account account) {
    List<Object> question = List.of("fitting", ranges);
    TriedMessages.Fitting fitting;
    if (cache.answers.getIfPresent(question) instanceof TriedMessages.Fitting known) {
      fitting = known;
    } else {
      // A pass with no rules fetches the sizes, and no body.
      Program empty =
          Objects.requireNonNull(Language.compile("empty", new byte[0], null, null).program());
      run(session, ranges, empty, new HashSet<>());
      fitting = tried.fitting(account.quirks().givesParts());
      cache.answers.put(question, fitting);
      cache.bodies.asMap().keySet().removeIf(piece -> !fitting.keys().contains(piece.message()));
    }
    tried.narrowTo(fitting);
  }

  private record Baseline(Map<MessageRef, Preview.Row> rows) {}

  private static Map<MessageRef, Preview.Row> baseline(
      MailCache cache,
      PreviewSession session,
      List<MailRange> ranges,
      Program saved,
      Set<MessageRef> needed,
      long minute) {
    List<Object> question = List.of("baseline", saved.sources(), minute);
    if (cache.answers.getIfPresent(question) instanceof Baseline known
        && known.rows().keySet().containsAll(needed)) {
      return known.rows();
    }
    cache.answers.asMap().values().removeIf(Baseline.class::isInstance);
    Map<MessageRef, Preview.Row> rows = run(session, ranges, saved, new HashSet<>());
    cache.answers.put(question, new Baseline(rows));
    return rows;
  }

  private static List<MailRange> ranges(DryRunFilter filter, FolderNames names) {
    List<String> mailboxes = filter.account().mailboxes();
    WatchedFolders watched = new WatchedFolders(filter.account(), names);
    Map<String, String> filed = new TreeMap<>();
    for (Entry entry : filter.journal().find(HistoryQuery.ALL.page(0, 500))) {
      for (String folder : entry.destinations()) {
        if (entry.decision().kind() == Decision.Kind.FILTERED
            && filed.size() < MOST_FILED_FOLDERS
            && names.exists(folder)
            && !watched.contains(folder)) {
          filed.putIfAbsent(folder, entry.message().ref().mailbox());
        }
      }
    }
    List<MailRange> ranges = new ArrayList<>();
    mailboxes.forEach(
        folder ->
            ranges.add(MailRange.newest(folder, Math.max(1, MOST_MESSAGES / mailboxes.size()))));
    filed.forEach(
        (folder, source) ->
            ranges.add(
                MailRange.newest(folder, MOST_MESSAGES / MOST_FILED_FOLDERS).arrivingIn(source)));
    return ranges;
  }

  private static Map<MessageRef, Preview.Row> run(
      PreviewSession session, List<MailRange> ranges, Program program, Set<Problem> problems) {
    Map<MessageRef, Preview.Row> rows = new HashMap<>();
    Set<String> seen = new HashSet<>();
    for (MailRange range : ranges) {
      if (rows.size() >= MOST_MESSAGES) {
        break;
      }
      PassReport report =
          session.preview(
              range,
              program,
              new PassListener() {
                @Override
                public void planned(Account account, Entry entry, @Nullable Outcome outcome) {
                  MessageRef ref = entry.message().ref();
                  boolean filed = range.asIfIn() != null;
                  // A filed copy of a message that was tried already is not counted again.
                  if (seen.add(entry.message().identity()) || !filed) {
                    rows.put(
                        filed ? new MessageRef(range.mailbox(), ref.uidValidity(), ref.uid()) : ref,
                        new Preview.Row(
                            entry.message(),
                            PredictedOutcome.of(
                                entry, outcome == null ? List.of() : outcome.fired()),
                            null));
                  }
                }
              });
      if (report.failure().isPresent()) {
        throw report.failure().get();
      }
      problems.addAll(report.problems());
    }
    return rows;
  }

  /** The account's folders, as a script names them. */
  public List<String> folders(ReadOnlyWiring wiring, Account account) {
    return reading(
        wiring,
        account,
        (filter, cache) -> {
          try (PreviewSession session = filter.newPreviewSession()) {
            FolderNames names = session.folders();
            return names.all().stream().map(names::scriptName).sorted().toList();
          }
        });
  }

  /** The inbox's newest messages, newest first. */
  public List<RecentMessage> inbox(ReadOnlyWiring wiring, Account account) {
    mailChanged();
    return reading(
        wiring,
        account,
        (filter, cache) -> {
          try (MailReader reader = filter.connect().session()) {
            reader.examine(FolderNames.INBOX).get();
            List<Long> uids = reader.search(1, MailReader.LAST, MailReader.Criteria.ALL).get();
            return reader
                .fetch(uids.subList(Math.max(0, uids.size() - SHOWN), uids.size()), null)
                .get()
                .stream()
                .filter(message -> !Identity.deleted(message.flags()))
                .sorted(Comparator.comparingLong(FetchedMessage::uid).reversed())
                .flatMap(message -> RecentMessage.of(message).stream())
                .toList();
          }
        });
  }

  /** The message as the server has it; empty if it is in none of these folders. */
  public Optional<RecentMessage> find(
      ReadOnlyWiring wiring, Account account, MessageSnapshot message, List<String> folders) {
    return reading(
        wiring,
        account,
        (filter, cache) -> {
          try (PreviewSession session = filter.newPreviewSession();
              MailReader reader = filter.connect().session()) {
            return folders.stream()
                .flatMap(folder -> session.find(folder, message).stream())
                .findFirst()
                .filter(ref -> reader.examine(ref.mailbox()).get().reply().ok())
                .flatMap(ref -> reader.fetch(List.of(ref.uid()), null).get().stream().findFirst())
                .flatMap(RecentMessage::of);
          }
        });
  }

  private <T> T reading(
      ReadOnlyWiring wiring, Account account, BiFunction<DryRunFilter, MailCache, T> work) {
    return reading(wiring, account, new TriedMessages(), work);
  }

  private <T> T reading(
      ReadOnlyWiring wiring,
      Account account,
      TriedMessages tried,
      BiFunction<DryRunFilter, MailCache, T> work) {
    MailCache cache = caches.get(account, unused -> new MailCache(clock));
    try {
      if (!cache.turn.tryLock(PATIENCE_SECONDS, TimeUnit.SECONDS)) {
        throw stillWaiting(account);
      }
    } catch (InterruptedException stopping) {
      Thread.currentThread().interrupt();
      throw stillWaiting(account);
    }
    try {
      DryRunFilter real = wiring.filter(account);
      return work.apply(
          real.readingFrom(
              () ->
                  new FolderSession<>(
                      new CachedReader(cache, tried, () -> real.connect().session()),
                      account,
                      new FolderListCache(clock))),
          cache);
    } finally {
      cache.turn.unlock();
    }
  }

  private static Failure stillWaiting(Account account) {
    String text =
        account.imap().host() + " has not yet answered an earlier question. Try again in a moment.";
    return new Failure(Problem.Severity.DEFERRED, text, text, null);
  }
}
