package org.sievewatch.agent.service.wiring;

import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.sievewatch.agent.adapter.files.SavedFiles;
import org.sievewatch.agent.adapter.imap.ImapServer;
import org.sievewatch.agent.adapter.smtp.SmtpOutbox;
import org.sievewatch.agent.adapter.state.States;
import org.sievewatch.agent.adapter.webhooks.HttpWebhooks;
import org.sievewatch.agent.daemon.DaemonSetup;
import org.sievewatch.agent.filter.WritingFilter;
import org.sievewatch.agent.filter.decide.ScriptSupport;
import org.sievewatch.agent.filter.execute.Exits;
import org.sievewatch.agent.filter.execute.OtherAccounts;
import org.sievewatch.agent.filter.sink.HealthRecorder;
import org.sievewatch.agent.filter.sink.WritePorts;
import org.sievewatch.agent.ports.Credentials;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.Outbox;
import org.sievewatch.agent.ports.ProgressListener;
import org.sievewatch.agent.ports.State;
import org.sievewatch.config.Account;
import org.sievewatch.config.Server;
import org.sievewatch.config.Settings;

/** Builds the filters that change mail. */
public final class Wiring implements Filters {
  private final Settings settings;
  private final State state;
  private final ProcessContext process;
  private final FilterParts parts;
  private final Map<Account, WritingFilter> filters = new ConcurrentHashMap<>();

  public Wiring(Settings settings, State state, ProcessContext process) {
    this.settings = settings;
    this.state = state;
    this.process = process;
    this.parts = new FilterParts(settings, process);
  }

  /**
   * Opens the state that the settings name, and first creates or migrates it if need be. Throws a
   * {@link Failure} if it cannot be used.
   */
  public static Wiring open(Settings settings, ProcessContext process, ProgressListener migration) {
    return new Wiring(settings, States.open(settings.state(), migration), process);
  }

  @Override
  public Settings settings() {
    return settings;
  }

  @Override
  public WritingFilter filter(Account account) {
    return filters.computeIfAbsent(account, this::build);
  }

  public DaemonSetup daemonSetup() {
    return new DaemonSetup(settings, state, process.env(), process.clock(), this::build);
  }

  private WritingFilter build(Account account) {
    Credentials credentials = parts.credentials(account, account.imap());
    Journal journal = state.journal(account.imap().host(), account.imap().user());
    ScriptSupport support = parts.scriptSupport(account);
    return new WritingFilter(
        parts.context(account, journal),
        support,
        new WritePorts(
            journal,
            new Exits(
                outbox(account, credentials),
                support.programs(),
                new HttpWebhooks(account, process.env(), process.clock()),
                new SavedFiles(account),
                otherAccounts(account)),
            new HealthRecorder(journal, settings.history(), process.clock())),
        parts.connector(account, parts.server(account, credentials)::connect));
  }

  private OtherAccounts otherAccounts(Account own) {
    Map<String, OtherAccounts.Access> built = new ConcurrentHashMap<>();
    return new OtherAccounts(
        own.name(),
        name ->
            Optional.ofNullable(own.outlets().accounts().get(name))
                .map(other -> built.computeIfAbsent(name, unused -> access(own, other))),
        process.clock());
  }

  private OtherAccounts.Access access(Account own, Account other) {
    ImapServer server = parts.server(other, parts.credentials(other, other.imap()));
    return new OtherAccounts.Access(
        state.journal(other.imap().host(), other.imap().user()),
        parts.connector(other, server::connect),
        parts.limits(own));
  }

  private Outbox outbox(Account account, Credentials imap) {
    if (account.smtp().isEmpty()) {
      return new MissingSmtp(account.name());
    }
    Server smtp = account.smtp().get().server();
    return new SmtpOutbox(
        account,
        smtp.secret().equals(account.imap().secret()) ? imap : parts.credentials(account, smtp),
        process.clock());
  }

  @Override
  public void close() {
    state.close();
  }
}
