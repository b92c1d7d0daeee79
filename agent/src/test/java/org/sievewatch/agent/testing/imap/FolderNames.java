package org.sievewatch.agent.testing.imap;

import static java.nio.charset.StandardCharsets.UTF_16BE;

import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Modified UTF-7 (RFC 3501 §5.1.3), written apart from the client's so that it checks it. */
final class FolderNames {
  private static final Pattern SHIFTED = Pattern.compile("&([A-Za-z0-9+,]*)-");
  private static final Pattern SPECIAL = Pattern.compile("&|[^ -~]+");

  private FolderNames() {}

  static String decode(String wire) {
    String name =
        SHIFTED.matcher(wire).replaceAll(run -> Matcher.quoteReplacement(unshift(run.group(1))));
    if (!encode(name).equals(wire)) {
      throw Refusal.violation("not modified UTF-7: " + wire);
    }
    return name;
  }

  static String quoted(String name) {
    return '"' + encode(name).replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }

  private static String encode(String name) {
    return SPECIAL.matcher(name).replaceAll(run -> "&" + worker(run.group()) + "-");
  }

  private static String worker(String run) {
    return run.equals("&")
        ? ""
        : Base64.getEncoder()
            .withoutPadding()
            .encodeToString(run.getBytes(UTF_16BE))
            .replace('/', ',');
  }

  private static String unshift(String run) {
    return run.isEmpty()
        ? "&"
        : new String(Base64.getDecoder().decode(run.replace(',', '/')), UTF_16BE);
  }
}
