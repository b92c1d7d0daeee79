package org.sievewatch.agent.ports;

import java.time.Instant;
import java.util.List;

/** A logged-in IMAP connection that can also change mail. */
public interface MailSession extends MailReader {
  /** Creates a folder and subscribes to it. The reply is CREATE's. */
  Pending<Reply> create(String folder);

  Pending<Reply> copy(List<Long> uids, String folder);

  /** Needs {@link Ability#MOVE}. */
  Pending<Reply> move(List<Long> uids, String folder);

  Pending<Reply> store(List<Long> uids, boolean add, List<String> flags);

  /** UID EXPUNGE; needs {@link Ability#UIDPLUS}. */
  Pending<Reply> expunge(List<Long> uids);

  Pending<Reply> append(String folder, List<String> flags, Instant received, Content message);
}
