package org.sievewatch.agent.ports;

import org.sievewatch.agent.model.ServerFailure;

/** An account's IMAP server. */
@FunctionalInterface
public interface MailServer {
  /** Connects and logs in, trying a password once. Throws {@link ServerFailure}. */
  MailSession connect();
}
