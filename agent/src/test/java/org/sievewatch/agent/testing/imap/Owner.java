package org.sievewatch.agent.testing.imap;

import java.time.Instant;
import java.util.List;

/** What an account's owner does and sees with another client. Messages go by their subjects. */
public interface Owner {
  /**
   * Makes a folder if it is missing, with attributes such as {@code \Trash} where that can be done.
   */
  void create(String folder, String... attributes);

  /** Creates the folder if it is missing. */
  Mail deliver(String folder, String octets, Instant received, String... flags);

  void copy(String from, String subject, String to);

  /** Expunges one message with this subject. */
  void delete(String folder, String subject);

  void drag(String from, String subject, String to);

  List<String> folders();

  boolean subscribed(String folder);

  /** By UID; empty if there is no such folder. */
  List<Mail> mail(String folder);
}
