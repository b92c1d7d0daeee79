package org.sievewatch.app.console;

import com.github.difflib.DiffUtils;
import com.github.difflib.UnifiedDiffUtils;
import java.util.List;

/**
 * A line in the comparison of two texts.
 *
 * @param kind {@code added}, {@code removed}, {@code gap} or {@code same}
 */
public record ChangedLine(String kind, String text) {
  static List<ChangedLine> between(String old, String other) {
    List<String> lines = old.lines().toList();
    return UnifiedDiffUtils.generateUnifiedDiff(
            "", "", lines, DiffUtils.diff(lines, other.lines().toList()), 3)
        .stream()
        .skip(2)
        // Nothing is left out above a part that begins at the first line.
        .filter(line -> !line.matches("@@ -[01],.*"))
        .map(
            line ->
                switch (line.charAt(0)) {
                  case '+' -> new ChangedLine("added", line);
                  case '-' -> new ChangedLine("removed", line);
                  case '@' -> new ChangedLine("gap", "…");
                  default -> new ChangedLine("same", line);
                })
        .toList();
  }
}
