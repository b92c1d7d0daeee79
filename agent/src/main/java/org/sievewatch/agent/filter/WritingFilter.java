package org.sievewatch.agent.filter;

import java.util.List;
import java.util.function.Supplier;
import org.sievewatch.agent.filter.decide.ScriptSupport;
import org.sievewatch.agent.filter.scripts.ActiveScript;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.agent.filter.session.FolderSession;
import org.sievewatch.agent.filter.session.ReconnectingSession;
import org.sievewatch.agent.filter.sink.JournalingSink;
import org.sievewatch.agent.filter.sink.WritePorts;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.MailSession;
import org.sievewatch.config.Account;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The filter that changes mail and writes the journal. */
public final class WritingFilter implements Filter {
  private static final Logger LOG = LoggerFactory.getLogger(WritingFilter.class);

  private final AccountContext context;
  private final ScriptSupport support;
  private final WritePorts ports;
  private final Supplier<FolderSession<MailSession>> connector;

  public WritingFilter(
      AccountContext context,
      ScriptSupport support,
      WritePorts ports,
      Supplier<FolderSession<MailSession>> connector) {
    this.context = context;
    this.support = support;
    this.ports = ports;
    this.connector = connector;
  }

  @Override
  public Account account() {
    return context.account();
  }

  @Override
  public Journal journal() {
    return ports.journal();
  }

  @Override
  public FilterSession newSession() {
    ReconnectingSession<MailSession> imap = new ReconnectingSession<>(connector);
    return new FilterSession(
        context,
        support,
        imap,
        (run, listener) -> new JournalingSink(context, ports, imap, run, listener));
  }

  /** Throws a {@link Failure} with every fault if the account's script has never compiled. */
  public void requireScript() {
    support.scripts().program(ActiveScript.toRun(account()), account());
  }

  /**
   * Records, if the journal can take it, that filtering has failed outside a pass, so that {@code
   * status} shows it.
   */
  public void recordFailure(List<String> mailboxes, Problem problem) {
    try {
      mailboxes.forEach(mailbox -> ports.health().record(mailbox, null, false, List.of(problem)));
    } catch (Failure unwritable) {
      LOG.debug("{}: {}", account().name(), unwritable.getMessage(), unwritable);
    }
  }
}
