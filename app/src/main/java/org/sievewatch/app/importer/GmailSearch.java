package org.sievewatch.app.importer;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads Gmail's search syntax. Terms side by side must all hold; OR binds more tightly than that;
 * braces mean OR; and a word matches only a whole word.
 */
final class GmailSearch {
  private static final int MAX_DEPTH = 12;
  private static final String SPACE = "\\s\\u00a0";
  // A word keeps the colon of 10:30 and the comma of 1,000.
  private static final Pattern TOKEN =
      Pattern.compile(
          ("\\G[%1$s]*+(\"[^\"]*+\"|[(){}|,]|-++|[A-Za-z_]\\w*+:"
                  + "|(?:[^%1$s(){}|,\"]++|(?<=\\d),(?=\\d))++)")
              .formatted(SPACE));
  private static final Pattern SIZE = Pattern.compile("(?i)(\\d{1,9})([km]?)b?");
  private static final Pattern DOMAIN =
      Pattern.compile("(?i)[a-z0-9][a-z0-9.-]*\\.([a-z]{2}|com|net|org|edu|gov|info|biz|dev|app)");
  private static final List<String> RECIPIENTS = List.of("to", "cc", "bcc");
  private static final Set<String> PEOPLE = Set.of("from", "to", "cc", "bcc");

  private final List<String> tokens = new ArrayList<>();
  private int next;
  private boolean malformed;

  private GmailSearch(String query) {
    Matcher token = TOKEN.matcher(query);
    int end = 0;
    while (token.find()) {
      end = token.end();
      if (token.group(1).startsWith("-")) {
        hyphens(query, token.start(1), end);
      } else {
        tokens.add(token.group(1));
      }
    }
    // An open quotation mark; or curly ones, which may or may not mean a phrase.
    malformed |= !query.substring(end).isBlank() || query.matches("(?s).*[\u201c\u201d].*");
  }

  // One hyphen negates the term that it touches. Standing free, it is punctuation, which Gmail
  // ignores. Anything else could be either.
  private void hyphens(String query, int start, int end) {
    boolean opens = start == 0 || query.substring(start - 1, start).matches("[" + SPACE + "({|,]");
    boolean closes =
        end == query.length() || query.substring(end, end + 1).matches("[" + SPACE + ")}]");
    if (!opens || (!closes && end - start > 1)) {
      malformed = true;
    } else if (!closes) {
      tokens.add("-");
    }
  }

  /** {@code field} is the operator that bare words stand under, or empty. */
  static RuleCondition parse(String field, String query) {
    GmailSearch search = new GmailSearch(query);
    List<RuleCondition> terms = search.terms(field, "", 0);
    return search.malformed ? new RuleCondition.Unknown(query) : RuleCondition.all(terms);
  }

  private List<RuleCondition> terms(String field, String closer, int depth) {
    List<RuleCondition> terms = new ArrayList<>();
    while (!malformed && !take(closer)) {
      // Gmail takes a comma between addresses for OR, and elsewhere for a space.
      if (take("AND") || take(",")) {
        malformed |= closer.equals("}") && tokens.get(next - 1).equals("AND");
        continue;
      }
      List<RuleCondition> choices = new ArrayList<>(List.of(term(field, depth)));
      while (take("OR") || take("|") || (PEOPLE.contains(field) && takeInnerComma(closer))) {
        choices.add(term(field, depth));
      }
      terms.add(RuleCondition.any(choices));
    }
    malformed |= terms.isEmpty();
    return terms;
  }

  private boolean takeInnerComma(String closer) {
    return take(",") && !peek().equals(closer);
  }

  private RuleCondition term(String field, int depth) {
    String token = peek();
    next++;
    if (depth > MAX_DEPTH || List.of("", ")", "}", "|", ",", "OR", "AND").contains(token)) {
      malformed = true;
      return RuleCondition.never();
    }
    if (token.equals("-")) {
      return RuleCondition.not(term(field, depth + 1));
    }
    if (token.equals("(")) {
      return RuleCondition.all(terms(field, ")", depth + 1));
    }
    if (token.equals("{")) {
      return RuleCondition.any(terms(field, "}", depth + 1));
    }
    if (token.endsWith(":")) {
      // In a subject, "Re:" is a word.
      return field.equals("subject")
          ? leaf(field, token)
          : term(token.substring(0, token.length() - 1).toLowerCase(Locale.ROOT), depth + 1);
    }
    malformed |= token.equals("AROUND");
    return leaf(field, token.replaceAll("^[\"+]|\"$", "").strip());
  }

  private String peek() {
    return next < tokens.size() ? tokens.get(next) : "";
  }

  private boolean take(String token) {
    boolean found = peek().equals(token);
    if (found) {
      next++;
    }
    return found;
  }

  private static RuleCondition leaf(String field, String value) {
    RuleCondition unknown =
        new RuleCondition.Unknown(field.isEmpty() ? value : field + ":" + value);
    String bare = value.replaceAll("^\\*?(?=@)|^\\*@?\\*?\\.|^<|>$", "");
    // Gmail looks for letters and digits only, and documents no wildcard.
    if (bare.contains("*") || bare.codePoints().noneMatch(Character::isLetterOrDigit)) {
      return unknown;
    }
    Matcher size = SIZE.matcher(value);
    return switch (field) {
      case "" ->
          RuleCondition.any(
              List.of(
                  words(List.of("subject", "from", "to", "cc"), value),
                  SieveConditions.matching(
                      "body :text",
                      ":regex",
                      List.of(),
                      List.of(SieveConditions.wholeWords(value)))));
      case "subject" -> words(List.of("subject"), value);
      case "from", "to", "cc", "bcc" ->
          value.equalsIgnoreCase("me")
              ? unknown
              : person(field.equals("to") ? RECIPIENTS : List.of(field), bare);
      case "deliveredto" -> words(List.of("delivered-to"), bare);
      case "list" -> words(List.of("list-id"), bare.replace('@', '.'));
      case "rfc822msgid" ->
          SieveConditions.matching(
              "header", ":is", List.of("message-id"), List.of("<" + bare + ">"));
      case "has" -> value.equalsIgnoreCase("attachment") ? SieveConditions.ATTACHMENT : unknown;
      case "filename" ->
          SieveConditions.matching(
              "header :mime :anychild :param [\"filename\", \"name\"]",
              ":regex",
              List.of("content-disposition", "content-type"),
              List.of(SieveConditions.wholeWords(bare)));
      case "larger", "size", "smaller" ->
          size.matches()
              ? SieveConditions.size(
                  !field.equals("smaller"), size.group(1) + size.group(2).toUpperCase(Locale.ROOT))
              : unknown;
      default -> unknown;
    };
  }

  private static RuleCondition person(List<String> fields, String value) {
    int at = value.indexOf('@');
    String domain = value.substring(at + 1);
    if (at <= 0 && DOMAIN.matcher(domain).matches()) {
      List<String> keys = at == 0 ? List.of(domain) : List.of(domain, "*." + domain);
      return SieveConditions.matching(
          "address :domain", at == 0 ? ":is" : ":matches", fields, keys);
    }
    if (at > 0 && domain.contains(".") && !value.contains(" ")) {
      return SieveConditions.matching("address", ":is", fields, List.of(value));
    }
    return words(fields, value);
  }

  private static RuleCondition words(List<String> fields, String value) {
    return SieveConditions.matching(
        "header", ":regex", fields, List.of(SieveConditions.wholeWords(value)));
  }
}
