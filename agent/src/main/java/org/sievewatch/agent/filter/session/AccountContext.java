package org.sievewatch.agent.filter.session;

import java.time.Clock;
import java.util.Optional;
import org.sievewatch.agent.ports.DailyLimits;
import org.sievewatch.agent.ports.JournalReader;
import org.sievewatch.agent.ports.Sleeper;
import org.sievewatch.config.Account;

/**
 * What every part of a pass may know of its account. Nothing in it can change mail or the state.
 *
 * @param limits empty unless it, or an account that it files into, has a daily limit
 */
public record AccountContext(
    Account account,
    JournalReader journal,
    Clock clock,
    Sleeper sleeper,
    BatchSizes batchSizes,
    Optional<DailyLimits> limits) {}
