package org.sievewatch.engine.match;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.sievewatch.engine.match.Expression.Anchor;
import org.sievewatch.engine.message.Octets;

/**
 * POSIX extended regular expressions (IEEE 1003.1 §9.4), with {@code \d \w \s \b} and their
 * opposites. A UTF-8 character that is written out counts as one item.
 */
final class RegexParser {
  private static final int MAX_DEPTH = 64;
  private static final int MAX_COUNT = 10_000;
  private static final String ESCAPE = "to match it as it is, write \\\\ before it";

  /** How a UTF-8 character begins, by the number of octets that follow. */
  private static final List<BitSet> FIRST_OCTETS =
      List.of(range(0, 0x7F), range(0xC2, 0xDF), range(0xE0, 0xEF), range(0xF0, 0xF4));

  private static final BitSet LATER_OCTETS = range(0x80, 0xBF);

  private final String in;
  private final boolean ignoreCase;
  private int at;
  private int groups;

  RegexParser(Octets pattern, boolean ignoreCase) {
    this.in = pattern.latin1();
    this.ignoreCase = ignoreCase;
  }

  /** The whole pattern, as group 0. */
  Expression parse() {
    return new Expression.Group(0, options(0));
  }

  int groups() {
    return groups;
  }

  private Expression options(int depth) {
    if (depth > MAX_DEPTH) {
      throw new BadPattern("groups nest more than " + MAX_DEPTH + " deep", "simplify it");
    }
    List<Expression> options = new ArrayList<>();
    do {
      List<Expression> items = new ArrayList<>();
      while (at < in.length() && !sees("|") && !(sees(")") && depth > 0)) {
        items.add(repeated(atom(depth)));
      }
      options.add(new Expression.Sequence(items));
    } while (accept("|"));
    return options.size() == 1 ? options.get(0) : new Expression.Either(options);
  }

  private Expression repeated(Expression atom) {
    Expression item = atom;
    for (int count = 0; at < in.length() && "*+?{".indexOf(in.charAt(at)) >= 0; count++) {
      char sign = in.charAt(at++);
      if (atom instanceof Anchor || count == 3) {
        throw nothingToRepeat(sign);
      }
      item =
          sign == '{'
              ? interval(item)
              : new Expression.Repeat(item, sign == '+' ? 1 : 0, sign == '?' ? 1 : -1);
    }
    return item;
  }

  private Expression interval(Expression item) {
    int start = at;
    int min = count(0);
    int max = accept(",") ? count(-1) : min;
    if (at == start || !accept("}") || (max >= 0 && max < min)) {
      throw new BadPattern("{ begins no count such as {3} or {2,5}", ESCAPE);
    }
    return new Expression.Repeat(item, min, max);
  }

  private int count(int otherwise) {
    int start = at;
    int count = 0;
    while (at < in.length() && Character.isDigit(in.charAt(at))) {
      count = count * 10 + in.charAt(at++) - '0';
      if (count > MAX_COUNT) {
        throw new BadPattern("a count is above " + MAX_COUNT, "use * or +");
      }
    }
    return at == start ? otherwise : count;
  }

  private Expression atom(int depth) {
    char c = in.charAt(at);
    if (sees("(?")) {
      throw new BadPattern(
          "(? belongs to Perl's expressions, not to POSIX's",
          "use a plain group; case is ignored unless the comparator is i;octet");
    } else if (accept("(")) {
      int number = ++groups;
      Expression inner = options(depth + 1);
      if (!accept(")")) {
        throw new BadPattern("a ( is never closed", ESCAPE);
      }
      return new Expression.Group(number, inner);
    } else if ("*+?{".indexOf(c) >= 0) {
      throw nothingToRepeat(c);
    } else if (accept("^") || accept("$")) {
      return c == '^' ? Anchor.START : Anchor.END;
    } else if (accept(".")) {
      return oneOf(new BitSet(), true);
    } else if (accept("[")) {
      return bracket();
    }
    return accept("\\") ? escape() : literal(character());
  }

  private static BadPattern nothingToRepeat(char sign) {
    return new BadPattern(
        sign + " has nothing to repeat", sign == '*' ? "write .* for any text" : ESCAPE);
  }

  private Expression escape() {
    if (at == in.length()) {
      throw new BadPattern("it ends in a backslash", "write \\\\\\\\ to match one");
    }
    String character = character();
    char c = character.charAt(0);
    int anchor = "bB<>".indexOf(c);
    if (anchor >= 0) {
      return List.of(Anchor.BOUNDARY, Anchor.NO_BOUNDARY, Anchor.WORD_START, Anchor.WORD_END)
          .get(anchor);
    } else if (isShorthand(c)) {
      return oneOf(shorthand(c), false);
    } else if (c < 128 && Character.isLetterOrDigit(c)) {
      throw new BadPattern(
          Character.isDigit(c) ? "back-references are not supported" : "\\" + c + " has no meaning",
          "the escapes are \\d \\s \\w \\b and their capitals");
    }
    return literal(character);
  }

  private static boolean isShorthand(char letter) {
    return "dswDSW".indexOf(letter) >= 0;
  }

  private static BitSet shorthand(char letter) {
    BitSet octets = named(String.valueOf(Character.toLowerCase(letter)));
    if (Character.isUpperCase(letter)) {
      octets.flip(0, 256);
    }
    return octets;
  }

  private Expression bracket() {
    boolean negated = accept("^");
    // The last octets of the members, by the octets before them; "" holds those of one octet.
    Map<String, BitSet> members = new TreeMap<>();
    BitSet single = new BitSet();
    members.put("", single);
    do {
      if (accept("[:")) {
        single.or(named(until(":]")));
      } else if (sees("\\") && at + 1 < in.length() && isShorthand(in.charAt(at + 1))) {
        single.or(shorthand(in.charAt(at + 1)));
        at += 2;
      } else {
        String first = element();
        addRange(members, first, !sees("-]") && accept("-") ? element() : first);
      }
    } while (!accept("]"));
    if (members.size() == 1) {
      return oneOf(single, negated);
    } else if (negated) {
      return allBut(members);
    }
    List<Expression> options = new ArrayList<>();
    members.forEach(
        (prefix, last) ->
            options.add(new Expression.Sequence(List.of(literal(prefix), oneOf(last, false)))));
    return new Expression.Either(options);
  }

  /** Any whole character but these: one that parts from them all at some octet, and its rest. */
  private Expression allBut(Map<String, BitSet> members) {
    Map<String, BitSet> taken = new TreeMap<>();
    members.forEach(
        (prefix, last) -> {
          taken.computeIfAbsent(prefix, absent -> new BitSet()).or(last);
          for (int i = 0; i < prefix.length(); i++) {
            taken
                .computeIfAbsent(prefix.substring(0, i), absent -> new BitSet())
                .set(prefix.charAt(i));
          }
        });
    List<Expression> options = new ArrayList<>();
    taken.forEach(
        (prefix, next) -> {
          BitSet free = oneOf(next, true).octets();
          for (int rest = 0; rest < FIRST_OCTETS.size(); rest++) {
            if (prefix.isEmpty()) {
              options.add(parting(prefix, free, FIRST_OCTETS.get(rest), rest));
            } else if (FIRST_OCTETS.get(rest).get(prefix.charAt(0)) && rest >= prefix.length()) {
              options.add(parting(prefix, free, LATER_OCTETS, rest - prefix.length()));
            }
          }
        });
    return new Expression.Either(options);
  }

  private Expression parting(String prefix, BitSet free, BitSet possible, int rest) {
    BitSet next = (BitSet) free.clone();
    next.and(possible);
    return new Expression.Sequence(
        List.of(
            literal(prefix),
            new Expression.OneOf(next),
            new Expression.Repeat(new Expression.OneOf(LATER_OCTETS), rest, rest)));
  }

  private static BitSet range(int first, int last) {
    BitSet octets = new BitSet();
    octets.set(first, last + 1);
    return octets;
  }

  private static void addRange(Map<String, BitSet> members, String first, String last) {
    boolean octets = first.length() == 1 && last.length() == 1;
    int from = octets ? first.charAt(0) : Octets.ofLatin1(first).toString().codePointAt(0);
    int to = octets ? last.charAt(0) : Octets.ofLatin1(last).toString().codePointAt(0);
    if (to < from) {
      throw new BadPattern("a range in [ ] runs backwards", "put a plain - first or last");
    }
    for (int c = from; c <= to; ) {
      String member = octets ? Character.toString(c) : Octets.of(Character.toString(c)).latin1();
      int end = member.length() - 1;
      int more = Math.min(to, c | 0x3F) - c;
      if (members.size() > MAX_COUNT / 10) {
        throw new BadPattern("a range in [ ] is too wide", "use [^ ] with what must not match");
      } else if (c < Character.MIN_SURROGATE || c > Character.MAX_SURROGATE) {
        members
            .computeIfAbsent(member.substring(0, end), prefix -> new BitSet())
            .set(member.charAt(end), member.charAt(end) + more + 1);
      }
      c += more + 1;
    }
  }

  private String element() {
    if (at == in.length()) {
      throw new BadPattern("a [ is never closed", ESCAPE);
    } else if (!accept("[.") && !accept("[=")) {
      return character();
    }
    String element = until(in.charAt(at - 1) + "]");
    if (Octets.ofLatin1(element).toString().length() != 1) {
      throw new BadPattern("[. .] and [= =] must hold one character", "write the character itself");
    }
    return element;
  }

  private String until(String end) {
    int start = at;
    int stop = in.indexOf(end, start);
    if (stop < 0) {
      throw new BadPattern("a [ is never closed", "add " + end);
    }
    at = stop + end.length();
    return in.substring(start, stop);
  }

  private static BitSet named(String name) {
    String ranges =
        switch (name) {
          case "alnum" -> "09AZaz";
          case "alpha" -> "AZaz";
          case "blank" -> "\t\t  ";
          case "cntrl" -> "\0\37\177\177";
          case "digit", "d" -> "09";
          case "graph" -> "!~";
          case "lower" -> "az";
          case "print" -> " ~";
          case "punct" -> "!/:@[`{~";
          case "space", "s" -> "\t\r  ";
          case "upper" -> "AZ";
          case "xdigit" -> "09AFaf";
          case "w" -> "09AZ__az";
          default ->
              throw new BadPattern(
                  "[: :] names no class", "use one such as [[:digit:]] or [[:alpha:]]");
        };
    BitSet octets = new BitSet();
    for (int i = 0; i < ranges.length(); i += 2) {
      octets.set(ranges.charAt(i), ranges.charAt(i + 1) + 1);
    }
    return octets;
  }

  /** The next UTF-8 sequence, or else the next octet. */
  private String character() {
    int start = at++;
    while (in.charAt(start) >= 0xC2
        && at < in.length()
        && at < start + 4
        && (in.charAt(at) & 0xC0) == 0x80) {
      at++;
    }
    return in.substring(start, at);
  }

  private Expression literal(String octets) {
    List<Expression> items = new ArrayList<>();
    for (int i = 0; i < octets.length(); i++) {
      BitSet one = new BitSet();
      one.set(octets.charAt(i));
      items.add(oneOf(one, false));
    }
    return items.size() == 1 ? items.get(0) : new Expression.Sequence(items);
  }

  private Expression.OneOf oneOf(BitSet written, boolean negated) {
    BitSet octets = (BitSet) written.clone();
    for (int c = 'A'; ignoreCase && c <= 'Z'; c++) {
      if (octets.get(c) || octets.get(c | 0x20)) {
        octets.set(c);
        octets.set(c | 0x20);
      }
    }
    if (negated) {
      octets.flip(0, 256);
    }
    return new Expression.OneOf(octets);
  }

  private boolean sees(String text) {
    return in.startsWith(text, at);
  }

  private boolean accept(String text) {
    boolean present = sees(text);
    at += present ? text.length() : 0;
    return present;
  }
}
