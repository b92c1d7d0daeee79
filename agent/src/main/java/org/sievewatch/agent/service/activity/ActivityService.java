package org.sievewatch.agent.service.activity;

import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.HistoryQuery;
import org.sievewatch.agent.model.Timer;
import org.sievewatch.agent.ports.Backlog;
import org.sievewatch.agent.ports.TimerReader;
import org.sievewatch.agent.service.wiring.ReadOnlyWiring;
import org.sievewatch.config.Account;

/** Sums up the history. It reads the state alone, and only its newest part. */
public record ActivityService(ReadOnlyWiring wiring) {
  /** With more entries than this in the period, the older ones are not counted. */
  public static final int MOST_ENTRIES = 20_000;

  private static final int PAGE = 2000;

  public RecentActivity recent(Account account) {
    ZoneId zone = wiring.clock().getZone();
    LocalDate first = LocalDate.now(wiring.clock()).minusDays(RecentActivity.DAYS - 1);
    SortedMap<LocalDate, Map<String, Integer>> days = new TreeMap<>();
    first
        .datesUntil(first.plusDays(RecentActivity.DAYS))
        .forEach(day -> days.put(day, new HashMap<>()));
    Map<List<RecentActivity.DecidingLine>, RecentActivity.Tally> decisions = new HashMap<>();
    Set<Long> undone = new HashSet<>();
    long below = 0;
    for (int read = 0; read < MOST_ENTRIES; read += PAGE) {
      // A query by time would read the whole of a long history to fill its last page.
      List<Entry> page = wiring.journal(account).find(HistoryQuery.ALL.page(below, PAGE));
      boolean recent = false;
      for (Entry entry : page) {
        below = entry.id();
        Map<String, Integer> day = days.get(LocalDate.ofInstant(entry.at(), zone));
        recent = day != null;
        if (entry.decision().undoes() != 0) {
          undone.add(entry.decision().undoes());
        }
        if (day != null
            && entry.decision().kind() == Decision.Kind.FILTERED
            && !undone.contains(entry.id())) {
          List<String> folders = entry.destinations();
          day.merge(
              folders.isEmpty() ? entry.message().ref().mailbox() : folders.get(folders.size() - 1),
              1,
              Integer::sum);
          decisions.merge(
              entry.decision().reasons().stream()
                  .map(
                      reason ->
                          new RecentActivity.DecidingLine(
                              reason.file(), reason.line(), reason.source()))
                  .toList(),
              new RecentActivity.Tally(1, entry.at()),
              RecentActivity.Tally::plus);
        }
      }
      if (page.size() < PAGE || !recent) {
        return new RecentActivity(days, decisions, false);
      }
    }
    return new RecentActivity(days, decisions, true);
  }

  /** Snoozed and expiring mail, the soonest first. */
  public List<Timer> upcoming(Account account, int limit) {
    return soonest(wiring.journal(account).timers(), limit);
  }

  /** The reader gives timers by entry, so it is asked for one time after another. */
  public static List<Timer> soonest(TimerReader timers, int limit) {
    Set<Timer> found = new LinkedHashSet<>();
    Optional<Instant> time = timers.next(Instant.EPOCH);
    while (time.isPresent() && found.size() < limit) {
      found.addAll(timers.due(time.get(), 0, limit));
      time = timers.next(time.get());
    }
    return found.stream().limit(limit).toList();
  }

  /** Empty where it cannot be known. */
  public Optional<Boolean> watched(Account account) {
    // In a shared state, a daemon holds the lock of an account with a schedule only during a pass.
    if (wiring.settings().stateFile().isEmpty() && account.schedule().isPresent()) {
      return Optional.empty();
    }
    return Optional.of(wiring.journal(account).watched());
  }

  /** The oldest of the messages that wait for {@code retry}. */
  public List<Entry> failed(Account account, int limit) {
    return wiring.journal(account).backlog(Backlog.TO_RETRY, 0, limit);
  }
}
