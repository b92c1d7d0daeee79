package org.sievewatch.agent.testing.imap;

import java.util.List;
import java.util.Set;

/**
 * One command as the server read it.
 *
 * @param name in upper case, such as {@code UID MOVE}
 * @param arguments strings of octets, and lists of the same
 * @param line without the tag and without the contents of literals
 */
public record Command(String tag, String name, List<Object> arguments, String line) {
  private static final Set<String> CHANGING =
      Set.of("UID COPY", "UID MOVE", "UID STORE", "UID EXPUNGE", "APPEND", "CREATE", "SUBSCRIBE");

  /** Whether it could change the account. */
  public boolean changes() {
    return CHANGING.contains(name);
  }

  /** Whether it asks for more of a message than its header. */
  public boolean fetchesBody() {
    return name.equals("UID FETCH") && (line.contains("[]") || line.contains("[TEXT]"));
  }

  String text(int index) {
    if (index < arguments.size() && arguments.get(index) instanceof String text) {
      return text;
    }
    throw Refusal.violation("argument " + (index + 1) + " must be a string");
  }

  String folder(int index) {
    return FolderNames.decode(text(index));
  }

  /** A list in parentheses, or one word by itself. */
  List<String> words(int index) {
    if (index < arguments.size() && arguments.get(index) instanceof List<?> list) {
      return list.stream().map(Object::toString).toList();
    }
    return List.of(text(index));
  }

  @Override
  public String toString() {
    return line;
  }
}
