package org.sievewatch.agent.daemon;

import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.sievewatch.agent.filter.WritingFilter;
import org.sievewatch.agent.ports.State;
import org.sievewatch.config.Account;
import org.sievewatch.config.Settings;

/** What the daemon, or a single run, is given to work with. */
public record DaemonSetup(
    Settings settings,
    State state,
    Map<String, String> env,
    Clock clock,
    Function<Account, WritingFilter> filterOf) {
  /** Every account's filter, in the order of the settings. */
  List<WritingFilter> filters() {
    return settings.accounts().stream().map(filterOf).toList();
  }
}
