package org.sievewatch.agent.filter.select;

import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.plan.MessageHistory;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.agent.filter.session.FolderSession;
import org.sievewatch.agent.filter.session.MailboxReader;
import org.sievewatch.agent.filter.session.MessageLocator;
import org.sievewatch.agent.filter.session.ReconnectingSession;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.ports.Backlog;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.agent.ports.FolderState;
import org.sievewatch.agent.ports.JournalReader;

/** Picks the messages of one folder that a script error or a refusal has left in place. */
public final class RetrySelector implements MessageSelector {
  private final AccountContext context;
  private final ReconnectingSession<?> imap;
  private final String folder;
  private final Triggers triggers;
  private final Consumer<List<Long>> gone;
  private @Nullable Cursor cursor;

  /** {@code gone} hears the ids of the entries whose message has been moved or deleted since. */
  public RetrySelector(
      AccountContext context,
      ReconnectingSession<?> imap,
      String folder,
      Triggers triggers,
      Consumer<List<Long>> gone) {
    this.triggers = triggers;
    this.context = context;
    this.imap = imap;
    this.folder = folder;
    this.gone = gone;
  }

  /** The folders that have such messages. */
  public static Set<String> folders(JournalReader journal) {
    Set<String> folders = new LinkedHashSet<>();
    journal.forEach(
        Backlog.TO_RETRY,
        entry -> {
          if (entry.decision().kind() != Decision.Kind.TIMER) {
            folders.add(entry.message().ref().mailbox());
          }
        });
    return folders;
  }

  @Override
  public Start start(@Nullable Set<String> fields) {
    FolderSession<?> connection = imap.connection();
    FolderState state = connection.reopen(folder).get();
    if (!state.reply().ok() && !connection.gone(folder)) {
      throw MailboxReader.unopened(imap, folder, state, true);
    }
    cursor = context.journal().cursor(folder).orElse(null);
    MessageLocator locator = new MessageLocator(connection, folder, state);
    Set<Long> uids = new TreeSet<>();
    List<Long> missing = new ArrayList<>();
    for (List<Entry> page = page(0); !page.isEmpty(); page = page(page.get(page.size() - 1).id())) {
      List<Entry> here =
          page.stream().filter(entry -> entry.message().ref().mailbox().equals(folder)).toList();
      List<MessageLocator.Wanted> wanted =
          here.stream()
              .map(entry -> MessageLocator.Wanted.at(entry.message().ref(), entry.message()))
              .toList();
      Map<Integer, MessageLocator.Found> found = locator.locate(wanted);
      for (int index = 0; index < here.size(); index++) {
        MessageLocator.Found message = found.get(index);
        if (message != null && !message.deleted()) {
          uids.add(message.uid());
        } else if (message != null || !locator.mayHide(wanted.get(index))) {
          missing.add(here.get(index).id());
        }
      }
    }
    gone.accept(missing);
    return new Start(
        new MailboxReader(
            imap, context.batchSizes(), folder, state, picksScripts() ? null : fields),
        List.copyOf(uids),
        null);
  }

  private List<Entry> page(long above) {
    return context.journal().backlog(Backlog.TO_RETRY, above, context.batchSizes().entries());
  }

  @Override
  public boolean picksScripts() {
    return !context.account().steering().triggers().isEmpty();
  }

  @Override
  public boolean takesKnownMail() {
    return true;
  }

  @Override
  public Instant numberedSince() {
    return cursor == null ? Instant.EPOCH : cursor.epoch().numberedSince();
  }

  @Override
  public Treatment treatment(FetchedMessage fetched, MessageHistory history) {
    Entry waiting = history.waitingForRetry().orElse(null);
    if (history.busy() || waiting == null || waiting.decision().kind() == Decision.Kind.TIMER) {
      return Treatment.SKIP;
    }
    if (waiting.decision().notes().contains(Note.Kind.TRIGGERED.of())) {
      return triggers
          .treatment(history.arrival(context.account(), uid -> false), history)
          .orElse(Treatment.SKIP);
    }
    boolean old =
        cursor == null
            || history.arrivedOld()
            || fetched.uid() < cursor.epoch().oldBelow()
            || NewMailSelector.tooOldToSendFor(fetched, context.clock().instant());
    return new Treatment.Run(!old, history.marked());
  }

  @Override
  public boolean endsRetry(Candidate candidate) {
    return !candidate.history().busy();
  }

  @Override
  public boolean recordsInaction(MessageHistory history) {
    return true;
  }

  @Override
  public @Nullable Cursor advance(List<Long> batch, Set<Long> unread) {
    return null;
  }
}
