package org.sievewatch.agent.filter.report;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.MailboxHealth;
import org.sievewatch.agent.ports.Backlog;
import org.sievewatch.agent.ports.JournalReader;
import org.sievewatch.config.Account;

/**
 * How an account's filtering stands, from the state alone.
 *
 * @param mailboxes one for each watched mailbox
 * @param open the entries that have steps left to do, oldest first
 */
public record AccountStatus(
    Account account, Level level, List<MailboxHealth> mailboxes, List<Entry> open) {
  /** From good to bad. */
  public enum Level {
    OK,
    /** No pass has ended yet. */
    NEW,
    OVERDUE,
    /** The last pass failed. */
    STUCK
  }

  public static AccountStatus of(Account account, JournalReader journal, Instant now) {
    Map<String, MailboxHealth> known = new HashMap<>();
    journal.health().forEach(health -> known.put(health.mailbox(), health));
    List<MailboxHealth> mailboxes =
        account.mailboxes().stream()
            .map(name -> known.getOrDefault(name, new MailboxHealth(name, null, false, null, null)))
            .toList();
    Level worst =
        mailboxes.stream()
            .map(health -> level(health, now.minus(account.overdue())))
            .max(Comparator.naturalOrder())
            .orElse(Level.NEW);
    return new AccountStatus(account, worst, mailboxes, journal.all(Backlog.OPEN));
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

  /** The mailbox with the newest error, from among those that are still failing, if any is. */
  public Optional<MailboxHealth> lastError() {
    return mailboxes.stream()
        .filter(health -> health.lastErrorAt() != null)
        .max(
            Comparator.comparing(MailboxHealth::failing)
                .thenComparing(health -> requireNonNull(health.lastErrorAt())));
  }
}
