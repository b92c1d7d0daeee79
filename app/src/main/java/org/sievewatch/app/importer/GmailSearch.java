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
      Pattern.compile("(?i)(?:\\*?@(?:\\*?\\.)?|\\*\\.)([a-z0-9-]++(?:\\.[a-z0-9-]++)++)");
  private static final List<String> RECIPIENTS = List.of("to", "cc", "bcc");
  private static final Set<String> PEOPLE = Set.of("from", "to", "cc", "bcc");

  private final List<String> tokens = new ArrayList<>();
  private int next;
  private boolean malformed;

  /** Whether the term at hand keeps mail from the rule. */
  private boolean negated;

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
    return parse(field, query, false);
  }

  /** For "Doesn't have": none of the query's terms holds. */
  static RuleCondition parseExcluded(String query) {
    return RuleCondition.not(parse("", "{" + query + "}", true));
  }

  private static RuleCondition parse(String field, String query, boolean negated) {
    GmailSearch search = new GmailSearch(query);
    search.negated = negated;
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
      negated = !negated;
      RuleCondition excluded = term(field, depth + 1);
      negated = !negated;
      return RuleCondition.not(excluded);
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

  private RuleCondition leaf(String field, String value) {
    RuleCondition unknown =
        new RuleCondition.Unknown(field.isEmpty() ? value : field + ":" + value);
    String bare = value.replaceAll("^\\*?@\\*\\.|^\\*(?=[@.])|^<|>$", "");
    // Gmail looks for letters and digits only, and documents no wildcard.
    if (bare.contains("*") || bare.codePoints().noneMatch(Character::isLetterOrDigit)) {
      return unknown;
    }
    Matcher size = SIZE.matcher(value);
    return switch (field) {
      case "" -> SieveConditions.wordsAnywhere(bare);
      case "subject" -> SieveConditions.words(List.of("subject"), value);
      case "from", "to", "cc", "bcc" ->
          value.equalsIgnoreCase("me")
              ? unknown
              : person(field.equals("to") ? RECIPIENTS : List.of(field), value, bare);
      case "deliveredto" -> SieveConditions.words(List.of("delivered-to"), bare);
      case "list" -> SieveConditions.words(List.of("list-id"), bare);
      case "rfc822msgid" ->
          SieveConditions.matching(
              "header", ":is", List.of("message-id"), List.of("<" + bare + ">"));
      case "has" -> value.equalsIgnoreCase("attachment") ? SieveConditions.ANY_FILE : unknown;
      case "filename" -> SieveConditions.wordsInFileName(bare);
      case "larger", "size", "smaller" ->
          size.matches()
              ? SieveConditions.size(
                  !field.equals("smaller"), size.group(1) + size.group(2).toUpperCase(Locale.ROOT))
              : unknown;
      default -> unknown;
    };
  }

  /**
   * Gmail looks for words here too. What is plainly an address or a domain becomes the exact test
   * that its author meant, but not under a negation, where a narrower test would widen the rule.
   */
  private RuleCondition person(List<String> fields, String written, String bare) {
    Matcher domain = DOMAIN.matcher(written);
    if (!negated && domain.matches()) {
      return SieveConditions.matching(
          "address :domain", ":matches", fields, List.of(domain.group(1), "*." + domain.group(1)));
    }
    if (!negated && bare.matches("[^@\\s]+@[^@\\s.]+(\\.[^@\\s.]+)+")) {
      return SieveConditions.matching("address", ":is", fields, List.of(bare));
    }
    return SieveConditions.words(fields, bare);
  }
}
