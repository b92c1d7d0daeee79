package org.sievewatch.agent.filter;

import java.util.List;
import java.util.Optional;
import org.sievewatch.agent.filter.plan.FolderNames;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.filter.select.MailRange;
import org.sievewatch.agent.filter.session.FolderSession;
import org.sievewatch.agent.filter.session.MessageLocator;
import org.sievewatch.agent.model.MessageRef;
import org.sievewatch.agent.model.MessageSnapshot;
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

  /** The account's folders. Throws a {@link Failure}. */
  public FolderNames folders() {
    return session.ask(FolderSession::currentNames);
  }

  /** Where in this folder a message is, by its identity. Throws a {@link Failure}. */
  public Optional<MessageRef> find(String folder, MessageSnapshot message) {
    MessageLocator.Wanted wanted =
        MessageLocator.Wanted.at(new MessageRef(folder, 0, message.ref().uid()), message)
            .anywhere();
    return session.ask(
        connection ->
            Optional.ofNullable(
                    MessageLocator.in(connection, folder).locate(List.of(wanted)).get(0))
                .map(found -> found.message().ref()));
  }

  @Override
  public void close() {
    session.close();
  }
}
