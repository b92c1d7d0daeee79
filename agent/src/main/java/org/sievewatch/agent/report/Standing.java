package org.sievewatch.agent.report;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.sievewatch.agent.ports.Entry;
import org.sievewatch.agent.ports.Health;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.config.Account;

/**
 * How an account's filtering stands, from the state alone.
 *
 * @param mailboxes one for each watched mailbox
 * @param open the entries that have steps left to do, oldest first
 */
public record Standing(Account account, Verdict verdict, List<Health> mailboxes, List<Entry> open) {
  /** From good to bad. */
  public enum Verdict {
    OK,
    /** No pass has ended yet. */
    NEW,
    OVERDUE,
    /** The last pass failed. */
    STUCK
  }

  public static Standing of(Account account, Journal journal, Instant now) {
    Map<String, Health> known = new HashMap<>();
    journal.health().forEach(health -> known.put(health.mailbox(), health));
    List<Health> mailboxes =
        account.mailboxes().stream()
            .map(name -> known.getOrDefault(name, new Health(name, null, false, null, "")))
            .toList();
    Verdict worst =
        mailboxes.stream()
            .map(health -> verdict(health, now.minus(account.overdue())))
            .max(Comparator.naturalOrder())
            .orElse(Verdict.NEW);
    return new Standing(
        account, worst, mailboxes, journal.unsettled().stream().filter(Entry::open).toList());
  }

  private static Verdict verdict(Health health, Instant due) {
    Instant good = health.lastGood();
    if (health.failing()) {
      return Verdict.STUCK;
    }
    return good == null ? Verdict.NEW : good.isBefore(due) ? Verdict.OVERDUE : Verdict.OK;
  }

  public boolean needsAttention() {
    return verdict == Verdict.STUCK || verdict == Verdict.OVERDUE;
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
  public Optional<Health> lastError() {
    return mailboxes.stream()
        .filter(health -> health.lastErrorAt() != null)
        .max(
            Comparator.comparing(Health::failing)
                .thenComparing(health -> requireNonNull(health.lastErrorAt())));
  }
}
