package org.sievewatch.agent.filter.session;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.sievewatch.agent.filter.plan.ContentDigest;
import org.sievewatch.agent.filter.plan.Identity;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.MessageRef;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.Target;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.agent.ports.FolderState;
import org.sievewatch.agent.ports.MailReader;
import org.sievewatch.engine.message.Message;

/** Finds messages in the open folder by their identity. It changes nothing. */
public final class MessageLocator {
  /** Beyond so many UIDs, a search is narrowed by date. */
  private static final int MANY = 2000;

  /** So many messages are downloaded at once. Their headers are held meanwhile. */
  private static final int DOWNLOADS = 500;

  private static final Duration DAY = Duration.ofDays(1);

  /**
   * A message to find.
   *
   * @param key its identity or its fingerprint
   * @param since the folder as it stood before the message came into it
   * @param hint the UID that it probably has; else 0
   */
  public record Wanted(String key, Instant received, Target since, long hint) {
    /** What a step of this entry has placed, or may have. */
    public static Wanted placedBy(Entry entry, Step step) {
      Operation.Placing placing = (Operation.Placing) step.operation();
      return placing instanceof Operation.Append append
          ? new Wanted(append.fingerprint(), append.received(), append.to(), step.placedUid())
          : new Wanted(
              entry.message().identity(),
              entry.message().received(),
              placing.to(),
              step.placedUid());
    }

    /** A message that was at this spot. */
    public static Wanted at(MessageRef ref, MessageSnapshot message) {
      return new Wanted(
          message.identity(),
          message.received(),
          new Target(ref.mailbox(), ref.uidValidity(), ref.uid()),
          ref.uid());
    }

    /** The same, under any UID. */
    public Wanted anywhere() {
      return new Wanted(key, received, new Target(since.mailbox(), since.uidValidity(), 1), hint);
    }

    /** The same, with any size. Mailutils changes the size with every copy and every flag. */
    public Wanted anySize() {
      return new Wanted(Identity.withoutSize(key), received, since, hint);
    }

    /** The lowest UID that it can have. */
    public long floor(FolderState folder) {
      return renumbered(folder, since.uidValidity(), since.uidNext()) ? 1 : since.uidNext();
    }
  }

  /** A message that was found. */
  public record Found(MessageSnapshot message, String fingerprint, long size) {
    public long uid() {
      return message.ref().uid();
    }

    public boolean deleted() {
      return Identity.deleted(message.flags());
    }
  }

  private final FolderSession<?> connection;
  private final String folder;
  private final FolderState state;
  private long highestUnread;

  /** For a folder that has just been opened. */
  public MessageLocator(FolderSession<?> connection, String folder, FolderState state) {
    this.connection = connection;
    this.folder = folder;
    this.state = state;
  }

  /** Opens the folder to read it. */
  public static MessageLocator in(FolderSession<?> connection, String folder) {
    return new MessageLocator(connection, folder, connection.examine(folder));
  }

  /**
   * Whether UIDs from a time when the folder had these values are void. GMX has lowered UIDNEXT
   * alone.
   */
  public static boolean renumbered(FolderState folder, long uidValidity, long uidNext) {
    return folder.uidValidity() != uidValidity
        || (folder.uidNext() > 0 && folder.uidNext() < uidNext);
  }

  /** How the folder answered when it was opened. If that is a refusal, nothing is found. */
  public FolderState state() {
    return state;
  }

  /**
   * A message of its own for each that can be found, by its index. One that is not marked {@code
   * \Deleted} is preferred.
   */
  public Map<Integer, Found> locate(List<Wanted> wanted) {
    return locate(wanted, (index, found) -> false);
  }

  /**
   * The same. Among lookalikes that no UID tells apart, those that {@code lastChoice} names come
   * last.
   */
  public Map<Integer, Found> locate(List<Wanted> wanted, BiPredicate<Integer, Found> lastChoice) {
    Map<Integer, Found> located = new HashMap<>();
    Set<Long> taken = new HashSet<>();
    Map<Long, Found> hinted = at(wanted.stream().map(Wanted::hint).filter(uid -> uid > 0).toList());
    List<Integer> missing = new ArrayList<>();
    for (int index = 0; index < wanted.size(); index++) {
      Wanted one = wanted.get(index);
      Found found = hinted.get(one.hint());
      if (found != null
          && keys(found).contains(one.key())
          && found.uid() >= one.floor(state)
          && !found.deleted()
          && taken.add(found.uid())) {
        located.put(index, found);
      } else {
        missing.add(index);
      }
    }
    Map<String, List<Found>> lookalikes = lookalikes(missing.stream().map(wanted::get).toList());
    for (boolean exact : List.of(true, false)) {
      for (int index : missing) {
        Wanted one = exact ? wanted.get(index) : wanted.get(index).anySize();
        // With another size it may be another message, so it must have the UID, if one is known.
        boolean anyUid = exact || one.hint() == 0;
        boolean sameNumbering =
            state.uidValidity() == one.since().uidValidity() || one.since().uidValidity() == 0;
        Optional<Found> found =
            lookalikes.getOrDefault(one.key(), List.of()).stream()
                .filter(each -> each.uid() >= one.floor(state) && !taken.contains(each.uid()))
                .filter(each -> anyUid || (sameNumbering && each.uid() == one.hint()))
                .min(
                    Comparator.comparing(Found::deleted)
                        .thenComparing(each -> each.uid() != one.hint())
                        .thenComparing(each -> lastChoice.test(index, each)));
        if (found.isPresent() && !located.containsKey(index)) {
          taken.add(found.get().uid());
          located.put(index, found.get());
        }
      }
    }
    return located;
  }

  /** Whether a message that was not found may be one that the server did not hand out. */
  public boolean mayHide(Wanted wanted) {
    return highestUnread >= wanted.floor(state);
  }

  /** The messages with these UIDs that can be read. */
  public Map<Long, Found> at(Collection<Long> uids) {
    Map<Long, Found> found = new HashMap<>();
    read(uids.stream().distinct().sorted().toList(), each -> found.put(each.uid(), each));
    return found;
  }

  /**
   * For each key, with and without its size, the messages that have it, ascending from the lowest
   * floor.
   */
  public Map<String, List<Found>> lookalikes(List<Wanted> wanted) {
    Map<String, List<Found>> byKey = new HashMap<>();
    if (wanted.isEmpty() || !state.reply().ok()) {
      return byKey;
    }
    for (Wanted one : wanted) {
      byKey.put(one.key(), new ArrayList<>());
      byKey.put(one.anySize().key(), new ArrayList<>());
    }
    long floor = wanted.stream().mapToLong(one -> one.floor(state)).min().orElseThrow();
    List<Instant> dates = wanted.stream().map(Wanted::received).sorted().toList();
    boolean many = state.uidNext() == 0 || state.uidNext() - floor > MANY;
    MailReader.Criteria days =
        many && !dates.get(0).equals(Instant.EPOCH)
            ? new MailReader.Criteria(
                dates.get(0).minus(DAY), dates.get(dates.size() - 1).plus(DAY), false)
            : MailReader.Criteria.ALL;
    List<Long> uids = connection.session().search(floor, MailReader.LAST, days).get();
    Set<Long> unread = new LinkedHashSet<>(uids);
    read(
        uids,
        found -> {
          unread.remove(found.uid());
          keys(found).stream()
              .map(byKey::get)
              .filter(Objects::nonNull)
              .forEach(same -> same.add(found));
        });
    connection
        .existing(List.copyOf(unread))
        .forEach(uid -> highestUnread = Math.max(highestUnread, uid));
    return byKey;
  }

  /** By Message-ID, the messages that came soon after these floors, whatever their dates. */
  public Map<String, List<Found>> byMessageId(List<Wanted> wanted) {
    Map<String, List<Found>> found = new HashMap<>();
    if (wanted.isEmpty() || !state.reply().ok()) {
      return found;
    }
    List<Long> floors = wanted.stream().map(one -> one.floor(state)).sorted().toList();
    long last = floors.get(floors.size() - 1) + MANY;
    read(
        connection
            .session()
            .search(floors.get(0), MailReader.LAST, MailReader.Criteria.ALL)
            .get()
            .stream()
            .filter(uid -> uid <= last)
            .toList(),
        each ->
            found.computeIfAbsent(each.message().messageId(), id -> new ArrayList<>()).add(each));
    return found;
  }

  /** A hash of the content of each message that can be read to its end. */
  public Map<Long, String> digests(Collection<Found> messages) {
    Map<Long, String> digests = new HashMap<>();
    summaries(messages, (uid, summary) -> digests.put(uid, summary.whole()));
    return digests;
  }

  /** The same in more detail, for a few messages. */
  public Map<Long, ContentDigest.Summary> summaries(Collection<Found> messages) {
    Map<Long, ContentDigest.Summary> summaries = new HashMap<>();
    summaries(messages, summaries::put);
    return summaries;
  }

  /** The same for any number of them. */
  public void summaries(Collection<Found> messages, BiConsumer<Long, ContentDigest.Summary> each) {
    List<Found> all = List.copyOf(messages);
    for (int from = 0; from < all.size(); from += DOWNLOADS) {
      Map<Long, Long> sizes = new TreeMap<>();
      all.subList(from, Math.min(from + DOWNLOADS, all.size()))
          .forEach(message -> sizes.put(message.uid(), message.size()));
      Map<Long, ContentDigest> read = new HashMap<>();
      for (long uid :
          connection
              .session()
              .download(sizes, uid -> read.computeIfAbsent(uid, unused -> new ContentDigest()))) {
        ContentDigest digest = read.get(uid);
        // Two messages for which a server gave no data are not equal.
        if (digest != null && !digest.isEmpty()) {
          each.accept(uid, digest.summary());
        }
      }
    }
  }

  private void read(List<Long> uids, Consumer<Found> each) {
    if (state.reply().ok()) {
      connection.fetchIdentities(
          uids, page -> page.forEach(fetched -> each.accept(recognise(fetched))));
    }
  }

  private Found recognise(FetchedMessage fetched) {
    Message header = Identity.header(fetched);
    MessageSnapshot message =
        connection.snapshot(
            fetched,
            header,
            folder,
            state.uidValidity(),
            Math.max(state.uidNext(), fetched.uid() + 1));
    return new Found(message, Identity.fingerprint(header, message.received()), fetched.size());
  }

  private static List<String> keys(Found found) {
    return Stream.of(found.message().identity(), found.fingerprint()).distinct().toList();
  }
}
