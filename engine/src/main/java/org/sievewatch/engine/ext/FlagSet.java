package org.sievewatch.engine.ext;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.sievewatch.engine.message.Octets;

/** IMAP flags, each once whatever its case, in the order in which they came (RFC 5232 §2). */
final class FlagSet {
  private static final List<String> SYSTEM =
      List.of("\\seen", "\\answered", "\\flagged", "\\deleted", "\\draft");
  private static final int LONGEST = 255;

  private final Map<String, String> byKey = new LinkedHashMap<>();

  /** The valid flags among the words of these strings. */
  static FlagSet parse(List<Octets> strings) {
    FlagSet set = new FlagSet();
    for (Octets string : strings) {
      for (String word : string.latin1().split(" ")) {
        if (isValid(word)) {
          set.add(word);
        }
      }
    }
    return set;
  }

  static boolean isSystem(String flag) {
    return SYSTEM.contains(key(flag));
  }

  static boolean isValid(String flag) {
    return isSystem(flag) || isAtom(flag);
  }

  /** RFC 3501 §9. */
  static boolean isAtom(String word) {
    for (int i = 0; i < word.length(); i++) {
      char c = word.charAt(i);
      if (c <= ' ' || c > '~' || "(){%*\"\\]".indexOf(c) >= 0) {
        return false;
      }
    }
    return !word.isEmpty() && word.length() <= LONGEST;
  }

  private void add(String flag) {
    byKey.putIfAbsent(key(flag), flag);
  }

  private static String key(String flag) {
    return flag.toLowerCase(Locale.ROOT);
  }

  FlagSet plus(FlagSet other) {
    FlagSet sum = new FlagSet();
    sum.byKey.putAll(byKey);
    other.byKey.forEach(sum.byKey::putIfAbsent);
    return sum;
  }

  FlagSet minus(FlagSet other) {
    FlagSet rest = new FlagSet();
    rest.byKey.putAll(byKey);
    rest.byKey.keySet().removeAll(other.byKey.keySet());
    return rest;
  }

  int size() {
    return byKey.size();
  }

  List<String> list() {
    return List.copyOf(byKey.values());
  }

  Octets joined() {
    return Octets.ofLatin1(String.join(" ", byKey.values()));
  }
}
