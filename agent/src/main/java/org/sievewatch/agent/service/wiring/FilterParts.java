package org.sievewatch.agent.service.wiring;

import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.adapter.auth.Secrets;
import org.sievewatch.agent.adapter.compose.MailComposer;
import org.sievewatch.agent.adapter.files.AddressBooks;
import org.sievewatch.agent.adapter.files.TrafficLog;
import org.sievewatch.agent.adapter.imap.ImapServer;
import org.sievewatch.agent.adapter.programs.ProgramRunner;
import org.sievewatch.agent.filter.decide.ScriptSupport;
import org.sievewatch.agent.filter.scripts.ScriptCache;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.agent.filter.session.FolderListCache;
import org.sievewatch.agent.filter.session.FolderSession;
import org.sievewatch.agent.ports.Composer;
import org.sievewatch.agent.ports.Credentials;
import org.sievewatch.agent.ports.DailyLimits;
import org.sievewatch.agent.ports.JournalReader;
import org.sievewatch.agent.ports.MailReader;
import org.sievewatch.config.Account;
import org.sievewatch.config.Places;
import org.sievewatch.config.Server;
import org.sievewatch.config.Settings;

/** Builds what the writing filter and the dry-run filter have in common. Safe for many threads. */
final class FilterParts {
  private final ProcessContext process;
  private final ScriptCache scripts;
  private final FolderListCache folders;
  private final Settings settings;
  private @Nullable DailyLimits limits;

  FilterParts(Settings settings, ProcessContext process) {
    this.settings = settings;
    this.process = process;
    this.scripts = new ScriptCache(process.clock());
    this.folders = new FolderListCache(process.clock());
  }

  AccountContext context(Account account, JournalReader journal) {
    return new AccountContext(
        account,
        journal,
        process.clock(),
        process.sleeper(),
        process.batchSizes(),
        limits(account));
  }

  /** Empty unless this account, or one that it files into, has a daily limit. */
  synchronized Optional<DailyLimits> limits(Account account) {
    boolean limited = account.quirks().hasDailyLimit();
    for (Account other : account.outlets().accounts().values()) {
      limited |= other.quirks().hasDailyLimit();
    }
    if (limited && limits == null) {
      Path folder =
          settings.state().startsWith("jdbc:")
              ? Places.of(process.env()).stateFolder().resolve("traffic")
              : Path.of(settings.state()).resolveSibling("traffic");
      limits = new TrafficLog(folder, process.clock());
    }
    return limited ? Optional.ofNullable(limits) : Optional.empty();
  }

  ImapServer server(Account account, Credentials credentials) {
    return new ImapServer(account, credentials, process.clock(), limits(account));
  }

  ScriptSupport scriptSupport(Account account) {
    Composer composer =
        account.smtp().isPresent()
            ? new MailComposer(account, process.clock())
            : new MissingSmtp(account.name());
    return new ScriptSupport(
        scripts,
        new AddressBooks(account.lists()),
        composer,
        new ProgramRunner(account, process.env()),
        new ReentrantLock());
  }

  Credentials credentials(Account account, Server server) {
    return Secrets.credentials(account, server, process.env(), process.clock());
  }

  <S extends MailReader> Supplier<FolderSession<S>> connector(Account account, Supplier<S> login) {
    return () -> new FolderSession<>(login.get(), account, folders);
  }
}
