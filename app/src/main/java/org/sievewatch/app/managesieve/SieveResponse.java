package org.sievewatch.app.managesieve;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;

/**
 * The line that ends a reply (RFC 5804 §1.2).
 *
 * @param code what stands between the brackets, or empty
 * @param text for a person, or empty. Cyrus's sieveshell fails on a text after OK at its login.
 */
record SieveResponse(Status status, String code, String text) {
  static final SieveResponse OK = new SieveResponse(Status.OK, "", "");
  private static final int LONGEST_QUOTED = 1024;

  /** BYE also ends the connection. */
  enum Status {
    OK,
    NO,
    BYE
  }

  static SieveResponse no(String text) {
    return no("", text);
  }

  static SieveResponse no(String code, String text) {
    return new SieveResponse(Status.NO, code, text);
  }

  static SieveResponse bye(String code, String text) {
    return new SieveResponse(Status.BYE, code, text);
  }

  void writeTo(OutputStream out) throws IOException {
    String line =
        status
            + (code.isEmpty() ? "" : " (" + code + ")")
            + (text.isEmpty() ? "" : " " + string(text));
    out.write((line + "\r\n").getBytes(UTF_8));
    out.flush();
  }

  /** Quoted where the grammar allows that, and else a literal. */
  static String string(String text) {
    String quoted = quoted(text);
    return quoted.getBytes(UTF_8).length <= LONGEST_QUOTED + 2
            && text.chars().noneMatch(c -> c == 0 || c == '\r' || c == '\n')
        ? quoted
        : "{" + text.getBytes(UTF_8).length + "}\r\n" + text;
  }

  /** For names and capabilities: Roundcube and Nextcloud take no literal there. */
  static String quoted(String text) {
    return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }
}
