package org.sievewatch.agent.adapter.imap;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.agent.ports.Pending;
import org.sievewatch.engine.message.MessageLimits;

/**
 * Fetches what a script and the journal need to know of messages, short of their bodies.
 *
 * <p>A fetch has room for only so much, and a server cannot be stopped in the middle of a reply. So
 * each header is first cut to its share of the room. Those that were cut are then fetched whole, a
 * few at a time, until the room is full.
 */
final class HeaderFetch extends Fetch {
  private static final String WHOLE = "HEADER";

  /** A reply is held whole, so ask for just enough to show that a header is too large. */
  private static final int MOST_OCTETS = MessageLimits.HEADER_BYTES + 16;

  private static final int EMPTY_LINE = 2;
  private static final int LEAST_SHARE = 4096;

  private final Uids uids;
  private final String section;
  private final String idItem;
  private final @Nullable FetchedMessage[] messages;
  private final BitSet dropped = new BitSet();
  private final int share;

  /** By index, the size of each message whose header was cut and has not been asked for again. */
  private final Map<Integer, Long> cut = new HashMap<>();

  private final BitSet askedWhole = new BitSet();
  private long held;
  private long longest;

  private HeaderFetch(Pipeline pipeline, String folder, Uids uids, @Nullable Set<String> fields) {
    super(pipeline, folder);
    this.uids = uids;
    this.section = section(fields, pipeline.room() / 2);
    this.idItem =
        pipeline.offered().has("X-GM-EXT-1")
            ? " X-GM-MSGID"
            : pipeline.offered().has("OBJECTID") ? " EMAILID" : "";
    this.messages = new FetchedMessage[uids.size()];
    this.share =
        Math.max(
            LEAST_SHARE,
            Math.min(MOST_OCTETS, 2 * FetchedMessage.MOST_OCTETS / Math.max(1, uids.size())));
  }

  static Pending<List<FetchedMessage>> queue(
      Pipeline pipeline, String folder, Uids uids, @Nullable Set<String> fields) {
    HeaderFetch fetch = new HeaderFetch(pipeline, folder, uids, fields);
    fetch.ask(uids, Attempt.FIRST);
    return pipeline.pending(fetch::result);
  }

  /** The whole header serves wherever the fields cannot be named. */
  private static String section(@Nullable Set<String> fields, int room) {
    if (fields == null || fields.isEmpty()) {
      return WHOLE;
    }
    for (String field : fields) {
      if (!ImapSyntax.isAtom(field)) {
        return WHOLE;
      }
    }
    String section = "HEADER.FIELDS (" + String.join(" ", new TreeSet<>(fields)) + ")";
    return section.length() > room ? WHOLE : section;
  }

  @Override
  String items(Attempt attempt) {
    String limit = "]<0." + MOST_OCTETS + ">";
    String header =
        switch (attempt) {
          case FIRST, LATE -> section + "]<0." + share + ">";
          case LONG -> section + limit;
          case AGAIN -> WHOLE + limit;
          case PLAIN -> WHOLE + "]";
        };
    return "(UID FLAGS INTERNALDATE RFC822.SIZE" + idItem + " BODY.PEEK[" + header + ")";
  }

  @Override
  boolean keep(FetchItems items) {
    // Servers say "no such fields" in place of "I cannot", so believe it only of the whole header.
    boolean complete =
        items.header != null
            && items.header.length > EMPTY_LINE
            && items.flags != null
            && items.size >= 0
            && items.dated
            && (idItem.isEmpty() || items.serverId != null);
    if (complete && isCut(items)) {
      cut.put(uids.find(items.uid), items.size);
    } else if (complete) {
      settleFor(items);
    }
    return complete;
  }

  private boolean isCut(FetchItems items) {
    byte[] header = requireNonNull(items.header);
    int length = header.length;
    boolean ends =
        header[length - 1] == '\n' && (header[length - 2] == '\n' || header[length - 3] == '\n');
    // A server may cut a little early, so a long header must show its empty line.
    return share < MOST_OCTETS
        && !askedWhole.get(uids.find(items.uid))
        && (length == share || (length > share / 2 && length < share && !ends));
  }

  @Override
  void answered() {
    List<Long> next = new ArrayList<>();
    long expected = 0;
    for (int index = 0;
        !cut.isEmpty() && index < messages.length && expected < FetchedMessage.MOST_OCTETS;
        index++) {
      Long size = cut.remove(index);
      if (size == null) {
        expected += length(index);
      } else {
        expected += Math.max(share, Math.min(size, longest > share ? longest : MOST_OCTETS));
        askedWhole.set(index);
        next.add(uids.at(index));
      }
    }
    ask(Uids.of(next), Attempt.LONG);
  }

  private int length(int index) {
    FetchedMessage message = messages[index];
    return message == null ? 0 : message.header().length;
  }

  private boolean isFullBefore(int index) {
    return held >= FetchedMessage.MOST_OCTETS
        && IntStream.range(0, index).mapToLong(this::length).sum() >= FetchedMessage.MOST_OCTETS;
  }

  @Override
  void settleFor(FetchItems items) {
    byte[] header = items.header;
    List<String> flags = items.flags;
    if (isFullBefore(uids.find(items.uid))) {
      dropped.set(uids.find(items.uid));
    } else if (header != null && flags != null && (header.length > 0 || items.size == 0)) {
      held += has(items.uid) ? 0 : Math.min(header.length, MOST_OCTETS);
      longest = Math.max(longest, header.length);
      messages[uids.find(items.uid)] =
          new FetchedMessage(
              items.uid,
              flags,
              items.received,
              Math.max(0, items.size),
              items.serverId == null ? "" : items.serverId,
              header.length > MOST_OCTETS ? Arrays.copyOf(header, MOST_OCTETS) : header);
    }
  }

  @Override
  boolean has(long uid) {
    int index = uids.find(uid);
    return messages[index] != null
        || dropped.get(index)
        || (!cut.isEmpty() && cut.containsKey(index));
  }

  private List<FetchedMessage> result() {
    requireFolder();
    List<FetchedMessage> found = new ArrayList<>();
    long octets = 0;
    for (FetchedMessage message : messages) {
      if (message != null && octets < FetchedMessage.MOST_OCTETS) {
        found.add(message);
        octets += message.header().length;
      }
    }
    return Collections.unmodifiableList(found);
  }
}
