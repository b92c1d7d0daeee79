package org.sievewatch.agent.filter;

import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.filter.select.MailRange;
import org.sievewatch.engine.runtime.Program;

/** Tries scripts on real mail. Only a {@link DryRunFilter} makes one. */
public final class PreviewSession implements AutoCloseable {
  private final FilterSession session;

  PreviewSession(FilterSession session) {
    this.session = session;
  }

  /** Tells the listener what the program would do to each message if it had just arrived. */
  public PassReport preview(MailRange range, Program program, PassListener listener) {
    return session.preview(range, program, listener);
  }

  @Override
  public void close() {
    session.close();
  }
}
