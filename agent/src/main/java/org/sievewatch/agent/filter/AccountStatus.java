package org.sievewatch.agent.filter;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.sievewatch.agent.filter.plan.FolderPattern;
import org.sievewatch.agent.filter.select.PatternMemory;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.HistoryQuery;
import org.sievewatch.agent.model.MailboxHealth;
import org.sievewatch.agent.model.NamedSweep;
import org.sievewatch.agent.ports.Backlog;
import org.sievewatch.agent.ports.JournalReader;
import org.sievewatch.config.Account;

/**
 * How an account's filtering stands, from the state alone.
 *
 * @param mailboxes one for each watched mailbox and pattern
 * @param failingSweeps the sweeps whose last run has failed, and likewise the lists and triggers
 * @param open how many entries have steps left to do
 * @param oldestOpen the first few of those
 * @param failed how many messages wait for {@code retry}
 * @param timers how many messages are snoozed or will expire
 * @param scriptKeepsFailing whether the last three messages have all had a script error
 */
public record AccountStatus(
    Account account,
    Level level,
    List<MailboxHealth> mailboxes,
    List<MailboxHealth> failingSweeps,
    int open,
    List<Entry> oldestOpen,
    int failed,
    int timers,
    boolean scriptKeepsFailing) {
  private static final int OPEN_SHOWN = 5;
  private static final int ERRORS_IN_A_ROW = 3;

  /** From good to bad. */
  public enum Level {
    OK,
    /** No pass has ended yet. */
    NEW,
    OVERDUE,
    /** The last pass or a sweep failed, or the script fails on every message. */
    STUCK
  }

  public static AccountStatus of(Account account, JournalReader journal, Instant now) {
    Map<String, MailboxHealth> known = new HashMap<>();
    journal.health().forEach(health -> known.put(health.mailbox(), health));
    List<MailboxHealth> mailboxes = new ArrayList<>();
    for (String name : account.mailboxes()) {
      mailboxes.add(known.getOrDefault(name, new MailboxHealth(name, null, false, null, null)));
      if (FolderPattern.mayBePattern(name)) {
        new PatternMemory(journal, name)
            .folders().orElse(List.of()).stream()
                .flatMap(folder -> Stream.ofNullable(known.get(folder)))
                .forEach(mailboxes::add);
      }
    }
    List<MailboxHealth> sweeps =
        Stream.concat(
                NamedSweep.of(account).stream().map(NamedSweep::name),
                account.steering().hasFolders() ? Stream.of(SteeringRun.HEALTH) : Stream.empty())
            .flatMap(name -> Stream.ofNullable(known.get(name)))
            .filter(MailboxHealth::failing)
            .toList();
    int failed = journal.count(Backlog.TO_RETRY);
    boolean keepsFailing = failed >= ERRORS_IN_A_ROW && scriptKeepsFailing(journal);
    Level worst =
        keepsFailing || !sweeps.isEmpty()
            ? Level.STUCK
            : mailboxes.stream()
                .map(health -> level(health, now.minus(account.overdue())))
                .max(Comparator.naturalOrder())
                .orElse(Level.NEW);
    return new AccountStatus(
        account,
        worst,
        List.copyOf(mailboxes),
        sweeps,
        journal.count(Backlog.OPEN),
        journal.backlog(Backlog.OPEN, 0, OPEN_SHOWN),
        failed,
        journal.timers().count(),
        keepsFailing);
  }

  private static boolean scriptKeepsFailing(JournalReader journal) {
    return journal.find(HistoryQuery.ALL).stream()
            .filter(
                entry ->
                    entry.run().kind().sends()
                        && (entry.decision().kind() == Decision.Kind.FILTERED
                            || entry.decision().kind() == Decision.Kind.ERROR))
            .limit(ERRORS_IN_A_ROW)
            .filter(
                entry ->
                    entry.decision().kind() == Decision.Kind.ERROR
                        && entry.needs(Entry.FollowUp.RETRY))
            .count()
        == ERRORS_IN_A_ROW;
  }

  private static Level level(MailboxHealth health, Instant due) {
    Instant good = health.lastGood();
    if (health.failing()) {
      return Level.STUCK;
    }
    return good == null ? Level.NEW : good.isBefore(due) ? Level.OVERDUE : Level.OK;
  }

  public boolean needsAttention() {
    return level == Level.STUCK || level == Level.OVERDUE;
  }

  /** The last good pass of the mailbox that has waited longest; empty if one has had none. */
  public Optional<Instant> lastGood() {
    List<Instant> times =
        mailboxes.stream().flatMap(health -> Stream.ofNullable(health.lastGood())).toList();
    return times.size() < mailboxes.size()
        ? Optional.empty()
        : times.stream().min(Comparator.naturalOrder());
  }

  /**
   * The mailbox or sweep with the newest error, from among those that are still failing, if any is.
   */
  public Optional<MailboxHealth> lastError() {
    return Stream.concat(mailboxes.stream(), failingSweeps.stream())
        .filter(health -> health.lastErrorAt() != null)
        .max(
            Comparator.comparing(MailboxHealth::failing)
                .thenComparing(health -> requireNonNull(health.lastErrorAt())));
  }
}
