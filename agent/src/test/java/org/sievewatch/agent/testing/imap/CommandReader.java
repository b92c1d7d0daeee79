package org.sievewatch.agent.testing.imap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads commands, with their literals (RFC 3501 §9). */
final class CommandReader {
  private static final Pattern LITERAL = Pattern.compile("\\{(\\d+)(\\+?)}$");

  /** Hears that a literal is announced, and asks for it if the client is waiting. */
  interface Literals {
    void announced(boolean waits) throws IOException;
  }

  private final InputStream in;
  private final Literals listener;
  private final Deque<String> literals = new ArrayDeque<>();
  private String text = "";
  private int at;

  CommandReader(InputStream in, Literals listener) {
    this.in = in;
    this.listener = listener;
  }

  String line() throws IOException {
    StringBuilder line = new StringBuilder();
    for (int octet = in.read(); octet != '\n'; octet = in.read()) {
      if (octet < 0) {
        throw new EOFException();
      }
      line.append((char) octet);
    }
    if (line.isEmpty() || line.indexOf("\r") != line.length() - 1) {
      throw Refusal.violation("a bare CR or LF in " + line);
    }
    return line.substring(0, line.length() - 1);
  }

  Command next() throws IOException {
    literals.clear();
    String part = line();
    text = part;
    for (Matcher size = LITERAL.matcher(part);
        part.endsWith("}") && size.find();
        size.reset(part)) {
      listener.announced(size.group(2).isEmpty());
      literals.add(new String(in.readNBytes(Integer.parseInt(size.group(1))), ISO_8859_1));
      part = line();
      text += part;
    }
    at = 0;
    List<Object> words = list(false);
    if (words.size() < 2 || text.chars().anyMatch(octet -> octet == 0 || octet > 127)) {
      throw Refusal.violation("no command: " + text);
    }
    String tag = words.remove(0).toString();
    String name = words.remove(0).toString().toUpperCase(Locale.ROOT);
    if (name.equals("UID") && !words.isEmpty()) {
      name += " " + words.remove(0).toString().toUpperCase(Locale.ROOT);
    }
    return new Command(tag, name, words, text.substring(tag.length() + 1));
  }

  private List<Object> list(boolean nested) {
    List<Object> items = new ArrayList<>();
    while (at < text.length()) {
      switch (text.charAt(at)) {
        case ' ' -> at++;
        case '(' -> {
          at++;
          items.add(list(true));
        }
        case ')' -> {
          at++;
          return balanced(nested, items);
        }
        case '"' -> items.add(quoted());
        case '{' -> {
          at = text.indexOf('}', at) + 1;
          items.add(balanced(!literals.isEmpty(), literals.poll()));
        }
        default -> items.add(atom());
      }
    }
    return balanced(!nested, items);
  }

  private <T> T balanced(boolean right, T value) {
    if (!right) {
      throw Refusal.violation("unbalanced: " + text);
    }
    return value;
  }

  private String quoted() {
    StringBuilder value = new StringBuilder();
    for (at++; at < text.length() && text.charAt(at) != '"'; at++) {
      if (text.charAt(at) == '\\' && at + 1 < text.length()) {
        at++;
      }
      value.append(text.charAt(at));
    }
    return balanced(at++ < text.length(), value.toString());
  }

  /** A section in square brackets, spaces and all, belongs to its FETCH item. */
  private String atom() {
    int start = at;
    if (text.regionMatches(true, at, "BODY", 0, 4) && text.indexOf(']', at) > 0) {
      at = text.indexOf(']', at);
    }
    while (at < text.length() && " ()".indexOf(text.charAt(at)) < 0) {
      at++;
    }
    return text.substring(start, at);
  }
}
