package org.sievewatch.agent.filter.session;

import java.io.OutputStream;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.stream.Stream;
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
    for (int index : missing) {
      Wanted one = wanted.get(index);
      Optional<Found> found =
          lookalikes.getOrDefault(one.key(), List.of()).stream()
              .filter(each -> each.uid() >= one.floor(state) && !taken.contains(each.uid()))
              .min(
                  Comparator.comparing(Found::deleted)
                      .thenComparing(each -> each.uid() != one.hint())
                      .thenComparing(each -> lastChoice.test(index, each)));
      if (found.isPresent()) {
        taken.add(found.get().uid());
        located.put(index, found.get());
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

  /** For each key, the messages that have it, ascending from the lowest floor. */
  public Map<String, List<Found>> lookalikes(List<Wanted> wanted) {
    Map<String, List<Found>> byKey = new HashMap<>();
    if (wanted.isEmpty() || !state.reply().ok()) {
      return byKey;
    }
    wanted.forEach(one -> byKey.put(one.key(), new ArrayList<>()));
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

  /** A hash of the content of each message that can be read to its end. */
  public Map<Long, String> digests(Collection<Found> messages) {
    Map<Long, Long> sizes = new TreeMap<>();
    messages.forEach(message -> sizes.put(message.uid(), message.size()));
    Map<Long, MessageDigest> hashes = new HashMap<>();
    Set<Long> whole =
        sizes.isEmpty()
            ? Set.of()
            : connection
                .session()
                .download(
                    sizes,
                    uid ->
                        new DigestOutputStream(
                            OutputStream.nullOutputStream(),
                            hashes.computeIfAbsent(uid, unused -> Identity.sha256())));
    Map<Long, String> digests = new HashMap<>();
    hashes.forEach((uid, hash) -> digests.put(uid, HexFormat.of().formatHex(hash.digest())));
    digests.keySet().retainAll(whole);
    // Two messages for which a server gave no data are not equal.
    digests.values().removeIf(HexFormat.of().formatHex(Identity.sha256().digest())::equals);
    return digests;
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
