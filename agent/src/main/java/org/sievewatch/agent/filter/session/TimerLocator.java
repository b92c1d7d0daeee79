package org.sievewatch.agent.filter.session;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.sievewatch.agent.filter.plan.FolderNames;
import org.sievewatch.agent.filter.session.MessageLocator.Found;
import org.sievewatch.agent.filter.session.MessageLocator.Wanted;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.model.Timer;
import org.sievewatch.agent.ports.FolderState;
import org.sievewatch.agent.ports.MailReader;

/** Finds the messages of timers, where we left them and nowhere else. It changes nothing. */
public final class TimerLocator {
  private static final Duration DAY = Duration.ofDays(1);

  /** The server fills these by itself, so they are no labels of the owner's. */
  private static final List<String> AUTOMATIC =
      List.of("\\All", "\\Important", "\\Flagged", "\\Sent", "\\Drafts");

  private final FolderSession<?> connection;
  private final IdentityHashMap<Timer, MessageSnapshot> found = new IdentityHashMap<>();
  private final Set<Long> hidden = new HashSet<>();

  public TimerLocator(FolderSession<?> connection, List<Timer> timers) {
    this.connection = connection;
    timers.stream()
        .collect(Collectors.groupingBy(Timer::folder, LinkedHashMap::new, Collectors.toList()))
        .forEach(this::locate);
  }

  /** Empty if it has been moved or deleted. */
  public Optional<MessageSnapshot> messageOf(Timer timer) {
    return Optional.ofNullable(found.get(timer));
  }

  /** Whether the server cannot tell now what has become of one of this entry's copies. */
  public boolean hides(Entry entry) {
    return hidden.contains(entry.id());
  }

  private void locate(String folder, List<Timer> timers) {
    MessageLocator locator = MessageLocator.in(connection, folder);
    if (!locator.state().reply().ok()) {
      if (!connection.gone(folder)) {
        timers.forEach(timer -> hidden.add(timer.entry().id()));
      }
      return;
    }
    List<Long> uids =
        timers.stream()
            .map(timer -> uid(timer, locator.state()))
            .filter(uid -> uid > 0)
            .distinct()
            .sorted()
            .toList();
    Map<Long, Found> byUid = locator.at(uids);
    Set<Long> unreadable =
        connection.existing(uids.stream().filter(uid -> !byUid.containsKey(uid)).toList());
    // The timers of one copy share their search, so that both get the same one of two twins.
    Map<List<Long>, List<Timer>> byIdentity = new LinkedHashMap<>();
    for (Timer timer : timers) {
      long uid = uid(timer, locator.state());
      Found there = byUid.get(uid);
      if (unreadable.contains(uid)) {
        hidden.add(timer.entry().id());
      } else if (there != null && isSame(there, timer)) {
        take(timer, there);
      } else if (there != null || uid == 0) {
        byIdentity
            .computeIfAbsent(
                List.of(timer.entry().id(), (long) timer.set().step()), unused -> new ArrayList<>())
            .add(timer);
      }
    }
    locateByIdentity(locator, List.copyOf(byIdentity.values()));
  }

  private void locateByIdentity(MessageLocator locator, List<List<Timer>> copies) {
    boolean labels = connection.session().can(MailReader.Ability.LABELS);
    // A message that had the label before keeps its old UID.
    List<Wanted> wanted =
        copies.stream()
            .map(timers -> wanted(timers.get(0)))
            .map(one -> labels ? one.anywhere() : one)
            .toList();
    Map<Integer, Found> located = locator.locate(wanted);
    for (int index = 0; index < copies.size(); index++) {
      Found message = located.get(index);
      for (Timer timer : copies.get(index)) {
        if (message != null) {
          take(timer, message);
        } else if (locator.mayHide(wanted.get(index))) {
          hidden.add(timer.entry().id());
        }
      }
    }
  }

  private void take(Timer timer, Found message) {
    if (!message.deleted()) {
      found.put(timer, message.message());
    }
  }

  private static Wanted wanted(Timer timer) {
    MessageSnapshot message = timer.entry().message();
    return timer
        .placing()
        .map(step -> Wanted.placedBy(timer.entry(), step))
        .orElseGet(() -> Wanted.at(message.ref(), message));
  }

  /** The UID of the timer's copy; 0 if the server gave none, or it means nothing now. */
  private long uid(Timer timer, FolderState folder) {
    Wanted wanted = wanted(timer);
    long validity = wanted.since().uidValidity();
    boolean renumbered = MessageLocator.renumbered(folder, validity, wanted.since().uidNext());
    boolean wrong =
        timer.placing().isPresent() && connection.account().quirks().unreliableCopyUid();
    return renumbered || wrong ? 0 : wanted.hint();
  }

  /**
   * A UID alone licenses nothing. But a server may change the size or the date of what it moves.
   */
  private static boolean isSame(Found there, Timer timer) {
    MessageSnapshot now = there.message();
    MessageSnapshot then = timer.entry().message();
    String key = wanted(timer).key();
    return key.equals(now.identity())
        || key.equals(there.fingerprint())
        || (!then.messageId().isEmpty()
            && then.messageId().equals(now.messageId())
            && then.subject().equals(now.subject()));
  }

  /**
   * Where folders are labels: for each of these messages that has a label beside its own folders,
   * that label, by the message's identity. An empty label means that the server cannot tell.
   */
  public Map<String, String> otherLabels(Map<MessageSnapshot, Set<String>> ownFolders) {
    Map<String, String> labels = new HashMap<>();
    if (ownFolders.isEmpty()) {
      return labels;
    }
    List<Instant> dates =
        ownFolders.keySet().stream().map(MessageSnapshot::received).sorted().toList();
    MailReader.Criteria days =
        new MailReader.Criteria(
            dates.get(0).minus(DAY), dates.get(dates.size() - 1).plus(DAY), false);
    FolderNames names = connection.currentNames();
    for (String folder : names.all()) {
      Set<String> wanted = new HashSet<>();
      ownFolders.forEach(
          (message, own) -> {
            if (!own.contains(folder) && !labels.containsKey(message.identity())) {
              wanted.add(message.identity());
            }
          });
      if (wanted.isEmpty()
          || names.stripsLabels(folder)
          || AUTOMATIC.stream().anyMatch(role -> names.has(folder, role))) {
        continue;
      }
      MessageLocator locator = MessageLocator.in(connection, folder);
      if (!locator.state().reply().ok()) {
        wanted.forEach(identity -> labels.put(identity, ""));
        continue;
      }
      for (Found there :
          locator.at(connection.session().search(1, MailReader.LAST, days).get()).values()) {
        if (wanted.contains(there.message().identity())) {
          labels.put(there.message().identity(), folder);
        }
      }
    }
    return labels;
  }
}
