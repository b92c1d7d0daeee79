package org.sievewatch.agent.service.wiring;

import java.time.Clock;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.adapter.imap.ImapServer;
import org.sievewatch.agent.adapter.state.States;
import org.sievewatch.agent.filter.DryRunFilter;
import org.sievewatch.agent.ports.JournalReader;
import org.sievewatch.agent.ports.StateReader;
import org.sievewatch.config.Account;
import org.sievewatch.config.Settings;

/** Builds the filters for previews and dry runs. Nothing that it hands out can write or send. */
public final class ReadOnlyWiring implements Filters {
  private final Settings settings;
  private final StateReader state;
  private final ProcessContext process;
  private final Map<Account, DryRunFilter> filters = new ConcurrentHashMap<>();

  /** Made on first use, since the commands that only read the state need none of it. */
  private @Nullable FilterParts parts;

  private ReadOnlyWiring(Settings settings, StateReader state, ProcessContext process) {
    this.settings = settings;
    this.state = state;
    this.process = process;
  }

  /** Creates and changes nothing. Throws a {@link Failure} if the state cannot be read. */
  public static ReadOnlyWiring open(Settings settings, ProcessContext process) {
    return new ReadOnlyWiring(settings, States.openReadOnly(settings.state()), process);
  }

  @Override
  public Settings settings() {
    return settings;
  }

  public Clock clock() {
    return process.clock();
  }

  /** Where the state is kept, without any secret. */
  public String statePlace() {
    return state.place();
  }

  public JournalReader journal(Account account) {
    return state.journal(account.imap().host(), account.imap().user());
  }

  /** Two accounts with one host and user share a journal, which is listed under the first. */
  public Map<Account, JournalReader> distinctJournals() {
    Map<Account, JournalReader> journals = new LinkedHashMap<>();
    Set<JournalReader> listed = new HashSet<>();
    for (Account account : settings.accounts()) {
      if (listed.add(journal(account))) {
        journals.put(account, journal(account));
      }
    }
    return journals;
  }

  @Override
  public DryRunFilter filter(Account account) {
    return filters.computeIfAbsent(account, this::build);
  }

  private synchronized DryRunFilter build(Account account) {
    if (parts == null) {
      parts = new FilterParts(settings, process);
    }
    ImapServer server = parts.server(account, parts.credentials(account, account.imap()));
    return new DryRunFilter(
        parts.context(account, journal(account)),
        parts.scriptSupport(account),
        parts.connector(account, server::connectToRead));
  }

  @Override
  public void close() {
    state.close();
  }
}
