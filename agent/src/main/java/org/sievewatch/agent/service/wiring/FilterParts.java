package org.sievewatch.agent.service.wiring;

import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.sievewatch.agent.adapter.auth.Secrets;
import org.sievewatch.agent.adapter.compose.MailComposer;
import org.sievewatch.agent.adapter.files.AddressBooks;
import org.sievewatch.agent.adapter.programs.ProgramRunner;
import org.sievewatch.agent.filter.decide.ScriptSupport;
import org.sievewatch.agent.filter.scripts.ScriptCache;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.agent.filter.session.FolderListCache;
import org.sievewatch.agent.filter.session.FolderSession;
import org.sievewatch.agent.ports.Composer;
import org.sievewatch.agent.ports.Credentials;
import org.sievewatch.agent.ports.JournalReader;
import org.sievewatch.agent.ports.MailReader;
import org.sievewatch.config.Account;
import org.sievewatch.config.Server;

/** Builds what the writing filter and the dry-run filter have in common. Safe for many threads. */
final class FilterParts {
  private final ProcessContext process;
  private final ScriptCache scripts;
  private final FolderListCache folders;

  FilterParts(ProcessContext process) {
    this.process = process;
    this.scripts = new ScriptCache(process.clock());
    this.folders = new FolderListCache(process.clock());
  }

  AccountContext context(Account account, JournalReader journal) {
    return new AccountContext(
        account, journal, process.clock(), process.sleeper(), process.batchSizes());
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
