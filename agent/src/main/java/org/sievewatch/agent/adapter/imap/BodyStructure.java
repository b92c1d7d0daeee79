package org.sievewatch.agent.adapter.imap;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.message.MappedPart;

/** Reads a BODYSTRUCTURE (RFC 3501 §7.4.2) as far as it says where the parts lie. */
final class BodyStructure {
  // Far below what the engine takes, and below the limits past which servers stop parsing.
  private static final int MOST_LEVELS = 30;
  private static final int MOST_PARTS = 500;

  private final ReplyTokens tokens;
  private int parts;

  private BodyStructure(ReplyTokens tokens) {
    this.tokens = tokens;
  }

  /** The parts with none below them, in order; empty if it is odd in any way. */
  static List<MappedPart> read(ReplyTokens tokens) {
    List<MappedPart> map = new BodyStructure(tokens).body(0);
    return map == null ? List.of() : map;
  }

  private @Nullable List<MappedPart> body(int depth) {
    if (depth > MOST_LEVELS || ++parts > MOST_PARTS || !tokens.take('(')) {
      return null;
    }
    List<MappedPart> map = tokens.sees('(') ? multipart(depth) : single(depth);
    while (map != null && tokens.more()) {
      if (tokens.take(')')) {
        return map;
      }
      tokens.skip();
    }
    return null;
  }

  private @Nullable List<MappedPart> multipart(int depth) {
    List<MappedPart> map = new ArrayList<>();
    while (tokens.sees('(')) {
      List<MappedPart> child = body(depth + 1);
      if (child == null) {
        return null;
      }
      map.addAll(child);
    }
    tokens.skip(); // The subtype.
    List<String> parameters = tokens.words();
    for (int i = 0; parameters != null && i + 1 < parameters.size(); i += 2) {
      if (parameters.get(i).equalsIgnoreCase("boundary")) {
        String boundary = parameters.get(i + 1);
        return map.stream().map(part -> within(boundary, part)).toList();
      }
    }
    return null;
  }

  private static MappedPart within(String boundary, MappedPart part) {
    List<String> boundaries = new ArrayList<>(List.of(boundary));
    boundaries.addAll(part.boundaries());
    return new MappedPart(part.text(), part.size(), List.copyOf(boundaries));
  }

  private @Nullable List<MappedPart> single(int depth) {
    String type = tokens.word();
    // The subtype, the parameters, the id, the description and the encoding.
    for (int field = 0; field < 5; field++) {
      tokens.skip();
    }
    long size = tokens.number();
    if (type == null || size < 0) {
      return null;
    }
    if (type.equalsIgnoreCase("message") && tokens.sees('(')) {
      tokens.skip(); // The enclosed message's envelope.
      return body(depth + 1);
    }
    return List.of(new MappedPart(type.equalsIgnoreCase("text"), size, List.of()));
  }
}
