package org.sievewatch.agent.adapter.files;

import java.io.BufferedReader;
import java.io.IOException;
import java.util.StringTokenizer;
import java.util.function.Consumer;

/** Finds the entries in a list's text: vCards, or lines. */
final class ListFormat {
  private ListFormat() {}

  /** Reads a line at a time, so that a long list is never held as text. */
  static void read(BufferedReader text, Consumer<String> entries) throws IOException {
    int cardBegin = 0;
    StringBuilder email = new StringBuilder();
    int number = 0;
    for (String read = text.readLine(); read != null; read = text.readLine()) {
      number++;
      if (read.indexOf('\0') >= 0) {
        throw new IOException("it is not text; save it as plain text");
      }
      String line = read.replace('\u00A0', ' ').replace("\u200B", "").replace("\uFEFF", "");
      if (cardBegin == 0 && is(line, "BEGIN:VCARD")) {
        cardBegin = number;
      } else if (cardBegin == 0) {
        line(line, entries);
      } else if (!email.isEmpty() && (line.startsWith(" ") || line.startsWith("\t"))) {
        email.append(line, 1, line.length());
      } else {
        // Of a card, only the EMAIL properties count (RFC 6350 §6.4.2).
        addresses(email.substring(email.lastIndexOf(":") + 1).replace("\\", ""), entries);
        email.setLength(0);
        email.append(isEmail(line) ? line : "");
        cardBegin = is(line, "END:VCARD") ? 0 : cardBegin;
      }
    }
    if (cardBegin > 0) {
      throw new IOException("the vCard in line " + cardBegin + " has no END:VCARD");
    }
  }

  private static boolean is(String line, String word) {
    return line.strip().equalsIgnoreCase(word);
  }

  /** Apple puts a group before the name: {@code item1.EMAIL}. */
  private static boolean isEmail(String line) {
    int start = 0;
    for (int i = 0; i < line.length() && line.charAt(i) != ' '; i++) {
      if (line.charAt(i) == '.') {
        start = i + 1;
      } else if (line.charAt(i) == ';' || line.charAt(i) == ':') {
        return line.substring(start, i).equalsIgnoreCase("EMAIL");
      }
    }
    return false;
  }

  private static void line(String whole, Consumer<String> entries) {
    String line = withoutComment(whole).strip();
    if (line.indexOf('@') >= 0) {
      addresses(line, entries);
    } else if (!line.isEmpty()) {
      // A domain, a date or any other value (RFC 6134 §2.5).
      entries.accept(line);
    }
  }

  private static String withoutComment(String line) {
    for (int i = line.indexOf('#'); i >= 0; i = line.indexOf('#', i + 1)) {
      boolean first = line.substring(0, i).isBlank();
      // "Shop #2 <a@example.com>" has none.
      boolean inName = line.indexOf('@') > i && line.indexOf('<', i) > 0;
      if (first || (Character.isWhitespace(line.charAt(i - 1)) && !inName)) {
        return line.substring(0, i);
      }
    }
    return line;
  }

  /** The addresses in a line that was pasted from a To field or saved by a spreadsheet. */
  private static void addresses(String line, Consumer<String> entries) {
    int start = 0;
    boolean quoted = false;
    for (int i = 0; i <= line.length(); i++) {
      if (i == line.length() || (!quoted && ",;\t|".indexOf(line.charAt(i)) >= 0)) {
        cell(line.substring(start, i).strip(), entries);
        start = i + 1;
      } else if (line.charAt(i) == '"') {
        quoted = !quoted;
      }
    }
  }

  private static void cell(String cell, Consumer<String> entries) {
    int open = cell.lastIndexOf('<');
    int close = cell.lastIndexOf('>');
    if (open >= 0 && close > open) {
      add(cell.substring(open + 1, close).strip(), entries);
    } else if (cell.startsWith("\"") && cell.indexOf("\"@") > 0) {
      entries.accept(cell);
    } else {
      StringTokenizer words = new StringTokenizer(cell, " ,;()<>\"\u201C\u201D");
      while (words.hasMoreTokens()) {
        add(words.nextToken(), entries);
      }
    }
  }

  private static void add(String word, Consumer<String> entries) {
    String entry = word;
    if (entry.length() > 2 && entry.startsWith("'") && entry.endsWith("'")) {
      entry = entry.substring(1, entry.length() - 1);
    }
    if (entry.regionMatches(true, 0, "mailto:", 0, 7)) {
      entry = entry.substring(7);
    }
    if (entry.startsWith("*@")) {
      entry = entry.substring(1);
    }
    if (entry.indexOf('@') >= 0 && !entry.endsWith("@")) {
      entries.accept(entry);
    }
  }
}
