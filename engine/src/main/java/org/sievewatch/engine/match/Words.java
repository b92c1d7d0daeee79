package org.sievewatch.engine.match;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.LongConsumer;
import org.sievewatch.engine.message.Octets;

/**
 * Finds phrases as whole words, in any alphabet, whatever punctuation stands between the words.
 *
 * <p>Text is rewritten as its words with one space before and after each, and so are the phrases.
 * What is left is a search for substrings. Scripts that are written without spaces cannot be cut
 * into words without a dictionary, so each of their letters counts as a word.
 */
public final class Words {
  private static final Set<Character.UnicodeScript> UNSPACED =
      EnumSet.of(
          Character.UnicodeScript.HAN,
          Character.UnicodeScript.HIRAGANA,
          Character.UnicodeScript.KATAKANA,
          Character.UnicodeScript.THAI,
          Character.UnicodeScript.LAO,
          Character.UnicodeScript.KHMER,
          Character.UnicodeScript.MYANMAR,
          Character.UnicodeScript.TIBETAN);
  private static final int ZERO_WIDTH_SPACE = 0x200B;
  private static final int LONG_VOWEL = 0x30FC;
  private static final Octets SPACE = Octets.of(" ");

  private final Collation collation;
  private final Substrings phrases;

  /** A phrase without a word is never found. */
  public Words(List<Octets> phrases, Collation collation) {
    this.collation = collation;
    this.phrases =
        new Substrings(phrases.stream().filter(Words::holdsWord).map(this::spaced).toList());
  }

  public static boolean holdsWord(Octets text) {
    return text.toString().codePoints().anyMatch(Character::isLetterOrDigit);
  }

  public boolean foundIn(Octets value) {
    return phrases.foundIn(spaced(value));
  }

  /** For a value of any size, which is read once and only as far as needed. */
  public boolean foundIn(InputStream value, LongConsumer work) throws IOException {
    Reader in = new InputStreamReader(value, UTF_8);
    Scan scan = phrases.scan(work);
    Splitter splitter = new Splitter();
    char[] buffer = new char[4096];
    int kept = 0;
    while (!scan.found()) {
      int count = in.read(buffer, kept, buffer.length - kept);
      if (count < 0) {
        scan.feed(SPACE);
        break;
      }
      int filled = kept + count;
      kept = Character.isHighSurrogate(buffer[filled - 1]) ? 1 : 0;
      work.accept(count);
      scan.feed(splitter.next(new String(buffer, 0, filled - kept)));
      buffer[0] = buffer[filled - 1];
    }
    return scan.found();
  }

  private Octets spaced(Octets text) {
    return new Splitter().next(text.toString()).concat(SPACE);
  }

  /** Puts a space before each word of a text that comes in pieces, and drops all else. */
  private final class Splitter {
    private boolean inWord;
    private boolean wordIsComplete;

    Octets next(String piece) {
      StringBuilder words = new StringBuilder(piece.length() + 1);
      for (int i = 0; i < piece.length(); ) {
        int c = piece.codePointAt(i);
        i += Character.charCount(c);
        if (Character.isLetterOrDigit(c)) {
          boolean alone = standsAlone(c);
          if (!inWord || wordIsComplete || alone) {
            words.append(' ');
          }
          words.appendCodePoint(c);
          inWord = true;
          wordIsComplete = alone;
        } else if (!isInvisible(c)) {
          inWord &= isMark(c);
          if (inWord) {
            words.appendCodePoint(c);
          }
        }
      }
      return collation.fold(Octets.of(words.toString()));
    }
  }

  private static boolean standsAlone(int c) {
    return c > 127 && (c == LONG_VOWEL || UNSPACED.contains(Character.UnicodeScript.of(c)));
  }

  /** Soft hyphens, joiners and variation selectors do not end a word. */
  private static boolean isInvisible(int c) {
    return (Character.getType(c) == Character.FORMAT && c != ZERO_WIDTH_SPACE)
        || (c >= 0xFE00 && c <= 0xFE0F);
  }

  private static boolean isMark(int c) {
    int type = Character.getType(c);
    return type == Character.NON_SPACING_MARK || type == Character.COMBINING_SPACING_MARK;
  }
}
