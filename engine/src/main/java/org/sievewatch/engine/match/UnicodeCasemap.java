package org.sievewatch.engine.match;

import java.text.Normalizer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.message.Octets;

/**
 * {@code i;unicode-casemap} (RFC 5051): each character in title case, and then decomposed. Octets
 * that are not UTF-8 stay as they are.
 */
public final class UnicodeCasemap implements Collation {
  @Override
  public Octets fold(Octets value) {
    if (value.isAscii()) {
      return value.toUpperAscii();
    }
    StringBuilder folded = new StringBuilder(value.length());
    for (int from = 0, to; from < value.length(); from = to) {
      to = end(value, from);
      append(value, from, to, folded);
    }
    return Octets.ofLatin1(folded.toString());
  }

  @Override
  public int @Nullable [] origins(Octets value) {
    int[] origins = new int[fold(value).length() + 1];
    StringBuilder folded = new StringBuilder();
    for (int from = 0, to; from < value.length(); from = to) {
      int start = folded.length();
      to = end(value, from);
      append(value, from, to, folded);
      // An offset inside a decomposed character maps to that character's end.
      Arrays.fill(origins, start + 1, folded.length() + 1, to);
    }
    return origins;
  }

  @Override
  public boolean isUnicode() {
    return true;
  }

  private static int end(Octets value, int from) {
    int to = from + 1;
    while (value.at(from) >= 0xC0
        && to < value.length()
        && to < from + 4
        && (value.at(to) & 0xC0) == 0x80) {
      to++;
    }
    return to;
  }

  private static void append(Octets value, int from, int to, StringBuilder folded) {
    int first = value.at(from);
    if (first < 128) {
      folded.append(Character.toUpperCase((char) first));
      return;
    }
    Octets written = value.slice(from, to);
    String character = written.toString();
    if (character.indexOf(0xFFFD) >= 0) {
      folded.append(written.latin1());
    } else {
      String title = Character.toString(Character.toTitleCase(character.codePointAt(0)));
      folded.append(Octets.of(Normalizer.normalize(title, Normalizer.Form.NFKD)).latin1());
    }
  }
}
