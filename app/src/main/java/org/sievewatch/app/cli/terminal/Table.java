package org.sievewatch.app.cli.terminal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.sievewatch.agent.model.SafeText;

/**
 * Prints rows in aligned columns. A text that is too long for its column is cut on a terminal, and
 * kept whole in a pipe, where it may be searched.
 */
public final class Table {
  /** One text in a row. */
  public record Cell(String text, TextStyle style, boolean right, int widest) {
    public static Cell of(String text, TextStyle style) {
      return new Cell(SafeText.line(text), style, false, Integer.MAX_VALUE);
    }

    public static Cell of(String text) {
      return of(text, TextStyle.PLAIN);
    }

    public Cell alignedRight() {
      return new Cell(text, style, true, widest);
    }

    public Cell atMost(int columns) {
      return new Cell(text, style, right, columns);
    }
  }

  private final Shell shell;
  private final String indent;
  private final List<List<Cell>> rows = new ArrayList<>();
  private final Map<Integer, Integer> widths = new HashMap<>();
  private int columns = Integer.MAX_VALUE;

  public Table(Shell shell, String indent) {
    this.shell = shell;
    this.indent = indent;
  }

  public Table add(Cell... cells) {
    return add(List.of(cells));
  }

  public Table add(List<Cell> cells) {
    rows.add(cells);
    for (int column = 0; column < cells.size(); column++) {
      Cell cell = cells.get(column);
      widths.merge(column, Math.min(cell.widest(), width(cell.text())), Math::max);
    }
    return this;
  }

  /**
   * On a terminal, a last cell that does not fit goes onto lines of its own. They break only behind
   * a comma or a semicolon, so that no name is torn apart.
   */
  public Table wrappingLastColumn() {
    columns = shell.interactive() ? TerminalWidth.of(shell) : Integer.MAX_VALUE;
    return this;
  }

  /** Prints the rows so far. Later ones keep these widths, or widen them. */
  public void print() {
    for (List<Cell> row : rows) {
      StringBuilder line = new StringBuilder(indent);
      int used = indent.length();
      for (int column = 0; column < row.size(); column++) {
        Cell cell = row.get(column);
        String text = shell.interactive() ? cut(cell.text(), cell.widest()) : cell.text();
        if (column == row.size() - 1 && used + width(text) > columns) {
          shell.out().println(line.toString().stripTrailing());
          line = new StringBuilder(wrapped(cell));
          break;
        }
        used += widths.getOrDefault(column, 0) + 2;
        String padding = " ".repeat(Math.max(0, widths.getOrDefault(column, 0) - width(text)));
        String styled = cell.style().on(shell, text);
        line.append(cell.right() ? padding + styled : styled + padding).append("  ");
      }
      shell.out().println(line.toString().stripTrailing());
    }
    rows.clear();
  }

  private String wrapped(Cell cell) {
    String margin = indent + "    ";
    List<String> lines = new ArrayList<>();
    String line = "";
    for (String part : cell.text().split("(?<=[,;]) ")) {
      if (!line.isEmpty() && margin.length() + width(line) + 1 + width(part) > columns) {
        lines.add(line);
        line = "";
      }
      line = line.isEmpty() ? part : line + " " + part;
    }
    lines.add(line);
    return lines.stream()
        .map(each -> margin + cell.style().on(shell, each))
        .collect(Collectors.joining(System.lineSeparator()));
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
