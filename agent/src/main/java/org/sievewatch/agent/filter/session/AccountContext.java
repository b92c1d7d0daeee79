package org.sievewatch.agent.filter.session;

import java.time.Clock;
import org.sievewatch.agent.ports.JournalReader;
import org.sievewatch.agent.ports.Sleeper;
import org.sievewatch.config.Account;

/**
 * What every part of a pass may know of its account. Nothing in it can change mail or the state.
 */
public record AccountContext(
    Account account, JournalReader journal, Clock clock, Sleeper sleeper, BatchSizes batchSizes) {}
