package org.sievewatch.engine.compile;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;

/** Warns of keys that are legal, but hardly do what their author meant. */
final class Pitfalls {
  private static final Set<String> NAMED_ADDRESSES =
      Set.of("from", "to", "cc", "sender", "reply-to");
  private static final Set<String> ACTIONS =
      Set.of(
          "fileinto",
          "redirect",
          "reject",
          "keep",
          "stop",
          "return",
          "vacation",
          "notify",
          "addflag",
          "setflag",
          "removeflag",
          "snooze",
          "expire",
          "pipe",
          "save");
  private static final String MEANT_FOR_REGEX = "dswbDSWBnrt<>.[](){}*+?^$|";

  private final Call call;
  private final boolean whole;
  private final List<String> headers;

  private Pitfalls(Call call, boolean whole) {
    this.call = call;
    this.whole = whole;
    List<String> names =
        call.has("header names") ? call.arg("header names").strings().constant() : null;
    this.headers = names == null ? List.of() : names.stream().map(Pitfalls::lower).toList();
  }

  /** {@code whole} says that the match type is {@code :is}. */
  static void check(Call call, Arg keys, boolean whole) {
    Pitfalls pitfalls = new Pitfalls(call, whole);
    NegativeScores.check(call, pitfalls.headers, keys);
    boolean literal = whole || call.has(":contains");
    if (!literal && !call.has(":matches") && !call.has(":regex")) {
      return;
    }
    Map<String, List<Arg>> beyondAscii = new LinkedHashMap<>();
    for (Arg item : keys.items()) {
      String key = item.string().constant();
      if (!literal) {
        pitfalls.backslash(item);
      }
      if (key == null || !call.build().takesWarnings()) {
        continue;
      }
      if (literal) {
        pitfalls.literal(item, key);
      }
      pitfalls.empty(item, key);
      pitfalls.addressPart(item, key);
      if (!call.has(":comparator") && pitfalls.letterInOneCase(key).isPresent()) {
        beyondAscii.computeIfAbsent(lower(key), same -> new ArrayList<>()).add(item);
      }
    }
    // Whoever lists a word in two spellings knows of this.
    beyondAscii.values().stream()
        .filter(spellings -> spellings.size() == 1)
        .forEach(spellings -> pitfalls.letterCase(spellings.get(0)));
  }

  private void literal(Arg item, String key) {
    // Spam filters write their score as stars.
    if (key.contains("*")
        && !key.contains("**")
        && headers.stream().noneMatch(name -> name.contains("spam"))) {
      item.warn(
          "* is no wildcard with " + (whole ? ":is" : ":contains") + ": it matches only a star",
          "use :matches");
    } else if (whole
        && key.contains("@")
        && !key.contains("<")
        && call.name().equals("header")
        && !Collections.disjoint(headers, NAMED_ADDRESSES)) {
      item.warn(
          "header :is compares the whole field, so it misses `Name <address>`", "use address :is");
    }
  }

  private void empty(Arg item, String key) {
    if (key.isEmpty() && (call.has(":contains") || call.has(":regex"))) {
      call.leadsTo(Set.of("discard"))
          .map(discard -> "discards")
          .or(() -> call.leadsTo(ACTIONS).map(action -> "takes"))
          .ifPresent(
              verb ->
                  item.warn(
                      "every value contains \"\", so this " + verb + " all mail that has one",
                      "remove the empty key; to test for a field, use exists"));
    }
  }

  private void addressPart(Arg item, String key) {
    boolean optional = call.has(":regex") && key.matches("(?s).*[\\[|?].*|.*@\\*.*");
    if (key.contains("@") && !optional) {
      if (call.has(":domain")) {
        item.warn(
            ":domain is only what follows the @, so this never matches",
            "remove the @ and all before it, or use :all");
      } else if (call.has(":localpart")) {
        item.warn(
            ":localpart is only the part before the @, so this hardly ever matches",
            "remove the @ and all after it, or use :all");
      }
    }
  }

  private void backslash(Arg item) {
    String meant = call.has(":regex") ? MEANT_FOR_REGEX : "*?";
    item.needlesslyEscaped()
        .chars()
        .filter(c -> meant.indexOf(c) >= 0)
        .mapToObj(Character::toString)
        .findFirst()
        .ifPresent(
            c ->
                item.warn(
                    "Sieve drops a single backslash, so the pattern has "
                        + c
                        + " in place of \\"
                        + c,
                    "nrt".contains(c)
                        ? "write [[:space:]]"
                        : "write \\\\" + c + ", with two backslashes"));
  }

  private void letterCase(Arg item) {
    int letter = letterInOneCase(item.constant()).orElseThrow();
    String written = Character.toString(letter);
    String other = Character.toString(otherCase(letter));
    item.warn(
        "case is ignored only in ASCII, so " + written + " does not match " + other,
        call.has(":regex")
            ? "write [" + written + other + "]"
            : "add :comparator \"i;unicode-casemap\", and require \"comparator-i;unicode-casemap\"");
  }

  /** macOS writes an accent apart from its letter, so the two are joined first. */
  private OptionalInt letterInOneCase(String written) {
    String key = Normalizer.normalize(written, Normalizer.Form.NFC);
    return key.codePoints()
        .filter(c -> c > 127 && otherCase(c) != c && Character.isLetter(c))
        .filter(c -> !call.has(":regex") || key.indexOf(otherCase(c)) < 0)
        .findFirst();
  }

  private static int otherCase(int c) {
    return Character.isLowerCase(c) ? Character.toUpperCase(c) : Character.toLowerCase(c);
  }

  private static String lower(String text) {
    return text.toLowerCase(Locale.ROOT);
  }
}
