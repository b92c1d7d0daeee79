package org.sievewatch.agent.service.rules;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Optional;
import java.util.Set;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.SafeText;
import org.sievewatch.engine.syntax.Argument;
import org.sievewatch.engine.syntax.StringLiteral;

/** Plain text as a Sieve string, in a script that has required these capabilities. */
record PlainStrings(Set<String> required) {
  /** Sieve has no escape for a variable. One that is never set splits the opening (RFC 5229 §3). */
  private static final String SPLIT = "$${sievewatch_empty}{";

  /** Throws a {@link Failure} if the text has a line break or another control character. */
  String line(String text) {
    requireOneLine(text);
    return lines(text);
  }

  String lines(String text) {
    requireOneLine(text.replace('\n', ' '));
    return StringLiteral.of(literal(text));
  }

  static void requireOneLine(String text) {
    if (text.chars().anyMatch(c -> c != '\t' && Character.isISOControl(c))) {
      throw Failure.misconfigured(
          "\"" + SafeText.line(text) + "\" has a line break or a control character. Remove it.");
    }
  }

  /** Empty if the string holds a variable, or is not UTF-8. */
  Optional<String> plain(Argument.Quoted string) {
    String written = new String(string.octets().getBytes(ISO_8859_1), UTF_8);
    boolean utf8 = new String(written.getBytes(UTF_8), ISO_8859_1).equals(string.octets());
    String text = opening().equals("${") ? written : written.replace(opening(), "${");
    return utf8 && literal(text).equals(written)
        ? Optional.of(text.replace("\r\n", "\n"))
        : Optional.empty();
  }

  private String literal(String text) {
    return text.replace("${", opening());
  }

  private String opening() {
    if (required.contains("variables")) {
      return SPLIT;
    }
    return required.contains("encoded-character") ? "${hex:24}{" : "${";
  }
}
