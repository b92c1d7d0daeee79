package org.sievewatch.agent.filter.select;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Some of the mail that is already in a folder.
 *
 * @param since the earliest INTERNALDATE, if any
 * @param before only an INTERNALDATE before this, if given
 * @param limit only so many of the newest; 0 for all
 */
public record MailRange(
    String mailbox, @Nullable Instant since, @Nullable Instant before, boolean unseen, int limit) {
  public static MailRange newest(String mailbox, int limit) {
    return new MailRange(mailbox, null, null, false, limit);
  }

  /** The same part of another folder. */
  public MailRange in(String folder) {
    return new MailRange(folder, since, before, unseen, limit);
  }

  public static MailRange olderThan(String mailbox, @Nullable Instant before) {
    return new MailRange(mailbox, null, before, false, 0);
  }
}
