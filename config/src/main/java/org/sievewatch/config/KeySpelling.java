package org.sievewatch.config;

import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Locale;

/** Finds the word that a slip of the finger was meant to be. */
public final class KeySpelling {
  private static final int LONGEST = 100;

  private KeySpelling() {}

  /** The one of {@code known}, which must not be empty, that takes the fewest edits. */
  public static String nearest(String word, Collection<String> known) {
    String typed = word.substring(0, Math.min(word.length(), LONGEST)).toLowerCase(Locale.ROOT);
    return Collections.min(
        known, Comparator.comparingInt(each -> distance(typed, each.toLowerCase(Locale.ROOT))));
  }

  /** Whether the two differ in no more than one letter of three. */
  static boolean isSlip(String word, String known) {
    return word.length() <= LONGEST
        && distance(word.toLowerCase(Locale.ROOT), known) * 3
            <= Math.max(word.length(), known.length());
  }

  // Two swapped neighbours count as one edit.
  private static int distance(String a, String b) {
    int[][] edits = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          edits[i][j] = i + j;
          continue;
        }
        int changed = edits[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        edits[i][j] = Math.min(changed, Math.min(edits[i - 1][j], edits[i][j - 1]) + 1);
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          edits[i][j] = Math.min(edits[i][j], edits[i - 2][j - 2] + 1);
        }
      }
    }
    return edits[a.length()][b.length()];
  }
}
