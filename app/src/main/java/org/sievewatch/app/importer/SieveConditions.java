package org.sievewatch.app.importer;

import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The Sieve tests that both formats come down to. */
final class SieveConditions {
  static final RuleCondition ATTACHMENT =
      new RuleCondition.Test(
          "header :mime :anychild :type \"content-disposition\"",
          List.of("attachment"),
          Set.of("mime"));

  private static final Pattern GLOB_SPECIAL = Pattern.compile("[*?\\\\]");
  private static final Pattern REGEX_SPECIAL = Pattern.compile("[.^$*+?()\\[\\]{}|\\\\]");

  private SieveConditions() {}

  /**
   * A test that ignores case, as both programs do.
   *
   * @param test such as {@code address :domain}
   * @param match such as {@code :contains}
   */
  static RuleCondition matching(String test, String match, List<String> fields, List<String> keys) {
    Set<String> requires = new TreeSet<>();
    StringBuilder head = new StringBuilder(test);
    if (!match.equals(":regex")
        && keys.stream()
            .flatMapToInt(String::codePoints)
            .anyMatch(SieveConditions::hasCaseBeyondAscii)) {
      head.append(" :comparator \"i;unicode-casemap\"");
      requires.add("comparator-i;unicode-casemap");
    }
    head.append(' ').append(match);
    if (!fields.isEmpty()) {
      head.append(' ').append(SieveText.list(fields));
    }
    if (match.equals(":regex")) {
      requires.add("regex");
    }
    if (test.startsWith("body")) {
      requires.add("body");
    }
    if (test.contains(":mime")) {
      requires.add("mime");
    }
    return new RuleCondition.Test(head.toString(), keys, requires);
  }

  private static boolean hasCaseBeyondAscii(int c) {
    return c > 127 && (Character.isLowerCase(c) || Character.isUpperCase(c));
  }

  /** {@code limit} is a Sieve number, such as {@code 5M}. */
  static RuleCondition size(boolean over, String limit) {
    return new RuleCondition.Test(
        "size " + (over ? ":over " : ":under ") + limit, List.of(), Set.of());
  }

  /** A {@code :matches} key that stands for exactly this text. */
  static String glob(String text) {
    return GLOB_SPECIAL.matcher(text).replaceAll("\\\\$0");
  }

  /** A {@code :regex} key that finds this text, but not as part of a longer word. */
  static String wholeWords(String text) {
    String words =
        REGEX_SPECIAL
            .matcher(text)
            .replaceAll("\\\\$0")
            .codePoints()
            .mapToObj(SieveConditions::eitherCase)
            .collect(Collectors.joining());
    return (isWordCharacter(text.codePointAt(0)) ? "(^|[^[:alnum:]])" : "")
        + words.replaceAll("\\s+", "[[:space:]]+")
        + (isWordCharacter(text.codePointBefore(text.length())) ? "([^[:alnum:]]|$)" : "");
  }

  // A regex ignores the case of ASCII letters only.
  private static String eitherCase(int c) {
    String lower = Character.toString(Character.toLowerCase(c));
    String upper = Character.toString(Character.toUpperCase(c));
    return c < 128 || lower.equals(upper) ? Character.toString(c) : "(" + lower + "|" + upper + ")";
  }

  private static boolean isWordCharacter(int c) {
    return Character.isLetterOrDigit(c) && !Character.isIdeographic(c);
  }
}
