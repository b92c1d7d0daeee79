package org.sievewatch.agent.filter.execute;

import static java.util.Objects.requireNonNull;
import static org.sievewatch.agent.filter.execute.AccountCopies.operationOf;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import org.sievewatch.agent.filter.execute.AccountStore.Parcel;
import org.sievewatch.agent.filter.execute.StepTracker.Task;
import org.sievewatch.agent.filter.plan.ContentDigest;
import org.sievewatch.agent.filter.plan.MessageHistory;
import org.sievewatch.agent.filter.session.FolderSession;
import org.sievewatch.agent.filter.session.MessageLocator;
import org.sievewatch.agent.filter.session.MessageLocator.Found;
import org.sievewatch.agent.filter.session.MessageLocator.Wanted;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Incoming;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.ports.JournalReader;
import org.sievewatch.agent.ports.MailSession;

/** Looks for copies in another account, and compares their content with what was to be stored. */
final class AccountCopyCheck {
  /** What is compared of a message. It holds no header, so that many fit into the heap. */
  private record Digests(String whole, String text, String messageId) {
    static Digests of(ContentDigest.Summary summary) {
      return new Digests(
          summary.whole(),
          summary.text(),
          summary.header().first("message-id").map(field -> field.raw().latin1()).orElse(""));
    }

    /** A server that rewrites mail must at least give the same Message-ID and the same body. */
    boolean sameMessage(Digests sent) {
      return text.equals(sent.text)
          && (messageId.equals(sent.messageId) || sent.messageId.isEmpty());
    }
  }

  private final FolderSession<MailSession> there;
  private final JournalReader journal;

  /** {@code journal} is the source's. */
  AccountCopyCheck(FolderSession<MailSession> there, JournalReader journal) {
    this.there = there;
    this.journal = journal;
  }

  /**
   * Marks those as done whose copy is there, and lets those wait of which the server cannot tell.
   *
   * @param named the UIDs that the server has named for them, if they were stored just now
   * @return the rest, each with whether a lookalike with other content is there
   */
  Map<Parcel, Boolean> settle(List<Parcel> parcels, Map<Parcel, Long> named) {
    Map<Parcel, Boolean> missing = new LinkedHashMap<>();
    StepTracker.group(parcels, parcel -> operationOf(parcel.task()).mailbox())
        .forEach((folder, here) -> settle(folder, here, named, missing));
    return missing;
  }

  private void settle(
      String folder, List<Parcel> parcels, Map<Parcel, Long> named, Map<Parcel, Boolean> missing) {
    MessageLocator locator = MessageLocator.in(there, folder);
    if (!locator.state().reply().ok() && !there.gone(folder)) {
      Note why =
          Note.Kind.FOLDER_UNOPENED.of(folder).because(StepTracker.said(locator.state().reply()));
      parcels.forEach(parcel -> parcel.task().set(Step.Progress.WAITING, why));
      return;
    }
    Map<Parcel, List<Found>> candidates = candidates(locator, parcels, named);
    Map<Parcel, List<Found>> redated =
        perhapsRedated(
            locator,
            parcels.stream()
                .filter(each -> requireNonNull(candidates.get(each)).isEmpty())
                .toList());
    Map<Long, Digests> stored = new HashMap<>();
    locator.summaries(
        Stream.of(candidates, redated)
            .flatMap(each -> each.values().stream().flatMap(List::stream))
            .distinct()
            .toList(),
        (uid, summary) -> stored.put(uid, Digests.of(summary)));
    Set<Long> taken = new HashSet<>();
    Map<Parcel, List<Found>> equal = new LinkedHashMap<>();
    for (Parcel parcel : parcels) {
      List<Found> lookalikes = requireNonNull(candidates.get(parcel));
      List<Found> same =
          lookalikes.isEmpty()
              ? same(parcel, redated.getOrDefault(parcel, List.of()), stored, Digests::equals)
              : same(parcel, lookalikes, stored, Digests::sameMessage);
      // Gmail answers two equal messages with one UID.
      Optional<Found> copy =
          same.stream()
              .filter(each -> !taken.contains(each.uid()))
              .findFirst()
              .or(
                  () ->
                      same.stream()
                          .filter(each -> each.uid() == named.getOrDefault(parcel, 0L))
                          .findFirst());
      Task task = parcel.task();
      if (copy.isPresent()) {
        taken.add(copy.get().uid());
        equal.put(parcel, same);
        task.set(
            task.step()
                .doing(
                    operationOf(task)
                        .storedAs(
                            copy.get().message().identity(),
                            copy.get().fingerprint(),
                            copy.get().message().received()))
                .placed(copy.get().uid()));
      } else if (locator.mayHide(wanted(task))
          || lookalikes.stream().anyMatch(each -> !stored.containsKey(each.uid()))) {
        task.set(Step.Progress.WAITING, Note.Kind.COPY_UNREADABLE.of(folder));
      } else {
        missing.put(parcel, lookalikes.size() > same.size());
      }
    }
    equal.forEach(
        (parcel, same) -> {
          if (parcel.task().suspect()
              && named.containsKey(parcel)
              && same.stream().anyMatch(each -> taken.add(each.uid()))) {
            parcel.task().set(Step.Progress.DONE, Note.Kind.SURPLUS_COPY.of());
          }
        });
  }

  /** For each, the lookalikes that have come since its first try, less those of its twins. */
  private Map<Parcel, List<Found>> candidates(
      MessageLocator locator, List<Parcel> parcels, Map<Parcel, Long> named) {
    Map<String, List<Found>> lookalikes =
        locator.lookalikes(parcels.stream().map(parcel -> wanted(parcel.task())).toList());
    Map<String, List<Incoming>> others =
        journal.incoming(
            operationOf(parcels.get(0).task()).upload().login(),
            parcels.stream()
                .filter(parcel -> parcel.task().suspect())
                .map(parcel -> wanted(parcel.task()).key())
                .distinct()
                .toList());
    Map<Parcel, List<Found>> candidates = new LinkedHashMap<>();
    for (Parcel parcel : parcels) {
      Task task = parcel.task();
      Wanted wanted = wanted(task);
      List<Found> found = new ArrayList<>(lookalikes.getOrDefault(wanted.key(), List.of()));
      found.removeIf(each -> each.deleted() || each.uid() < wanted.floor(locator.state()));
      for (Incoming other : others.getOrDefault(wanted.key(), List.of())) {
        if (other.step().done()
            && other.copy().mailbox().equals(wanted.since().mailbox())
            && MessageHistory.twins(other.entry(), task.entry())) {
          found.removeIf(each -> each.uid() == other.step().placedUid());
        }
      }
      candidates.put(parcel, found);
    }
    // A server that changes the date or the header is believed about the UID; the content still
    // decides.
    List<Parcel> unlike =
        parcels.stream()
            .filter(
                parcel ->
                    requireNonNull(candidates.get(parcel)).isEmpty()
                        && named.getOrDefault(parcel, 0L) > 0)
            .toList();
    Map<Long, Found> atNamed =
        locator.at(unlike.stream().map(parcel -> requireNonNull(named.get(parcel))).toList());
    for (Parcel parcel : unlike) {
      candidates.put(
          parcel,
          Optional.ofNullable(atNamed.get(named.get(parcel)))
              .filter(each -> !each.deleted())
              .stream()
              .toList());
    }
    return candidates;
  }

  /**
   * A server may ignore the date that it is given (RFC 3501 §6.3.11), so these are found by their
   * Message-ID. That account may have been sent the same message itself, so they count only if
   * every octet is equal, and if they are not the copy of another message.
   */
  private Map<Parcel, List<Found>> perhapsRedated(MessageLocator locator, List<Parcel> parcels) {
    Map<String, List<Found>> byId =
        locator.byMessageId(parcels.stream().map(parcel -> wanted(parcel.task())).toList());
    Map<Parcel, List<Found>> candidates = new LinkedHashMap<>();
    if (byId.isEmpty()) {
      return candidates;
    }
    Map<String, List<Incoming>> others =
        journal.incoming(
            operationOf(parcels.get(0).task()).upload().login(),
            byId.values().stream()
                .flatMap(List::stream)
                .map(Found::fingerprint)
                .distinct()
                .toList());
    for (Parcel parcel : parcels) {
      Entry entry = parcel.task().entry();
      long floor = wanted(parcel.task()).floor(locator.state());
      candidates.put(
          parcel,
          byId.getOrDefault(entry.message().messageId(), List.of()).stream()
              .filter(each -> !each.deleted() && each.uid() >= floor)
              .filter(each -> !isAnothersCopy(each, entry, others))
              .toList());
    }
    return candidates;
  }

  private static boolean isAnothersCopy(
      Found found, Entry entry, Map<String, List<Incoming>> steps) {
    return steps.getOrDefault(found.fingerprint(), List.of()).stream()
        .filter(step -> step.placed(found.message().ref()))
        .map(Incoming::entry)
        .anyMatch(
            other ->
                !other.message().identity().equals(entry.message().identity())
                    || MessageHistory.twins(other, entry));
  }

  /** Those that are this message, the exact ones first. */
  private static List<Found> same(
      Parcel parcel,
      List<Found> lookalikes,
      Map<Long, Digests> stored,
      BiPredicate<Digests, Digests> matches) {
    if (lookalikes.isEmpty()) {
      return List.of();
    }
    ContentDigest digest = new ContentDigest();
    try (InputStream in = parcel.content().open()) {
      in.transferTo(digest);
    } catch (IOException unread) {
      throw new Failure(
          Problem.Severity.DEFERRED,
          "reread",
          "a downloaded message cannot be read again: " + Failure.reason(unread),
          unread);
    }
    Digests sent = Digests.of(digest.summary());
    return lookalikes.stream()
        .filter(
            each ->
                stored.containsKey(each.uid())
                    && matches.test(requireNonNull(stored.get(each.uid())), sent))
        .sorted(
            Comparator.comparing(
                each -> !requireNonNull(stored.get(each.uid())).whole().equals(sent.whole())))
        .toList();
  }

  private static Wanted wanted(Task task) {
    Operation.CopyToAccount copy = operationOf(task);
    return new Wanted(
        copy.upload().fingerprint(), copy.upload().received(), requireNonNull(copy.to()), 0);
  }
}
