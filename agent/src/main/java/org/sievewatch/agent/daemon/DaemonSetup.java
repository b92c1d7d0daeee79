package org.sievewatch.agent.daemon;

import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.sievewatch.agent.filter.WritingFilter;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.State;
import org.sievewatch.config.Account;
import org.sievewatch.config.Settings;

/**
 * What the daemon, or a single run, is given to work with.
 *
 * @param newFilter builds an account's filter anew, so that it reads its secret again
 */
public record DaemonSetup(
    Settings settings,
    State state,
    Map<String, String> env,
    Clock clock,
    Function<Account, WritingFilter> newFilter) {
  /** A new filter for every account, in the order of the settings. */
  List<WritingFilter> newFilters() {
    return settings.accounts().stream().map(newFilter).toList();
  }

  Journal journal(Account account) {
    return state.journal(account.imap().host(), account.imap().user());
  }
}
