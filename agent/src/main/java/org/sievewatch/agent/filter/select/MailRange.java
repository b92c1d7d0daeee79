package org.sievewatch.agent.filter.select;

import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.MessageRef;
import org.sievewatch.engine.action.Place;

/**
 * Some of the mail that is already in a folder.
 *
 * @param since the earliest INTERNALDATE, if any
 * @param before only an INTERNALDATE before this, if given
 * @param limit only so many of the newest; 0 for all
 * @param uid only this message; 0 for all
 * @param asIfIn for a preview of mail that has been filed: the folder in which it is taken to
 *     arrive
 * @param takenBy only the messages for which the script takes this branch; null for all
 */
public record MailRange(
    String mailbox,
    @Nullable Instant since,
    @Nullable Instant before,
    boolean unseen,
    int limit,
    long uid,
    @Nullable String asIfIn,
    @Nullable Place takenBy) {
  public MailRange(
      String mailbox,
      @Nullable Instant since,
      @Nullable Instant before,
      boolean unseen,
      int limit) {
    this(mailbox, since, before, unseen, limit, 0, null, null);
  }

  public static MailRange newest(String mailbox, int limit) {
    return new MailRange(mailbox, null, null, false, limit);
  }

  public static MailRange olderThan(String mailbox, @Nullable Instant before) {
    return new MailRange(mailbox, null, before, false, 0);
  }

  public static MailRange only(MessageRef message) {
    return new MailRange(message.mailbox(), null, null, false, 0, message.uid(), null, null);
  }

  /** The same part of another folder. */
  public MailRange in(String folder) {
    return new MailRange(folder, since, before, unseen, limit, uid, asIfIn, takenBy);
  }

  public MailRange arrivingIn(String folder) {
    return new MailRange(mailbox, since, before, unseen, limit, uid, folder, takenBy);
  }

  public MailRange onlyTakenBy(@Nullable Place rule) {
    return new MailRange(mailbox, since, before, unseen, limit, uid, asIfIn, rule);
  }
}
