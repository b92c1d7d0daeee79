package org.sievewatch.agent.filter;

import org.sievewatch.agent.ports.JournalReader;
import org.sievewatch.config.Account;

/** One account's filter. Safe for many threads, each with a session of its own. */
public sealed interface Filter permits WritingFilter, DryRunFilter {
  Account account();

  JournalReader journal();

  /** A session that connects when a pass first needs it. */
  FilterSession newSession();
}
