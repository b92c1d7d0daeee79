package org.sievewatch.app.managesieve;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sievewatch.app.managesieve.SieveRequest.Word;

/**
 * Cuts what a client sends into requests (RFC 5804 §4).
 *
 * <p>A fault is thrown as soon as it is seen, so that the refusal goes out before any more is read.
 * The next call skips the rest of that request, literals included: a script's lines must never be
 * taken for commands.
 */
final class RequestReader {
  /** Older clients leave the plus out, and do not wait either. */
  private static final Pattern LITERAL = Pattern.compile("\\{(\\d+)\\+?}$");

  private static final int MOST_WORDS = 3;
  private static final long NO_LITERAL = -1;

  private final InputStream in;

  /** The size of the literal that the last line announced, until it is read or skipped. */
  private long announced = NO_LITERAL;

  RequestReader(InputStream in) {
    this.in = in;
  }

  /** Throws {@link EOFException} at the end, also in the middle of a request. */
  SieveRequest read(boolean loggedIn) throws IOException, RefusedRequest {
    int mostSkipped = loggedIn ? ManageSieveLimits.SKIPPED : 8 * ManageSieveLimits.LINE;
    skipRefused(mostSkipped);
    List<Word> words = new ArrayList<>();
    long room = (long) ManageSieveLimits.LINE + (loggedIn ? ManageSieveLimits.SCRIPT : 0);
    while (true) {
      split(line(), words);
      if (words.size() > MOST_WORDS) {
        throw new RefusedRequest("no command takes that many arguments.");
      } else if (announced > Math.min(room, ManageSieveLimits.SCRIPT)) {
        throw tooLarge(loggedIn, announced > mostSkipped);
      } else if (announced != NO_LITERAL) {
        byte[] literal = in.readNBytes((int) announced);
        if (literal.length < announced) {
          throw new EOFException();
        }
        room -= announced;
        words.add(new Word(true, new String(literal, ISO_8859_1)));
      } else if (!words.isEmpty()) {
        return new SieveRequest(List.copyOf(words));
      }
    }
  }

  private void skipRefused(long most) throws IOException, RefusedRequest {
    long room = most;
    while (announced != NO_LITERAL) {
      if (announced > room) {
        throw new RefusedRequest(SieveResponse.bye("", "that command is too long to skip."));
      }
      in.skipNBytes(announced);
      room -= announced;
      room -= line().length() + 1;
    }
  }

  private static RefusedRequest tooLarge(boolean loggedIn, boolean ends) {
    return new RefusedRequest(
        new SieveResponse(
            ends ? SieveResponse.Status.BYE : SieveResponse.Status.NO,
            loggedIn ? "QUOTA/MAXSIZE" : "",
            loggedIn ? ScriptRequests.TOO_LARGE : "that is too long before a login."));
  }

  /** The next line, without its end and without the announcement of a literal. */
  private String line() throws IOException, RefusedRequest {
    StringBuilder line = new StringBuilder();
    for (int octet = in.read(); octet != '\n'; octet = in.read()) {
      if (octet < 0) {
        throw new EOFException();
      } else if (line.length() == ManageSieveLimits.LINE) {
        throw new RefusedRequest(
            SieveResponse.bye("", "that line is too long. Send a script as a literal."));
      }
      line.append((char) octet);
    }
    if (!line.isEmpty() && line.charAt(line.length() - 1) == '\r') {
      line.setLength(line.length() - 1);
    }
    Matcher literal = LITERAL.matcher(line);
    if (!literal.find() || literal.end() < line.length()) {
      announced = NO_LITERAL;
      return line.toString();
    }
    announced = literal.group(1).length() > 18 ? Long.MAX_VALUE : Long.parseLong(literal.group(1));
    return line.substring(0, literal.start());
  }

  private static void split(String line, List<Word> words) throws RefusedRequest {
    int at = 0;
    while (at < line.length()) {
      if (line.charAt(at) == ' ') {
        at++;
      } else if (line.charAt(at) == '"') {
        at = quoted(line, at + 1, words);
      } else {
        int space = line.indexOf(' ', at);
        int end = space < 0 ? line.length() : space;
        words.add(new Word(false, line.substring(at, end)));
        at = end;
      }
    }
  }

  /** Returns the index after the closing quote. */
  private static int quoted(String line, int start, List<Word> words) throws RefusedRequest {
    StringBuilder text = new StringBuilder();
    boolean escaped = false;
    for (int at = start; at < line.length(); at++) {
      char octet = line.charAt(at);
      if (octet == 0 || octet == '\r' || (escaped && octet != '"' && octet != '\\')) {
        break;
      } else if (octet == '"' && !escaped) {
        words.add(new Word(true, text.toString()));
        return at + 1;
      }
      escaped = octet == '\\' && !escaped;
      if (!escaped) {
        text.append(octet);
      }
    }
    throw new RefusedRequest(
        "a quoted string must end on its line, and escape only quotes and backslashes.");
  }
}
