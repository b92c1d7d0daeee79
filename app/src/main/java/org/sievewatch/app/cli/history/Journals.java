package org.sievewatch.app.cli.history;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.sievewatch.agent.adapter.state.States;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.State;
import org.sievewatch.app.cli.options.AccountOptions;
import org.sievewatch.app.cli.options.ConfigFiles;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.config.Account;
import org.sievewatch.config.Settings;

/** The chosen accounts' journals, open for reading. */
record Journals(Settings settings, State state) implements AutoCloseable {
  static Journals open(Shell shell, AccountOptions options) {
    Settings settings = ConfigFiles.load(shell, options);
    return new Journals(settings, States.openReadOnly(settings.state()));
  }

  Journal of(Account account) {
    return state.journal(account.imap().host(), account.imap().user());
  }

  /** Two accounts with one host and user share a journal, listed once. */
  Map<Account, Journal> all() {
    Map<Account, Journal> journals = new LinkedHashMap<>();
    Set<String> logins = new HashSet<>();
    for (Account account : settings.accounts()) {
      if (logins.add(
          account.imap().host().toLowerCase(Locale.ROOT) + " " + account.imap().user())) {
        journals.put(account, of(account));
      }
    }
    return journals;
  }

  boolean several() {
    return settings.accounts().size() > 1;
  }

  @Override
  public void close() {
    state.close();
  }
}
