package org.sievewatch.agent.filter.session;

import java.time.Clock;
import java.time.Duration;
import org.sievewatch.agent.adapter.files.AddressBooks;
import org.sievewatch.agent.filter.scripts.ScriptCache;
import org.sievewatch.agent.ports.Composer;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.MailServer;
import org.sievewatch.agent.ports.Outbox;
import org.sievewatch.agent.ports.Sleeper;
import org.sievewatch.config.Account;

/**
 * What one account's filter is made of.
 *
 * @param readOnly whether passes stop after planning; the journal is then read-only too
 * @param statePlace where the journal is, for messages
 */
public record Parts(
    Account account,
    boolean readOnly,
    MailServer server,
    Journal journal,
    String statePlace,
    Duration history,
    Composer composer,
    Outbox outbox,
    ScriptCache scripts,
    AddressBooks lists,
    FolderListCache folders,
    Clock clock,
    Sleeper sleeper,
    BatchSizes batchSizes) {}
