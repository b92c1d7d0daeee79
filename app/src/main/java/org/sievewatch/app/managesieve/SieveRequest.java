package org.sievewatch.app.managesieve;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The words of one command, or of an answer to a challenge. There is at least one. */
record SieveRequest(List<Word> words) {
  /**
   * An atom, a number or a string.
   *
   * @param octets one character for each byte
   */
  record Word(boolean isString, String octets) {}

  /** The commands of RFC 5804 §2. */
  enum Verb {
    CAPABILITY("", ""),
    LOGOUT("", ""),
    NOOP("s?", " [\"tag\"]"),
    STARTTLS("", ""),
    AUTHENTICATE("ss?", " \"PLAIN\" [\"base64\"]"),
    UNAUTHENTICATE("", ""),
    HAVESPACE("sa", " \"name\" size"),
    PUTSCRIPT("ss", " \"name\" \"script\""),
    CHECKSCRIPT("s", " \"script\""),
    LISTSCRIPTS("", ""),
    SETACTIVE("s", " \"name\""),
    GETSCRIPT("s", " \"name\""),
    DELETESCRIPT("s", " \"name\""),
    RENAMESCRIPT("ss", " \"old name\" \"new name\"");

    /** A pattern over the arguments' kinds: s for a string, a for an atom. */
    private final String arguments;

    private final String usage;

    Verb(String arguments, String usage) {
      this.arguments = arguments;
      this.usage = usage;
    }
  }

  /** The command, once its arguments are known to be of the right kinds. */
  Verb verb() throws RefusedRequest {
    Word first = words.get(0);
    String name = first.isString() ? "" : first.octets().toUpperCase(Locale.ROOT);
    Verb verb =
        Stream.of(Verb.values())
            .filter(each -> each.name().equals(name))
            .findFirst()
            .orElseThrow(() -> new RefusedRequest("that is no ManageSieve command (RFC 5804)."));
    String kinds =
        words.stream()
            .skip(1)
            .map(word -> word.isString() ? "s" : "a")
            .collect(Collectors.joining());
    if (!kinds.matches(verb.arguments)) {
      throw new RefusedRequest("wrong arguments. Write: " + verb + verb.usage);
    }
    return verb;
  }

  boolean has(int index) {
    return index < words.size();
  }

  byte[] bytes(int index) {
    return words.get(index).octets().getBytes(ISO_8859_1);
  }

  String text(int index) throws RefusedRequest {
    try {
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes(index))).toString();
    } catch (CharacterCodingException other) {
      throw new RefusedRequest("a name or a tag must be UTF-8.");
    }
  }

  long number(int index) throws RefusedRequest {
    String digits = words.get(index).octets();
    if (!digits.matches("\\d{1,18}")) {
      throw new RefusedRequest("a size must be a number of bytes.");
    }
    return Long.parseLong(digits);
  }

  /** The words may hold a password. */
  @Override
  public String toString() {
    return "SieveRequest[hidden]";
  }
}
