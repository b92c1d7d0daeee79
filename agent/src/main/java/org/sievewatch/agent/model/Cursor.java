package org.sievewatch.agent.model;

import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/**
 * How far a watched mailbox has been filtered, or a folder that steers has been read.
 *
 * @param mailbox the watched mailbox; for another folder, a name that no folder can have
 * @param lastUid everything up to here is journaled, skipped on purpose, or in {@code deferred}
 * @param uidNext the highest that the server has named under this numbering; 0 if it names none
 * @param checked when the mailbox was last read to its end
 * @param deferred UIDs at or below {@code lastUid} that are still to be filtered, and since when
 */
public record Cursor(
    String mailbox,
    Epoch epoch,
    long lastUid,
    long uidNext,
    Instant checked,
    Map<Long, Instant> deferred) {
  /** The cursor after a batch, of which {@code unread} are set aside. */
  public Cursor after(List<Long> batch, Set<Long> unread, Instant now) {
    Map<Long, Instant> aside = new HashMap<>(deferred);
    if (!aside.isEmpty()) {
      batch.stream().filter(uid -> !unread.contains(uid)).forEach(aside::remove);
    }
    unread.forEach(uid -> aside.putIfAbsent(uid, now));
    return new Cursor(
        mailbox,
        epoch,
        Math.max(lastUid, batch.get(batch.size() - 1)),
        uidNext,
        checked,
        Map.copyOf(aside));
  }

  /** The cursor after a look that began at this time, and read everything up to this UID. */
  public Cursor looked(long upTo, Instant began) {
    return new Cursor(mailbox, epoch, Math.max(lastUid, upTo), uidNext, began, deferred);
  }

  /** Those of {@code unread} that have been set aside since before this time. */
  public Set<Long> asideSince(Instant limit, Set<Long> unread) {
    return unread.stream()
        .filter(uid -> deferred.getOrDefault(uid, Instant.MAX).isBefore(limit))
        .collect(Collectors.toSet());
  }

  /**
   * The same with no time later than now, which a clock that was once ahead may have left in it.
   */
  public Cursor notAfter(Instant now) {
    UnaryOperator<Instant> bound = time -> time.isAfter(now) ? now : time;
    return new Cursor(
        mailbox,
        new Epoch(
            epoch.uidValidity,
            bound.apply(epoch.began),
            epoch.oldBelow,
            epoch.oldMail,
            bound.apply(epoch.notBefore)),
        lastUid,
        uidNext,
        bound.apply(checked),
        deferred);
  }

  /** The same, for the folder under another name. */
  public Cursor renamed(String name) {
    return new Cursor(name, epoch, lastUid, uidNext, checked, deferred);
  }

  /**
   * One numbering of the mailbox, from when it was first seen.
   *
   * @param oldBelow UIDs below this were there already: nothing is sent for them
   * @param notBefore the time of a first run that skipped mail; else the start of 1970
   */
  public record Epoch(
      long uidValidity, Instant began, long oldBelow, OldMail oldMail, Instant notBefore) {
    /**
     * UIDs that were recorded before this time mean nothing now, even under the same UIDVALIDITY.
     */
    public Instant numberedSince() {
      return oldMail == OldMail.UNKNOWN ? began : Instant.EPOCH;
    }
  }

  /** Which of the mail that was there already is filtered. */
  public enum OldMail {
    NONE,
    UNSEEN,
    ALL,
    /** What a resynchronisation picked. */
    UNKNOWN,
    /** All that would count as new mail, in a folder that a pattern has found later. */
    NEW
  }
}
