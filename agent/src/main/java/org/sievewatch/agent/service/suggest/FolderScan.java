package org.sievewatch.agent.service.suggest;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.plan.FolderNames;
import org.sievewatch.agent.filter.plan.Identity;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.agent.ports.MailReader;
import org.sievewatch.agent.ports.ProgressListener;
import org.sievewatch.config.Account;
import org.sievewatch.engine.message.LimitExceeded;
import org.sievewatch.engine.message.Message;

/** Reads the headers of an account's folders, a page at a time. */
final class FolderScan {
  private static final int PAGE = 1000;

  private final MailReader session;
  private final FolderRoles roles;
  private final @Nullable OwnFiling own;
  private final @Nullable Set<String> fields;
  private final FiledMail mail = new FiledMail();
  private final List<String> unreadable = new ArrayList<>();

  /** {@code own} is null for an account that is only being set up. */
  FolderScan(MailReader session, Account account, FolderRoles roles, @Nullable OwnFiling own) {
    this.session = session;
    this.roles = roles;
    this.own = own;
    Optional<Set<String>> needed = own == null ? Optional.of(Set.of()) : own.fields();
    this.fields =
        needed.isEmpty() || account.quirks().wholeHeader()
            ? null
            : Stream.concat(needed.get().stream(), HeaderTraits.FIELDS.stream())
                .collect(Collectors.toCollection(TreeSet::new));
  }

  List<String> unreadable() {
    return List.copyOf(unreadable);
  }

  /** Of more messages than {@code most}, the largest folders give only their newest. */
  FiledMail read(int most, ProgressListener listener) {
    Map<String, long[]> folders = new LinkedHashMap<>();
    for (String folder : roles.toRead()) {
      if (opens(folder)) {
        List<Long> uids = session.search(1, MailReader.LAST, MailReader.Criteria.ALL).get();
        folders.put(folder, uids.stream().mapToLong(Long::longValue).toArray());
      }
    }
    int each = most;
    while (each > 1 && total(folders, each) > most) {
      each = each * 9 / 10;
    }
    long total = total(folders, each);
    long done = 0;
    for (Map.Entry<String, long[]> folder : folders.entrySet()) {
      long[] uids = folder.getValue();
      int first = Math.max(0, uids.length - each);
      if (uids.length == 0 || !opens(folder.getKey())) {
        continue;
      }
      for (int from = first; from < uids.length; ) {
        List<Long> asked =
            Arrays.stream(uids, from, Math.min(from + PAGE, uids.length)).boxed().toList();
        List<FetchedMessage> page = session.fetch(asked, fields).get();
        if (from == first && first > 0 && folder.getKey().equals(FolderNames.INBOX)) {
          // Without the inbox of that time, older mail would seem to have been filed without
          // exception.
          page.stream()
              .map(FetchedMessage::received)
              .filter(Objects::nonNull)
              .min(Comparator.naturalOrder())
              .ifPresent(mail::forgetBefore);
        }
        add(folder.getKey(), page);
        int covered = FetchedMessage.covered(asked, page).size();
        from += covered;
        done += covered;
        listener.progress(done, total);
      }
    }
    return mail;
  }

  private static long total(Map<String, long[]> folders, int each) {
    return folders.values().stream().mapToLong(uids -> Math.min(uids.length, each)).sum();
  }

  private boolean opens(String folder) {
    boolean opens = session.examine(folder).get().reply().ok();
    if (!opens) {
      unreadable.add(folder);
    }
    return opens;
  }

  private void add(String folder, List<FetchedMessage> page) {
    String target = roles.target(folder);
    for (FetchedMessage fetched : own == null ? page : own.byOwner(folder, page)) {
      if (!Identity.deleted(fetched.flags())) {
        add(target, fetched);
      }
    }
  }

  private void add(String target, FetchedMessage fetched) {
    Message message = Identity.header(fetched);
    Instant arrived = Objects.requireNonNullElse(fetched.received(), Instant.EPOCH);
    try {
      mail.add(target, message.header(), arrived, own != null && own.handles(message));
    } catch (LimitExceeded tooLarge) {
      // No rule could read this header either.
    }
  }
}
