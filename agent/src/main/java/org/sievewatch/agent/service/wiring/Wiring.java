package org.sievewatch.agent.service.wiring;

import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.sievewatch.agent.adapter.auth.Secrets;
import org.sievewatch.agent.adapter.compose.MailComposer;
import org.sievewatch.agent.adapter.files.AddressBooks;
import org.sievewatch.agent.adapter.imap.ImapServer;
import org.sievewatch.agent.adapter.smtp.SmtpOutbox;
import org.sievewatch.agent.adapter.state.States;
import org.sievewatch.agent.filter.Filter;
import org.sievewatch.agent.filter.scripts.ScriptCache;
import org.sievewatch.agent.filter.session.BatchSizes;
import org.sievewatch.agent.filter.session.FolderListCache;
import org.sievewatch.agent.filter.session.Parts;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.ports.Composer;
import org.sievewatch.agent.ports.Credentials;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.Outbox;
import org.sievewatch.agent.ports.Sleeper;
import org.sievewatch.agent.ports.State;
import org.sievewatch.config.Account;
import org.sievewatch.config.Server;
import org.sievewatch.config.Settings;

/** Builds each account's filter from the settings. Safe for many threads. */
public final class Wiring implements AutoCloseable {
  private final Settings settings;
  private final State state;
  private final boolean readOnly;
  private final Map<String, String> env;
  private final Clock clock;
  private final Sleeper sleeper;
  private final BatchSizes batchSizes;
  private final ScriptCache scripts = new ScriptCache();
  private final FolderListCache folders;
  private final Map<String, Filter> filters = new ConcurrentHashMap<>();

  /** With {@code readOnly}, its filters stop after planning. Closing it closes the state. */
  public Wiring(
      Settings settings,
      State state,
      boolean readOnly,
      Map<String, String> env,
      Clock clock,
      Sleeper sleeper,
      BatchSizes batchSizes) {
    this.batchSizes = batchSizes;
    this.settings = settings;
    this.state = state;
    this.readOnly = readOnly;
    this.env = env;
    this.clock = clock;
    this.sleeper = sleeper;
    this.folders = new FolderListCache(clock);
  }

  /** Opens the state that the settings name. Throws a {@link Failure} if it cannot be read. */
  public static Wiring open(
      Settings settings, boolean readOnly, Map<String, String> env, Clock clock) {
    State state = readOnly ? States.openReadOnly(settings.state()) : States.open(settings.state());
    return new Wiring(settings, state, readOnly, env, clock, Sleeper.REAL, BatchSizes.DEFAULT);
  }

  public Settings settings() {
    return settings;
  }

  public State state() {
    return state;
  }

  public boolean readOnly() {
    return readOnly;
  }

  public Clock clock() {
    return clock;
  }

  public Map<String, String> env() {
    return env;
  }

  public Journal journal(Account account) {
    return state.journal(account.imap().host(), account.imap().user());
  }

  /** Every account's filter, in the order of the settings. */
  public List<Filter> filters() {
    return settings.accounts().stream().map(this::filter).toList();
  }

  public Filter filter(Account account) {
    return filters.computeIfAbsent(account.name(), name -> build(account));
  }

  private Filter build(Account account) {
    Credentials credentials = Secrets.credentials(account, account.imap(), env, clock);
    Composer composer = new MissingSmtp(account.name());
    Outbox outbox = new MissingSmtp(account.name());
    if (account.smtp().isPresent()) {
      Server smtp = account.smtp().get().server();
      composer = new MailComposer(account, clock);
      outbox =
          new SmtpOutbox(
              account,
              smtp.secret().equals(account.imap().secret())
                  ? credentials
                  : Secrets.credentials(account, smtp, env, clock),
              clock);
    }
    return new Filter(
        new Parts(
            account,
            readOnly,
            new ImapServer(account, credentials, clock),
            journal(account),
            state.place(),
            settings.history(),
            composer,
            outbox,
            scripts,
            new AddressBooks(account.lists()),
            folders,
            clock,
            sleeper,
            batchSizes));
  }

  @Override
  public void close() {
    state.close();
  }
}
