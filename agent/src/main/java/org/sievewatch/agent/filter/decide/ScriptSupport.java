package org.sievewatch.agent.filter.decide;

import java.util.concurrent.locks.Lock;
import org.sievewatch.agent.adapter.files.AddressBooks;
import org.sievewatch.agent.filter.scripts.ScriptCache;
import org.sievewatch.agent.ports.Composer;
import org.sievewatch.agent.ports.Programs;

/**
 * What an account's scripts need beside the message: their files, lists, programs, and a writer of
 * mail.
 *
 * @param triggers held by the one thread that runs the account's triggers, so that no arrival is
 *     taken twice
 */
public record ScriptSupport(
    ScriptCache scripts, AddressBooks lists, Composer composer, Programs programs, Lock triggers) {}
