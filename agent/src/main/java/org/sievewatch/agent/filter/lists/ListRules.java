package org.sievewatch.agent.filter.lists;

import java.time.temporal.ChronoUnit;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.sievewatch.agent.filter.plan.Arrival;
import org.sievewatch.agent.filter.plan.FolderNames;
import org.sievewatch.agent.filter.plan.Identity;
import org.sievewatch.agent.filter.plan.SteeringFolders;
import org.sievewatch.agent.filter.select.Candidate;
import org.sievewatch.agent.filter.select.MessageSelector;
import org.sievewatch.agent.filter.select.NewMailSelector;
import org.sievewatch.agent.filter.select.TriggerSelector;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.agent.filter.session.ReconnectingSession;
import org.sievewatch.agent.filter.sink.PlanSink;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.ports.MailReader;
import org.sievewatch.config.Steering;
import org.sievewatch.engine.message.Header;

/** What a message in a folder teaches. Each method takes one batch, under the pass lock. */
public final class ListRules {
  private final AccountContext context;
  private final ReconnectingSession<?> imap;
  private final LearnedLists lists;
  private final TaughtAddresses addresses;
  private final Steering steering;

  public ListRules(AccountContext context, ReconnectingSession<?> imap, LearnedLists lists) {
    this.context = context;
    this.imap = imap;
    this.lists = lists;
    this.addresses = new TaughtAddresses(context.account());
    this.steering = context.account().steering();
  }

  /** Learns from a pass's own batch, before its script runs. */
  public void fromBatch(MessageSelector selector, List<Candidate> batch, PlanSink.Turn turn) {
    if (selector instanceof NewMailSelector) {
      fromWatched(
          batch,
          message ->
              selector.treatment(message.fetched(), message.history())
                  instanceof MessageSelector.Treatment.Leave,
          turn);
    } else if (selector instanceof TriggerSelector) {
      fromTriggered(batch, turn);
    }
  }

  /**
   * Learns from a watched folder's batch. All new mail there is a delivery.
   *
   * @param putHere whether the owner has put a message there
   */
  void fromWatched(List<Candidate> batch, Predicate<Candidate> putHere, PlanSink.Turn turn) {
    if (batch.isEmpty() || steering.lists().isEmpty()) {
      return;
    }
    String folder = batch.get(0).snapshot().ref().mailbox();
    List<Steering.LearnedList> here = listsIn(folder);
    boolean inbox = folder.equals(FolderNames.INBOX);
    if (here.isEmpty() && !inbox) {
      return;
    }
    // Mail that the user has sent is new in the folder for sent mail, but it is no delivery.
    boolean sentMail =
        !inbox && here.stream().anyMatch(list -> list.learns() == Steering.Learns.RECIPIENTS);
    LongPredicate beside = uids(batch);
    List<Candidate> teaching =
        batch.stream()
            .filter(message -> !message.history().unknown() || putHere.test(message) || sentMail)
            .toList();
    ListUpdate update = update(teaching, turn);
    for (Candidate message : teaching) {
      Arrival arrival = arrival(message, beside);
      boolean dragged = arrival.known() || putHere.test(message);
      if (!arrival.ours() && !arrival.has(Decision.Kind.LEARNED)) {
        for (Steering.LearnedList list : here) {
          if (dragged
              || (sentMail
                  && list.learns() == Steering.Learns.RECIPIENTS
                  && addresses.isFromUser(header(message)))) {
            arrived(list, message, update);
          }
        }
        draggedBack(message, arrival, update);
      }
      update.end(dragged ? message.snapshot() : unrecognised(message), arrival.lacksUid());
    }
    lists.apply(update.changes(List.of()), turn);
  }

  /** Notes the UIDs of our own mail in a trigger's folder, where the server named none. */
  private void fromTriggered(List<Candidate> batch, PlanSink.Turn turn) {
    ListUpdate update = update(List.of(), turn);
    LongPredicate beside = uids(batch);
    batch.forEach(message -> update.end(message.snapshot(), arrival(message, beside).lacksUid()));
    lists.apply(update.changes(List.of()), turn);
  }

  /** Learns from a batch that was read for this purpose, and stores the cursor {@code after} it. */
  void fromReading(ListFolder folder, List<Candidate> batch, Cursor after, PlanSink.Turn turn) {
    Steering.LearnedList list = folder.list();
    ListUpdate update = update(batch, turn);
    LongPredicate beside = uids(batch);
    for (Candidate message : batch) {
      Arrival arrival = arrival(message, beside);
      boolean remember = folder.remembers() && !message.history().seenHere();
      if (message.fetched().uid() < after.epoch().oldBelow()) {
        // With first_run = "unseen", the unread mail in a watched folder is yet to be filtered.
        boolean isNew = after.epoch().oldMail() == Cursor.OldMail.UNSEEN && !isRead(message);
        remember &= !isNew;
        if (list != null && !isNew) {
          addresses
              .of(list.learns(), header(message))
              .forEach(address -> update.found(list, address, folder.name()));
        }
      } else if (arrival.ours()) {
        remember = arrival.lacksUid();
      } else if (!arrival.known() && isDelivery(folder, message, after)) {
        // The provider may have put the same message into a watched folder too, where it is new.
        remember &= list == null && imap.connection().names().holdsUnwantedMail(folder.name());
      } else if (!arrival.has(Decision.Kind.FILTERED)) {
        if (list != null) {
          arrived(list, message, update);
        }
        draggedBack(message, arrival, update);
      }

      boolean mayBeDelivered =
          list != null && list.learns() == Steering.Learns.RECIPIENTS && mayBeDelivered(message);
      update.end(
          mayBeDelivered ? unrecognised(message) : message.snapshot(), remember && !mayBeDelivered);
    }
    lists.apply(update.changes(List.of(after)), turn);
  }

  /** Unknown, unread and newer than our last look: the provider's own filter has put it there. */
  private boolean isDelivery(ListFolder folder, Candidate message, Cursor cursor) {
    Steering.LearnedList list = folder.list();
    return (list == null || list.learns() == Steering.Learns.SENDERS)
        && !isRead(message)
        && !message
            .snapshot()
            .received()
            .isBefore(cursor.checked().truncatedTo(ChronoUnit.SECONDS));
  }

  /**
   * Sent mail can come in as well, on Gmail as the very same message. It must then count as new.
   */
  private boolean mayBeDelivered(Candidate message) {
    return imap.connection().session().can(MailReader.Ability.LABELS)
        || addresses.isToUser(header(message));
  }

  private void arrived(Steering.LearnedList list, Candidate message, ListUpdate update) {
    String folder = message.snapshot().ref().mailbox();
    addresses
        .of(list.learns(), header(message))
        .forEach(address -> update.arrived(list, address, folder));
  }

  /** A drag from a list's folder into INBOX takes the sender off that list. */
  private void draggedBack(Candidate message, Arrival arrival, ListUpdate update) {
    if (!message.snapshot().ref().mailbox().equals(FolderNames.INBOX)) {
      return;
    }
    for (Steering.LearnedList list : arrival.from().map(this::listsIn).orElse(List.of())) {
      if (list.learns() == Steering.Learns.SENDERS) {
        addresses
            .of(list.learns(), header(message))
            .forEach(address -> update.takeOff(list, address));
      }
    }
  }

  private ListUpdate update(List<Candidate> batch, PlanSink.Turn turn) {
    Set<String> named = new HashSet<>();
    List<Steering.Learns> kinds =
        steering.lists().stream().map(Steering.LearnedList::learns).distinct().toList();
    for (Candidate message : batch) {
      Header header = header(message);
      kinds.forEach(learns -> named.addAll(addresses.of(learns, header)));
    }
    return new ListUpdate(steering, lists.find(named), turn);
  }

  private List<Steering.LearnedList> listsIn(String folder) {
    return new SteeringFolders(steering, imap.connection().names()).listsIn(folder);
  }

  private Arrival arrival(Candidate message, LongPredicate beside) {
    return message.history().arrival(context.account(), beside);
  }

  private static LongPredicate uids(List<Candidate> batch) {
    return batch.stream().map(message -> message.fetched().uid()).collect(Collectors.toSet())
        ::contains;
  }

  /** For an entry that is only for the log, and does not make its message a known one. */
  private static MessageSnapshot unrecognised(Candidate message) {
    return message.snapshot().as("log:" + message.snapshot().identity(), message.snapshot().ref());
  }

  private static boolean isRead(Candidate message) {
    return Identity.has(message.fetched().flags(), "\\Seen");
  }

  private static Header header(Candidate message) {
    return Identity.header(message.fetched()).header();
  }
}
