package org.sievewatch.agent.adapter.imap;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.agent.ports.Pending;
import org.sievewatch.engine.message.MessageLimits;

/** Fetches what a script and the journal need to know of messages, short of their bodies. */
final class HeaderFetch extends Fetch {
  private static final String WHOLE = "HEADER";

  /** A reply is held whole, so ask for just enough to show that a header is too large. */
  private static final int MOST_OCTETS = MessageLimits.HEADER_BYTES + 16;

  private static final int EMPTY_LINE = 2;

  private final Uids uids;
  private final String section;
  private final String idItem;
  private final @Nullable FetchedMessage[] messages;
  private final BitSet dropped = new BitSet();
  private long held;

  private HeaderFetch(Pipeline pipeline, String folder, Uids uids, @Nullable Set<String> fields) {
    super(pipeline, folder);
    this.uids = uids;
    this.section = section(fields, pipeline.room() / 2);
    this.idItem =
        pipeline.offered().has("X-GM-EXT-1")
            ? " X-GM-MSGID"
            : pipeline.offered().has("OBJECTID") ? " EMAILID" : "";
    this.messages = new FetchedMessage[uids.size()];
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
          case FIRST, LATE -> section + limit;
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
    if (complete) {
      settleFor(items);
    }
    return complete;
  }

  @Override
  void settleFor(FetchItems items) {
    byte[] header = items.header;
    List<String> flags = items.flags;
    if (held >= FetchedMessage.MOST_OCTETS) {
      dropped.set(uids.find(items.uid));
    } else if (header != null && flags != null && (header.length > 0 || items.size == 0)) {
      held += has(items.uid) ? 0 : Math.min(header.length, MOST_OCTETS);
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
    return messages[index] != null || dropped.get(index);
  }

  private List<FetchedMessage> result() {
    requireFolder();
    List<FetchedMessage> found = new ArrayList<>();
    for (FetchedMessage message : messages) {
      if (message != null) {
        found.add(message);
      }
    }
    return Collections.unmodifiableList(found);
  }
}
