package org.sievewatch.engine.api;

import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** One thing that a script wants done with a message. Later releases may add kinds. */
public interface SieveAction {
  /**
   * Leave the message in the inbox: {@code keep}, or the implicit keep.
   *
   * @param flags the IMAP flags to set
   */
  record Keep(List<String> flags) implements SieveAction {}

  /**
   * Store the message in a folder.
   *
   * @param mailbox the folder's name, with variables expanded
   * @param flags the IMAP flags to set on that copy
   */
  record FileInto(String mailbox, List<String> flags) implements SieveAction {}

  /**
   * Drop the message. Listed only if it is stored nowhere, and not redirected, rejected or piped.
   */
  record Discard() implements SieveAction {}

  /**
   * Send the message on.
   *
   * @param address the recipient, without a display name
   */
  record Redirect(String address) implements SieveAction {}

  /**
   * Refuse the message, and tell its sender.
   *
   * @param reason the text for the sender
   */
  record Reject(String reason) implements SieveAction {}

  /**
   * Send an automatic reply. Listed only where RFC 5230 allows one; it is for the caller to
   * remember who has had a reply already.
   *
   * @param to the reply's recipient
   * @param subject its subject
   * @param reason its text, or with {@code :mime} its MIME entity
   */
  record Vacation(String to, String subject, String reason) implements SieveAction {}

  /**
   * Send a notification.
   *
   * @param method a {@code mailto} URI, or {@code webhook:} and a webhook's name
   */
  record Notify(String method) implements SieveAction {}

  /**
   * Put the message aside, and file it later.
   *
   * @param mailbox the folder in which it wakes
   * @param until when it wakes
   * @param flags the IMAP flags to set now
   * @param addFlags the flags to set when it wakes
   * @param removeFlags the flags to clear when it wakes
   */
  record Snooze(
      String mailbox,
      Instant until,
      List<String> flags,
      List<String> addFlags,
      List<String> removeFlags)
      implements SieveAction {}

  /**
   * Move every stored copy to the trash later.
   *
   * @param after how long after the message arrived
   */
  record Expire(Duration after) implements SieveAction {}

  /**
   * Store the message in a folder of another account.
   *
   * @param account the account's name
   * @param mailbox the folder's name
   * @param flags the IMAP flags to set
   */
  record FileIntoAccount(String account, String mailbox, List<String> flags)
      implements SieveAction {}

  /**
   * Hand the message to a program.
   *
   * @param program the program's name
   * @param arguments what follows the program's own arguments
   */
  record Pipe(String program, List<String> arguments) implements SieveAction {}

  /**
   * Save attachments, or the message, as files.
   *
   * @param directory the directory's name
   * @param subfolder where in it, or empty
   * @param files the files' names
   */
  record Save(String directory, String subfolder, List<String> files) implements SieveAction {}
}
