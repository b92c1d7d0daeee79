package org.sievewatch.agent.pass;

import java.time.Clock;
import java.time.Duration;
import org.sievewatch.agent.execute.FolderLists;
import org.sievewatch.agent.lists.AddressBooks;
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
    Scripts scripts,
    AddressBooks lists,
    FolderLists folders,
    Clock clock,
    Sleeper sleeper) {}
