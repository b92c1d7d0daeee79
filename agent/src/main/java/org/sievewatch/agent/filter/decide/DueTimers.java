package org.sievewatch.agent.filter.decide;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sievewatch.agent.filter.plan.BadFolder;
import org.sievewatch.agent.filter.plan.DuePlanner;
import org.sievewatch.agent.filter.plan.ExclusiveFolders;
import org.sievewatch.agent.filter.plan.FolderNames;
import org.sievewatch.agent.filter.plan.Identity;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.agent.filter.session.ReconnectingSession;
import org.sievewatch.agent.filter.session.TimerLocator;
import org.sievewatch.agent.filter.sink.PlanSink;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.MessageRef;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Timer;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.config.Account;
import org.sievewatch.engine.action.Destination;
import org.sievewatch.engine.action.Wake;

/** Decides what becomes of the messages whose timers are due. No script runs. */
public final class DueTimers {
  private final AccountContext context;
  private final ReconnectingSession<?> imap;
  private final PlanSink sink;
  private final AccountFolders folders;

  public DueTimers(AccountContext context, ReconnectingSession<?> imap, PlanSink sink) {
    this.context = context;
    this.imap = imap;
    this.sink = sink;
    this.folders = new AccountFolders(context, imap, Account.Discard.TRASH);
  }

  /** A timer of which the server cannot tell now gets no entry, and so stays due. */
  public List<Entry> decide(List<Timer> due, PlanSink.Turn turn) {
    TimerLocator locator = new TimerLocator(imap.connection(), due);
    Map<Long, List<Timer>> byEntry =
        due.stream()
            .collect(
                Collectors.groupingBy(
                    timer -> timer.entry().id(), LinkedHashMap::new, Collectors.toList()));
    boolean oneMessage = folders.labels() || ExclusiveFolders.on(folders.names());
    Map<String, String> labels =
        oneMessage ? locator.otherLabels(ownFolders(due, locator)) : Map.of();
    DuePlanner planner = new DuePlanner(turn.run(), turn.at());
    List<Entry> entries = new ArrayList<>();
    Set<MessageRef> leaving = new HashSet<>();
    for (List<Timer> timers : byEntry.values()) {
      Entry setter = timers.get(0).entry();
      if (locator.hides(setter)
          || timers.stream()
              .flatMap(timer -> locator.messageOf(timer).stream())
              .anyMatch(message -> "".equals(labels.get(message.identity())))) {
        postpone(setter);
        continue;
      }
      List<Timer> expiries = timers.stream().filter(timer -> !timer.wakes()).toList();
      List<Entry> expired = new ArrayList<>();
      for (List<Timer> copy :
          oneMessage && !expiries.isEmpty()
              ? List.of(expiries)
              : expiries.stream().map(List::of).toList()) {
        expired.addAll(expire(copy, locator, labels, planner, leaving));
      }
      entries.addAll(expired);
      for (Timer timer : timers) {
        if (timer.wakes()
            && expired.stream().noneMatch(entry -> entry.steps().contains(timer.end()))) {
          entries.add(
              locator
                  .messageOf(timer)
                  .filter(message -> leaving.add(message.ref()))
                  .map(
                      message ->
                          planner.woken(
                              timer, message, wakeFolder(timer), laterExpiries(timer, turn.at())))
                  .orElseGet(() -> planner.gone(timer)));
        }
      }
    }
    turn.mark(folders.takeGrants());
    return entries;
  }

  /** Several timers are the labels of one message, which goes or stays as a whole. */
  private List<Entry> expire(
      List<Timer> timers,
      TimerLocator locator,
      Map<String, String> labels,
      DuePlanner planner,
      Set<MessageRef> leaving) {
    List<Timer> moved =
        timers.stream()
            .filter(
                timer ->
                    locator
                        .messageOf(timer)
                        .filter(message -> !leaving.contains(message.ref()))
                        .isEmpty())
            .toList();
    List<Timer> there = timers.stream().filter(timer -> !moved.contains(timer)).toList();
    if (there.isEmpty()) {
      return moved.stream().map(planner::gone).toList();
    }
    MessageSnapshot message = locator.messageOf(there.get(0)).orElseThrow();
    String label = labels.get(message.identity());
    if (!moved.isEmpty()) {
      return List.of(
          planner.spared(timers, message, Note.Kind.SPARED_MOVED.of(moved.get(0).folder())));
    } else if (Identity.has(message.flags(), "\\Flagged")) {
      return List.of(planner.spared(timers, message, Note.Kind.SPARED_FLAGGED.of()));
    } else if (label != null) {
      return List.of(planner.spared(timers, message, Note.Kind.SPARED_LABEL.of(label)));
    }
    there.forEach(timer -> leaving.add(locator.messageOf(timer).orElseThrow().ref()));
    // What has gone to Trash must not be said to wake.
    List<Timer> ending = new ArrayList<>(timers);
    timers.forEach(expiry -> ofSameCopy(expiry).filter(Timer::wakes).forEach(ending::add));
    return List.of(planner.expired(ending, message, folders.names().trash()));
  }

  /** For each message that is to expire, the folders that its run gave it. */
  private static Map<MessageSnapshot, Set<String>> ownFolders(
      List<Timer> due, TimerLocator locator) {
    Map<MessageSnapshot, Set<String>> own = new HashMap<>();
    for (Timer timer : due) {
      if (!timer.wakes()) {
        locator
            .messageOf(timer)
            .ifPresent(
                message ->
                    own.put(
                        message,
                        Timer.setBy(timer.entry()).stream()
                            .map(Timer::folder)
                            .collect(Collectors.toSet())));
      }
    }
    return own;
  }

  private List<Timer> laterExpiries(Timer wake, Instant now) {
    return ofSameCopy(wake).filter(timer -> !timer.wakes() && timer.due().isAfter(now)).toList();
  }

  /** The other timers that its entry has set on the same copy, and that have not ended. */
  private Stream<Timer> ofSameCopy(Timer one) {
    return Timer.setBy(one.entry()).size() == 1
        ? Stream.empty()
        : context.journal().timers().of(List.of(one.entry())).stream()
            .filter(
                other -> other.index() != one.index() && other.set().step() == one.set().step());
  }

  /** The draft's §4.1: where the folder does not exist by then, the message wakes in INBOX. */
  private String wakeFolder(Timer timer) {
    Wake wake = requireNonNull(timer.set().wake());
    Destination to = wake.destination();
    if (to.equals(Destination.named(FolderNames.INBOX))) {
      return FolderNames.INBOX;
    }
    FolderNames names = imap.connection().currentNames();
    try {
      String folder =
          folders.folder(
              wake.create()
                  ? to
                  : new Destination(to.name(), to.specialUse(), to.mailboxId(), false));
      return wake.create() || names.exists(folder) ? folder : FolderNames.INBOX;
    } catch (BadFolder impossible) {
      return FolderNames.INBOX;
    }
  }

  private void postpone(Entry setter) {
    sink.reportBuilder()
        .add(
            "timer",
            setter.id(),
            count ->
                new Problem(
                    Problem.Severity.DEFERRED,
                    "timer",
                    "the time has come for "
                        + Wording.messages(count)
                        + " that the server does not show now, such as "
                        + Wording.message(setter.message())
                        + ". The next pass tries again."));
  }
}
