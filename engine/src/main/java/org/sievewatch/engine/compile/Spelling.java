package org.sievewatch.engine.compile;

import java.util.Collection;
import java.util.Locale;
import java.util.TreeSet;

/** Guesses what a misspelt word was meant to be. */
public final class Spelling {
  private static final int LONGEST = 60;

  private Spelling() {}

  /** "did you mean ...?", or empty if nothing is near. */
  public static String suggest(String word, Collection<String> known) {
    String best = null;
    int bound = word.length() > LONGEST ? 0 : Math.min(3, word.length() / 3) + 1;
    for (String candidate : new TreeSet<>(known)) {
      if (Math.abs(candidate.length() - word.length()) < bound) {
        int distance = distance(word.toLowerCase(Locale.ROOT), candidate);
        if (distance < bound) {
          bound = distance;
          best = candidate;
        }
      }
    }
    return best == null ? "" : "did you mean \"" + best + "\"?";
  }

  static String cut(String word) {
    return word.length() > LONGEST ? word.substring(0, LONGEST) + "..." : word;
  }

  /** Edits between two words, where swapping two neighbours is one. */
  private static int distance(String a, String b) {
    int[][] d = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          d[i][j] = i + j;
          continue;
        }
        int change = a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1;
        d[i][j] = Math.min(d[i - 1][j - 1] + change, Math.min(d[i - 1][j], d[i][j - 1]) + 1);
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          d[i][j] = Math.min(d[i][j], d[i - 2][j - 2] + 1);
        }
      }
    }
    return d[a.length()][b.length()];
  }
}
