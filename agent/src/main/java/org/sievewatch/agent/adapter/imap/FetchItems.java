package org.sievewatch.agent.adapter.imap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.message.MappedPart;

/** What one or more FETCH replies said of a message. An item that does not parse is just that. */
final class FetchItems {
  /** 0 until a reply names it. */
  long uid;

  @Nullable List<String> flags;

  /** Whether there was an INTERNALDATE, even one that does not parse. */
  boolean dated;

  @Nullable Instant received;

  /** -1 if there was none; 0 if it does not parse. */
  long size = -1;

  /** Null if there was none; empty if it does not parse. */
  @Nullable String serverId;

  byte @Nullable [] header;
  byte @Nullable [] body;

  /** Where in the message {@link #body} begins. */
  long origin;

  /** Null if there was no BODYSTRUCTURE; empty if it is odd. */
  @Nullable List<MappedPart> map;

  static FetchItems read(ReplyTokens tokens) {
    FetchItems items = new FetchItems();
    tokens.take('(');
    while (tokens.more()) {
      items.readOne(tokens);
    }
    return items;
  }

  private void readOne(ReplyTokens tokens) {
    if (tokens.take("UID")) {
      long number = tokens.number();
      uid = uid == 0 && number > 0 ? number : uid;
    } else if (tokens.take("FLAGS")) {
      flags = withoutRecent(tokens.words());
    } else if (tokens.take("INTERNALDATE")) {
      byte[] date = tokens.string();
      dated = true;
      received = date == null ? null : Dates.parse(new String(date, ISO_8859_1));
    } else if (tokens.take("RFC822.SIZE")) {
      size = Math.max(0, tokens.number());
    } else if (tokens.takeStart("BODY[")) {
      readSection(tokens);
    } else if (tokens.take("X-GM-MSGID")) {
      serverId = id(tokens);
    } else if (tokens.take("EMAILID")) {
      tokens.take('(');
      serverId = id(tokens);
    } else if (tokens.take("BODYSTRUCTURE")) {
      map = BodyStructure.read(tokens.copy());
      tokens.skip();
    } else {
      tokens.skip();
    }
  }

  private void readSection(ReplyTokens tokens) {
    boolean whole = tokens.take(']');
    boolean fields = !whole && tokens.takeStart("HEADER");
    if (!whole) {
      tokens.skipPast(']');
    }
    long start = 0;
    if (tokens.take('<')) {
      start = tokens.number();
      tokens.skipPast('>');
    }
    byte[] octets = tokens.string();
    if (whole) {
      body = octets;
      origin = start;
    } else if (fields) {
      header = octets;
    }
  }

  private static String id(ReplyTokens tokens) {
    String id = tokens.take("NIL") ? null : tokens.word();
    return id == null ? "" : id;
  }

  private static List<String> withoutRecent(@Nullable List<String> said) {
    if (said == null) {
      return List.of();
    }
    for (int i = said.size() - 1; i >= 0; i--) {
      if (said.get(i).equalsIgnoreCase("\\Recent")) {
        said.remove(i);
      }
    }
    return List.copyOf(said);
  }

  /** Takes from an earlier reply about the same message whatever this one lacks. */
  void add(FetchItems earlier) {
    uid = uid == 0 ? earlier.uid : uid;
    flags = flags == null ? earlier.flags : flags;
    received = dated ? received : earlier.received;
    dated |= earlier.dated;
    size = size < 0 ? earlier.size : size;
    serverId = serverId == null ? earlier.serverId : serverId;
    header = header == null ? earlier.header : header;
    map = map == null ? earlier.map : map;
    if (body == null) {
      body = earlier.body;
      origin = earlier.origin;
    }
  }
}
