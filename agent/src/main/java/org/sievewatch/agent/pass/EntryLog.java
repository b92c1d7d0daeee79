package org.sievewatch.agent.pass;

import org.sievewatch.agent.plan.Wording;
import org.sievewatch.agent.ports.Entry;
import org.sievewatch.config.Account;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs what became of each message. */
public class EntryLog implements Listener {
  private static final Logger LOG = LoggerFactory.getLogger(EntryLog.class);

  @Override
  public void done(Account account, Entry entry) {
    if (LOG.isInfoEnabled()) {
      LOG.info(
          "{}: {}: {}",
          account.name(),
          Wording.message(entry.message()),
          Wording.fate(entry, false));
    }
  }
}
