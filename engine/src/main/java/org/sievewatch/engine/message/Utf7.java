package org.sievewatch.engine.message;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CharsetEncoder;
import java.nio.charset.CoderResult;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Decodes UTF-7 (RFC 2152), which the JDK lacks. Nothing is ever written in it. IMAP's form for
 * folder names (RFC 3501 §5.1.3) is here too, since scripts from other servers hold such names.
 */
public final class Utf7 extends Charset {
  static final Charset CHARSET = new Utf7();
  private static final String DIGITS =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  private static final Pattern IMAP_RUN = Pattern.compile("&([A-Za-z0-9+,]*+)-");

  private Utf7() {
    super("UTF-7", new String[0]);
  }

  /** A folder's name with IMAP's encoding undone. What is not well encoded stays as it is. */
  public static String folderName(String name) {
    return IMAP_RUN.matcher(name).replaceAll(run -> Matcher.quoteReplacement(decoded(run)));
  }

  private static String decoded(MatchResult run) {
    String digits = run.group(1).replace(',', '/');
    if (digits.isEmpty()) {
      return "&";
    }
    String text = CHARSET.decode(US_ASCII.encode("+" + digits)).toString();
    // "R&Dev-Team" has the form of a run. A real one has no bits left over, and holds no ASCII.
    int spare = digits.length() * 6 % 16;
    boolean real =
        spare < 6
            && DIGITS.indexOf(digits.charAt(digits.length() - 1)) % (1 << spare) == 0
            && text.codePoints()
                .allMatch(c -> c >= 0xA0 && Character.getType(c) != Character.SURROGATE);
    return real ? text : run.group();
  }

  @Override
  public boolean contains(Charset other) {
    return true;
  }

  @Override
  public boolean canEncode() {
    return false;
  }

  @Override
  public CharsetEncoder newEncoder() {
    throw new UnsupportedOperationException("UTF-7 is only decoded");
  }

  @Override
  public CharsetDecoder newDecoder() {
    return new Decoder(this);
  }

  private static final class Decoder extends CharsetDecoder {
    private boolean shifted;
    private boolean justShifted;
    private int bits;
    private int count;

    Decoder(Charset charset) {
      super(charset, 1, 1);
    }

    @Override
    protected CoderResult decodeLoop(ByteBuffer in, CharBuffer out) {
      while (in.hasRemaining()) {
        if (!out.hasRemaining()) {
          return CoderResult.OVERFLOW;
        }
        take((char) (in.get() & 0xff), out);
      }
      return CoderResult.UNDERFLOW;
    }

    private void take(char c, CharBuffer out) {
      int digit = shifted ? DIGITS.indexOf(c) : -1;
      boolean opens = !shifted && c == '+';
      if (digit >= 0) {
        bits = bits << 6 | digit;
        count += 6;
        if (count >= 16) {
          count -= 16;
          out.put((char) (bits >> count));
        }
      } else {
        if (justShifted && c == '-') {
          out.put('+');
        } else if (!opens && !(shifted && c == '-')) {
          out.put(c < 128 ? c : '\uFFFD');
        }
        shifted = opens;
        count = 0;
      }
      justShifted = opens;
    }

    @Override
    protected void implReset() {
      shifted = false;
      justShifted = false;
    }
  }
}
