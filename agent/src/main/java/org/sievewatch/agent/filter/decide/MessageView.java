package org.sievewatch.agent.filter.decide;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.lists.LearnedLists;
import org.sievewatch.agent.filter.plan.MessageHistory;
import org.sievewatch.agent.filter.select.MessageSelector;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.agent.model.ListMember;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Timer;
import org.sievewatch.engine.runtime.Surroundings;

/**
 * What one run of a script may ask about its own message, and what it has found on learned lists.
 */
final class MessageView {
  private final AccountContext context;
  private final LearnedLists lists;
  private final MessageHistory history;
  private final MessageSelector.Treatment.@Nullable Event event;
  private final Set<ListMember> found = new LinkedHashSet<>(0);
  private boolean asked;

  MessageView(
      AccountContext context,
      LearnedLists lists,
      MessageHistory history,
      MessageSelector.Treatment.@Nullable Event event) {
    this.context = context;
    this.lists = lists;
    this.history = history;
    this.event = event;
  }

  /** Whether the run has asked something that its batch or its history can still change. */
  boolean asked() {
    return asked;
  }

  Optional<Surroundings.AddressList> list(String name) {
    Optional<Surroundings.AddressList> list = lists.list(name, found::add);
    asked |= list.isPresent();
    return list;
  }

  List<Timer> timers() {
    asked = true;
    return context.journal().timers().of(history.entries());
  }

  Optional<Instant> expiry() {
    return timers().stream()
        .filter(timer -> !timer.wakes())
        .map(Timer::due)
        .min(Comparator.naturalOrder());
  }

  boolean triggered() {
    return event != null;
  }

  /**
   * The items of RFC 6785 §4 and of Pigeonhole. {@code mailbox} is asked for the message's folder.
   */
  Optional<String> environment(String item, Supplier<String> mailbox) {

    if (event == null) {
      return Optional.empty();
    }
    return switch (item) {
      case "imap.cause" -> Optional.of(event.known() ? "COPY" : "APPEND");
      case "imap.user" -> Optional.of(context.account().imap().user());
      case "imap.email" -> Optional.of(context.account().address());
      case "vnd.dovecot.mailbox-from" -> Optional.of(event.from());
      case "vnd.dovecot.mailbox-to" -> Optional.of(mailbox.get());
      default -> Optional.empty();
    };
  }

  /** These notes, and those that say which script ran and why an address was on a list. */
  List<Note> withNotes(List<Note> others) {
    if (event == null && found.isEmpty()) {
      return others;
    }
    List<Note> notes = new ArrayList<>();
    if (event != null) {
      notes.add(Note.Kind.TRIGGERED.of());
    }
    notes.addAll(others);
    found.stream().limit(3).forEach(member -> notes.add(member.found(context.clock().getZone())));
    return List.copyOf(notes);
  }
}
