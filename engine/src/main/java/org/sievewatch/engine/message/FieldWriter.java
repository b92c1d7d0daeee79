package org.sievewatch.engine.message;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.StringJoiner;

/** Writes header fields. Whatever a value holds, it stays inside its one field. */
public final class FieldWriter {
  /** The longest name, or word, that is sure to fit a line (RFC 5322 §2.1.1). */
  public static final int LONGEST_WORD = 900;

  private static final int LINE = 76;

  /** 39 octets make an encoded word of 64 characters, which fits a line after a short name. */
  private static final int WORD_OCTETS = 39;

  private static final Set<String> ADDRESS_FIELDS =
      Set.of("from", "sender", "reply-to", "to", "cc", "bcc");

  private FieldWriter() {}

  /**
   * The field with its line end, folded, and encoded (RFC 2047) where it is not printable ASCII.
   */
  public static Octets field(String name, Octets value) {
    if (!Field.isName(name)) {
      throw new IllegalArgumentException("not a field name: " + name);
    }
    Octets text = Charsets.repair(value).trim();
    List<String> words = new ArrayList<>();
    if (!isPlain(text.latin1())
        && ADDRESS_FIELDS.contains(name.toLowerCase(Locale.ROOT))
        && isMailboxList(text)) {
      mailboxes(text, words);
    } else {
      unstructured(text.latin1(), words);
    }
    StringBuilder field = new StringBuilder(name).append(':');
    int lineStart = 0;
    for (int i = 0; i < words.size(); i++) {
      String word = words.get(i);
      int length = field.length() - lineStart + 1 + word.length();
      if (i > 0 ? length > LINE && !word.isBlank() : length > LONGEST_WORD) {
        lineStart = field.append("\r\n").length();
      }
      field.append(' ').append(word);
    }
    return Octets.ofLatin1(field.append("\r\n").toString());
  }

  /** Whether this is one well-formed address or several, with commas between them. */
  public static boolean isMailboxList(Octets value) {
    return split(value).stream().allMatch(mailbox -> Address.parse(mailbox).isPresent());
  }

  private static void unstructured(String text, List<String> words) {
    if (text.contains(" ".repeat(LINE)) || text.contains("\t".repeat(LINE))) {
      encode(text, words);
      return;
    }
    String[] split = text.split(" ", -1);
    for (int i = 0; i < split.length; i++) {
      if (isPlain(split[i])) {
        words.add(split[i]);
        continue;
      }
      // White space between encoded words does not count, so it goes inside them.
      int first = i;
      for (int next = i + 1;
          next < split.length && (split[next].isBlank() || !isPlain(split[next]));
          next++) {
        i = next;
      }
      encode(String.join(" ", Arrays.asList(split).subList(first, i + 1)), words);
    }
  }

  private static void mailboxes(Octets list, List<String> words) {
    for (Octets mailbox : split(list)) {
      if (!words.isEmpty()) {
        words.add(words.remove(words.size() - 1) + ",");
      }
      FieldLexer in = new FieldLexer(mailbox);
      StringJoiner name = new StringJoiner(" ");
      while (in.peek() != '<' && in.peek() != FieldLexer.END) {
        name.add(in.peek() == '"' ? in.quoted() : in.takeWhile(c -> "<\"( \t".indexOf(c) < 0));
      }
      if (in.peek() == '<') {
        encode(name.toString(), words);
      }
      words.add("<" + Address.parse(mailbox).orElseThrow().all().latin1() + ">");
    }
  }

  private static List<Octets> split(Octets list) {
    List<Octets> mailboxes = new ArrayList<>();
    FieldLexer in = new FieldLexer(list);
    int start = 0;
    while (in.peek() != FieldLexer.END) {
      if (in.peek() == '"') {
        in.quoted();
      } else if (in.take(',')) {
        mailboxes.add(list.slice(start, in.position() - 1));
        start = in.position();
      } else {
        in.take(in.peek());
      }
    }
    mailboxes.add(list.slice(start));
    return mailboxes;
  }

  private static boolean isPlain(String word) {
    return word.length() <= LONGEST_WORD
        && word.chars().allMatch(c -> c == '\t' || (c >= ' ' && c <= '~'));
  }

  private static void encode(String octets, List<String> words) {
    for (int from = 0, to; from < octets.length(); from = to) {
      to = Math.min(from + WORD_OCTETS, octets.length());
      while (to < octets.length() && (octets.charAt(to) & 0xc0) == 0x80) {
        to--;
      }
      byte[] bytes = octets.substring(from, to).getBytes(ISO_8859_1);
      words.add("=?UTF-8?B?" + Base64.getEncoder().encodeToString(bytes) + "?=");
    }
  }
}
