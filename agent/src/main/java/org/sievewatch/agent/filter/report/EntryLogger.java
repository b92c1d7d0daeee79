package org.sievewatch.agent.filter.report;

import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.config.Account;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs what became of each message. */
public class EntryLogger implements PassListener {
  private static final Logger LOG = LoggerFactory.getLogger(EntryLogger.class);

  @Override
  public void done(Account account, Entry entry) {
    if (LOG.isInfoEnabled()) {
      LOG.info(
          "{}: {}: {}",
          account.name(),
          Wording.message(entry.message()),
          Wording.result(entry, false));
    }
  }
}
