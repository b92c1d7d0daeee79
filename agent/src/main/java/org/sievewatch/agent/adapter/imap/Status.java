package org.sievewatch.agent.adapter.imap;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sievewatch.agent.ports.Reply;

/**
 * What an OK, NO, BAD or BYE says (RFC 3501 §7.1).
 *
 * @param code in upper case; else empty
 * @param detail what follows the code inside its brackets
 * @param text fit to be shown
 */
record Status(boolean ok, boolean bad, String code, String detail, String text) {
  private static final int LONGEST_TEXT = 400;
  private static final Duration LONGEST_PAUSE = Duration.ofDays(1);

  /** Compiled only once a server has refused something. */
  private static final class Phrases {
    static final Pattern THROTTLING =
        Pattern.compile(
            "(?i)throttl|backoff time|rate.?limit|bandwidth limit|too many (\\w+ )?"
                + "(connections|requests|commands)|maximum number of connections");

    /**
     * Exchange gives no code. "Try again later" is not here: servers say it of a wrong password
     * too.
     */
    static final Pattern UNAVAILABLE =
        Pattern.compile("(?i)^(server|service) (is )?(temporarily )?unavailable");

    /** Cyrus. */
    static final Pattern KEYWORDS = Pattern.compile("(?i)too many (user flags|keywords)");

    /** Cyrus, Courier and Proton Bridge give no code for a name that they can never take. */
    static final Pattern BAD_NAME =
        Pattern.compile(
            "(?i)invalid (mailbox|folder) name|(mailbox|folder) name (is )?(invalid|too long)"
                + "|^permission denied|^cannot create this folder|operation not allowed");

    static final Pattern WAIT =
        Pattern.compile("(?i)\\b(\\d{1,9}) ?(milliseconds?|ms|seconds?|minutes?)\\b");
    static final Pattern LOST_LOGIN =
        Pattern.compile(
            "(?i)token ?expired|session (has )?(expired|invalidated)|not (authenticated|logged in)"
                + "|(login|log in|authenticate) (first|again)");
  }

  static Status of(boolean ok, boolean bad, String said) {
    String rest = said.strip();
    int close = rest.startsWith("[") ? rest.indexOf(']') : -1;
    if (close < 0) {
      return new Status(ok, bad, "", "", shown(rest));
    }
    int space = rest.indexOf(' ');
    int codeEnd = space < 0 || space > close ? close : space;
    return new Status(
        ok,
        bad,
        shown(rest.substring(1, codeEnd).toUpperCase(Locale.ROOT)),
        rest.substring(codeEnd, close).strip(),
        shown(rest.substring(close + 1)));
  }

  /** A refusal of our own, for what cannot be put to the server at all. */
  static Status cannot(String why) {
    return new Status(false, false, "CANNOT", "", why);
  }

  private static String shown(String said) {
    // Dovecot ends with its timings, which would make one lasting fault look like many.
    int timings = said.endsWith(" secs).") ? said.lastIndexOf(" (") : -1;
    char[] text =
        said.substring(0, Math.min(timings < 0 ? said.length() : timings, LONGEST_TEXT))
            .toCharArray();
    for (int i = 0; i < text.length; i++) {
      text[i] = Character.isISOControl(text[i]) ? ' ' : text[i];
    }
    return new String(text).strip();
  }

  ReplyTokens details() {
    byte[] octets = detail.getBytes(UTF_8);
    return new ReplyTokens(octets, 0, octets.length);
  }

  /** The server's own words, in quotes. */
  String quoted() {
    return '"' + (code.isEmpty() ? text : ("[" + code + "] " + text).strip()) + '"';
  }

  /**
   * Whether the server asks for a pause.
   *
   * @param echo the folder that the command named: servers repeat it, and a sender may choose it
   */
  boolean throttles(String echo) {
    return code.equals("THROTTLED") || says(Phrases.THROTTLING, echo);
  }

  /** Whether a plea for a pause is about how many connections are open. */
  boolean limitsConnections() {
    return text.toLowerCase(Locale.ROOT).contains("connections");
  }

  /** The wait that it names, else zero. */
  Duration pause() {
    Matcher wait = Phrases.WAIT.matcher(text);
    if (!wait.find()) {
      return Duration.ZERO;
    }
    String unit = wait.group(2).toLowerCase(Locale.ROOT);
    long millis = unit.startsWith("s") ? 1000 : unit.startsWith("min") ? 60_000 : 1;
    Duration pause = Duration.ofMillis(Long.parseLong(wait.group(1)) * millis);
    return pause.compareTo(LONGEST_PAUSE) < 0 ? pause : LONGEST_PAUSE;
  }

  /** Exchange: the secret was accepted, but there is no mailbox behind it. */
  boolean unconnected(String echo) {
    String phrase = "authenticated but not connected";
    return text.toLowerCase(Locale.ROOT).contains(phrase)
        && !echo.toLowerCase(Locale.ROOT).contains(phrase);
  }

  boolean losesLogin(String echo) {
    return refusesSecret() || says(Phrases.LOST_LOGIN, echo);
  }

  /** RFC 5530 §3. */
  boolean refusesSecret() {
    return code.equals("AUTHENTICATIONFAILED")
        || code.equals("AUTHORIZATIONFAILED")
        || code.equals("EXPIRED");
  }

  /** Whether the trouble is the server's own, and will pass (RFC 5530 §3). */
  boolean passing() {
    return code.equals("UNAVAILABLE")
        || code.equals("INUSE")
        || code.equals("SERVERBUG")
        || (code.isEmpty() && Phrases.UNAVAILABLE.matcher(text).find());
  }

  private boolean says(Pattern phrase, String echo) {
    return phrase.matcher(text).find() && !phrase.matcher(echo).find();
  }

  /** As the answer to CREATE, with the code that the server has left out. */
  Status ofCreate(String echo) {
    return !ok && code.isEmpty() && says(Phrases.BAD_NAME, echo) ? cannot(text) : this;
  }

  Reply reply() {
    return reply(Map.of(), 0);
  }

  Reply reply(Map<Long, Long> placed, long uidValidity) {
    boolean forGood =
        (bad && !passing())
            || code.equals("CANNOT")
            || code.equals("NOPERM")
            || code.equals("TOOBIG");
    Reply.Status refusal =
        forGood ? Reply.Status.REFUSED_PERMANENTLY : Reply.Status.REFUSED_FOR_NOW;
    boolean keywords = !ok && !forGood && Phrases.KEYWORDS.matcher(text).find();
    return new Reply(
        ok ? Reply.Status.OK : refusal,
        keywords ? Reply.TOO_MANY_KEYWORDS : code,
        text,
        placed,
        uidValidity);
  }
}
