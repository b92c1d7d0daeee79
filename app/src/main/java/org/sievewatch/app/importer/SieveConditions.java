package org.sievewatch.app.importer;

import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;

/** The Sieve tests that both formats come down to. */
final class SieveConditions {
  static final RuleCondition ATTACHMENT =
      new RuleCondition.Test(
          "header :mime :anychild :type \"content-disposition\"",
          List.of("attachment"),
          Set.of("mime"));

  /** The test for the names of attachments, and the fields that it reads. */
  static final String FILE_NAMES = "header :mime :anychild :param [\"filename\", \"name\"]";

  static final List<String> FILE_FIELDS = List.of("content-disposition", "content-type");

  /** Webmail shows any part with a name as an attachment, even one that is marked inline. */
  static final RuleCondition ANY_FILE =
      RuleCondition.any(
          List.of(ATTACHMENT, matching(FILE_NAMES, ":matches", FILE_FIELDS, List.of("?*"))));

  private static final Pattern GLOB_SPECIAL = Pattern.compile("[*?\\\\]");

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
    if (!match.equals(":words")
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
    if (match.equals(":words")) {
      requires.add("vnd.sievewatch.words");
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

  /** The words of this text stand in one of these fields, whole and in order. */
  static RuleCondition words(List<String> fields, String text) {
    return matching("header", ":words", fields, List.of(text));
  }

  static RuleCondition wordsInBody(String text) {
    return matching("body :text", ":words", List.of(), List.of(text));
  }

  static RuleCondition wordsInFileName(String text) {
    return matching(FILE_NAMES, ":words", FILE_FIELDS, List.of(text));
  }

  static RuleCondition wordsAnywhere(String text) {
    return RuleCondition.any(
        List.of(
            words(List.of("subject", "from", "to", "cc"), text),
            wordsInBody(text),
            wordsInFileName(text)));
  }
}
