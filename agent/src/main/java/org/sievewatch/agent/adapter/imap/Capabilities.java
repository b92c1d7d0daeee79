package org.sievewatch.agent.adapter.imap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.HashSet;
import java.util.Locale;
import java.util.Set;

/** What a server has advertised, in upper case. Nothing else may be sent to it. */
record Capabilities(Set<String> names) {
  static final Capabilities UNKNOWN = new Capabilities(Set.of());

  /** RFC 9051, appendix E. */
  private static final Set<String> PART_OF_REV2 =
      Set.of("NAMESPACE", "UIDPLUS", "IDLE", "SASL-IR", "MOVE", "LITERAL-");

  static Capabilities read(ReplyTokens tokens) {
    Set<String> names = new HashSet<>();
    for (String name = tokens.word(); name != null; name = tokens.word()) {
      names.add(name.toUpperCase(Locale.ROOT));
    }
    return new Capabilities(names);
  }

  boolean known() {
    return !names.isEmpty();
  }

  boolean has(String name) {
    return names.contains(name) || (onlyRev2() && PART_OF_REV2.contains(name));
  }

  /** A server that offers both revisions speaks the first until it is told otherwise. */
  boolean onlyRev2() {
    return names.contains("IMAP4REV2") && !names.contains("IMAP4REV1");
  }

  /** Whether a literal of this size may follow without the server's go-ahead (RFC 7888). */
  boolean takesAtOnce(long size) {
    return has("LITERAL+") || (size <= 4096 && has("LITERAL-"));
  }

  /** The most messages that one command may touch (RFC 9738). */
  int messageLimit() {
    long limit = Integer.MAX_VALUE;
    for (String name : names) {
      if (name.startsWith("MESSAGELIMIT=") || name.startsWith("SAVELIMIT=")) {
        byte[] octets = name.getBytes(ISO_8859_1);
        long named = new ReplyTokens(octets, name.indexOf('=') + 1, octets.length).number();
        limit = named > 0 ? Math.min(limit, named) : limit;
      }
    }
    return (int) limit;
  }
}
