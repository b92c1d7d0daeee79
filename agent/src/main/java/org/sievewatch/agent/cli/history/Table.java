package org.sievewatch.agent.cli.history;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.sievewatch.agent.cli.shell.Shell;

/**
 * Prints rows in aligned columns. A text that is too long for its column is cut on a terminal, and
 * kept whole in a pipe, where it may be searched.
 */
final class Table {
  /** One text in a row. */
  record Cell(String text, Ink ink, boolean right, int widest) {
    static Cell of(String text, Ink ink) {
      return new Cell(Shell.line(text), ink, false, Integer.MAX_VALUE);
    }

    static Cell of(String text) {
      return of(text, Ink.PLAIN);
    }

    Cell alignedRight() {
      return new Cell(text, ink, true, widest);
    }

    Cell atMost(int columns) {
      return new Cell(text, ink, right, columns);
    }
  }

  private final Shell shell;
  private final String indent;
  private final List<List<Cell>> rows = new ArrayList<>();
  private final Map<Integer, Integer> widths = new HashMap<>();

  Table(Shell shell, String indent) {
    this.shell = shell;
    this.indent = indent;
  }

  Table add(Cell... cells) {
    return add(List.of(cells));
  }

  Table add(List<Cell> cells) {
    rows.add(cells);
    for (int column = 0; column < cells.size(); column++) {
      Cell cell = cells.get(column);
      widths.merge(column, Math.min(cell.widest(), width(cell.text())), Math::max);
    }
    return this;
  }

  /** Prints the rows so far. Later ones keep these widths, or widen them. */
  void print() {
    for (List<Cell> row : rows) {
      StringBuilder line = new StringBuilder(indent);
      for (int column = 0; column < row.size(); column++) {
        Cell cell = row.get(column);
        String text = shell.interactive() ? cut(cell.text(), cell.widest()) : cell.text();
        String padding = " ".repeat(Math.max(0, widths.getOrDefault(column, 0) - width(text)));
        String inked = cell.ink().on(shell, text);
        line.append(cell.right() ? padding + inked : inked + padding).append("  ");
      }
      shell.out().println(line.toString().stripTrailing());
    }
    rows.clear();
  }

  private static String cut(String text, int columns) {
    if (width(text) <= columns) {
      return text;
    }
    StringBuilder kept = new StringBuilder();
    int used = 0;
    for (int c : text.codePoints().toArray()) {
      used += width(c);
      if (used >= columns) {
        break;
      }
      kept.appendCodePoint(c);
    }
    return kept + "…";
  }

  private static int width(String text) {
    return text.codePoints().map(Table::width).sum();
  }

  // The JDK has no East Asian widths (UAX #11); these are the large blocks, and the emoji.
  private static int width(int c) {
    int type = Character.getType(c);
    if (type == Character.NON_SPACING_MARK
        || type == Character.ENCLOSING_MARK
        || type == Character.FORMAT) {
      return 0;
    }
    boolean wide =
        (c >= 0x1100 && c <= 0x115F)
            || (c >= 0x2E80 && c <= 0xA4CF)
            || (c >= 0xAC00 && c <= 0xD7A3)
            || (c >= 0xF900 && c <= 0xFAFF)
            || (c >= 0xFF01 && c <= 0xFF60)
            || (c >= 0x1F300 && c <= 0x1FAFF)
            || (c >= 0x20000 && c <= 0x3FFFD);
    return wide ? 2 : 1;
  }
}
