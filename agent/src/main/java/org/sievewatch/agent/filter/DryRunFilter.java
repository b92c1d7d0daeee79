package org.sievewatch.agent.filter;

import java.util.function.Supplier;
import org.sievewatch.agent.filter.decide.ScriptSupport;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.agent.filter.session.FolderSession;
import org.sievewatch.agent.filter.session.ReconnectingSession;
import org.sievewatch.agent.filter.sink.DryRunSink;
import org.sievewatch.agent.ports.JournalReader;
import org.sievewatch.agent.ports.MailReader;
import org.sievewatch.config.Account;

/** The filter that only says what it would do. None of its ports can change anything. */
public final class DryRunFilter implements Filter {
  private final AccountContext context;
  private final ScriptSupport support;
  private final Supplier<FolderSession<MailReader>> connector;

  public DryRunFilter(
      AccountContext context,
      ScriptSupport support,
      Supplier<FolderSession<MailReader>> connector) {
    this.context = context;
    this.support = support;
    this.connector = connector;
  }

  @Override
  public Account account() {
    return context.account();
  }

  @Override
  public JournalReader journal() {
    return context.journal();
  }

  @Override
  public FilterSession newSession() {
    ReconnectingSession<MailReader> imap = new ReconnectingSession<>(connector);
    return new FilterSession(
        context, support, imap, (run, listener) -> new DryRunSink(context, imap, run, listener));
  }

  /** Logs in, for a use case that reads folders and runs no pass. The caller closes the session. */
  public FolderSession<MailReader> connect() {
    return connector.get();
  }

  /** The same filter, reading mail from somewhere else, such as a cache. */
  public DryRunFilter readingFrom(Supplier<FolderSession<MailReader>> other) {
    return new DryRunFilter(context, support, other);
  }

  public PreviewSession newPreviewSession() {
    return new PreviewSession(newSession());
  }
}
