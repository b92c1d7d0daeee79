package org.sievewatch.agent.adapter.files;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.StringTokenizer;

/** Finds the entries in a list's text: vCards, or lines. */
final class ListFormat {
  private ListFormat() {}

  static List<String> entries(String text) throws IOException {
    List<String> entries = new ArrayList<>();
    List<String> lines =
        text.replace('\u00A0', ' ').replace("\u200B", "").replace("\uFEFF", "").lines().toList();
    for (int i = 0; i < lines.size(); i++) {
      if (is(lines.get(i), "BEGIN:VCARD")) {
        i = card(lines, i, entries);
      } else {
        line(lines.get(i), entries);
      }
    }
    return entries;
  }

  private static boolean is(String line, String word) {
    return line.strip().equalsIgnoreCase(word);
  }

  /** Takes a card's EMAIL properties (RFC 6350 §6.4.2), and returns the index of its last line. */
  private static int card(List<String> lines, int begin, List<String> entries) throws IOException {
    for (int i = begin + 1; i < lines.size(); i++) {
      if (is(lines.get(i), "END:VCARD")) {
        return i;
      }
      if (isEmail(lines.get(i))) {
        StringBuilder property = new StringBuilder(lines.get(i));
        while (i + 1 < lines.size()
            && (lines.get(i + 1).startsWith(" ") || lines.get(i + 1).startsWith("\t"))) {
          property.append(lines.get(++i).substring(1));
        }
        addresses(property.substring(property.lastIndexOf(":") + 1).replace("\\", ""), entries);
      }
    }
    throw new IOException("the vCard in line " + (begin + 1) + " has no END:VCARD");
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

  private static void line(String whole, List<String> entries) {
    String line = withoutComment(whole).strip();
    if (line.indexOf('@') >= 0) {
      addresses(line, entries);
    } else if (!line.isEmpty()) {
      // A domain, a date or any other value (RFC 6134 §2.5).
      entries.add(line);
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
  private static void addresses(String line, List<String> entries) {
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

  private static void cell(String cell, List<String> entries) {
    int open = cell.lastIndexOf('<');
    int close = cell.lastIndexOf('>');
    if (open >= 0 && close > open) {
      add(cell.substring(open + 1, close).strip(), entries);
    } else if (cell.startsWith("\"") && cell.indexOf("\"@") > 0) {
      entries.add(cell);
    } else {
      StringTokenizer words = new StringTokenizer(cell, " ,;()<>\"\u201C\u201D");
      while (words.hasMoreTokens()) {
        add(words.nextToken(), entries);
      }
    }
  }

  private static void add(String word, List<String> entries) {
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
      entries.add(entry);
    }
  }
}
