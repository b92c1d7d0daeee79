package org.sievewatch.agent.filter.decide;

import org.sievewatch.agent.adapter.files.AddressBooks;
import org.sievewatch.agent.filter.scripts.ScriptCache;
import org.sievewatch.agent.ports.Composer;

/** What an account's scripts need beside the message: their files, lists, and a writer of mail. */
public record ScriptSupport(ScriptCache scripts, AddressBooks lists, Composer composer) {}
