package org.sievewatch.app.importer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.sievewatch.engine.action.Place;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Limits;
import org.sievewatch.engine.syntax.Argument;
import org.sievewatch.engine.syntax.Faults;
import org.sievewatch.engine.syntax.Node;
import org.sievewatch.engine.syntax.Parser;
import org.sievewatch.engine.syntax.Position;
import org.sievewatch.engine.syntax.Source;

/**
 * A script that is changed in rounds. Edits refer to the tree of the round's start, and take effect
 * together at {@link #apply}. Whatever no edit touches stays as it was, and each octet remembers
 * its line in the imported file.
 */
final class ScriptEditor {
  private static final int LONGEST_NAME = 60;

  /** {@code source} is where the text stood, if it is only moved; else negative. */
  private record Edit(int from, int to, String octets, int source) {}

  /** One character for each octet, as the tree's offsets count them. */
  private String octets;

  private int[] lines;
  private List<Node> tree;
  private final List<Edit> edits = new ArrayList<>();
  private final Set<Translation.Result> changes = new LinkedHashSet<>();

  /** Throws {@link UnreadableFilters} if this is not Sieve's grammar. */
  ScriptEditor(String text) {
    octets = Octets.of(text.endsWith("\n") ? text : text + "\n").latin1();
    lines = new int[octets.length() + 1];
    lines[0] = 1;
    for (int i = 0; i < octets.length(); i++) {
      lines[i + 1] = lines[i] + (octets.charAt(i) == '\n' ? 1 : 0);
    }
    tree = parse(octets);
  }

  private static List<Node> parse(String octets) {
    Faults first =
        new Faults() {
          @Override
          public void error(Position at, String text, String fix) {
            throw new UnreadableFilters(at.line(), text + (fix.isEmpty() ? "" : "; " + fix) + ".");
          }

          @Override
          public void warning(Position at, String text, String fix) {}
        };
    return Parser.parse(new Source("", octets.getBytes(ISO_8859_1)), first, Limits.NESTING);
  }

  List<Node> tree() {
    return tree;
  }

  String text() {
    return textFrom(0);
  }

  String textFrom(int offset) {
    return text(offset, octets.length());
  }

  String text(int from, int to) {
    return Octets.ofLatin1(octets.substring(from, to)).toString();
  }

  /** A node as it is written, so that something can follow it even if it ends in {@code text:}. */
  String text(Node node) {
    return closed(text(node.at().offset(), node.end()));
  }

  String text(Argument argument) {
    return closed(text(argument.at().offset(), argument.end()));
  }

  private static String closed(String text) {
    return text.endsWith("\n.") ? text + "\n" : text;
  }

  /** The offset of a place that the compiler has named in the present text. */
  int offset(Place place) {
    int offset = 0;
    for (int line = 1; line < place.line(); line++) {
      offset = octets.indexOf('\n', offset) + 1;
    }
    for (int column = 1; column < place.column() && offset < octets.length() - 1; ) {
      column += (octets.charAt(++offset) & 0xC0) == 0x80 ? 0 : 1;
    }
    return offset;
  }

  void replace(int from, int to, String text) {
    edits.add(new Edit(from, to, Octets.of(text).latin1(), -1));
  }

  void replace(Node node, String text) {
    replace(node.at().offset(), node.end(), text);
  }

  void replace(Argument argument, String text) {
    replace(argument.at().offset(), argument.end(), text);
  }

  /** Removes a command, and its line if nothing else stands there. */
  void remove(Node command) {
    int from = skipBlanksBack(command.at().offset());
    int to = skipBlanks(command.end());
    if (startsLine(from) && octets.charAt(to) == '\n') {
      replace(from, to + 1, "");
    } else {
      replace(command.at().offset(), to, "");
    }
  }

  /** Turns a command into a comment, between a line that says why and what takes its place. */
  void commentOut(Node command, String why, String instead) {
    int from = skipBlanksBack(command.at().offset());
    int to = skipBlanks(command.end());
    String indent = indent(command);
    StringBuilder text = new StringBuilder(startsLine(from) ? "" : "\n");
    String comment =
        "(" + SieveText.oneLine(why) + ")\n" + text(command).replace("\n" + indent, "\n");
    Stream.concat(comment.lines().map("# "::concat), instead.lines())
        .forEach(line -> text.append((indent + line).stripTrailing()).append('\n'));
    boolean endsLine = octets.charAt(to) == '\n';
    replace(from, endsLine ? to + 1 : to, endsLine ? text.toString() : text + indent);
  }

  /** Moves commands of a block above an earlier one, each with the comments that belong to it. */
  void moveAbove(List<Node> block, int first, int last, int target) {
    boolean wholeLines =
        IntStream.of(first, target)
                .allMatch(i -> startsLine(skipBlanksBack(block.get(i).at().offset())))
            && endsLine(block.get(last));
    if (wholeLines) {
      int from = withComments(block, first);
      int to = octets.indexOf('\n', block.get(last).end()) + 1;
      int place = withComments(block, target);
      boolean spaced = octets.startsWith("\n\n", from - 2);
      edits.add(new Edit(place, place, octets.substring(from, to) + (spaced ? "\n" : ""), from));
      replace(spaced ? from - 1 : from, to, "");
    } else {
      int from = block.get(first).at().offset();
      int place = block.get(target).at().offset();
      edits.add(new Edit(place, place, octets.substring(from, block.get(last).end()) + " ", from));
      replace(skipBlanksBack(from), block.get(last).end(), "");
    }
  }

  private boolean endsLine(Node command) {
    char next = octets.charAt(skipBlanks(command.end()));
    return next == '\n' || next == '#';
  }

  /** The start of a command's line, or of the comments that stand right above it. */
  private int withComments(List<Node> block, int index) {
    int start = skipBlanksBack(block.get(index).at().offset());
    if (index == 0 || !endsLine(block.get(index - 1))) {
      return start;
    }
    int gap = octets.indexOf('\n', block.get(index - 1).end()) + 1;
    while (gap < start && octets.charAt(skipBlanks(gap)) == '\n') {
      gap = skipBlanks(gap) + 1;
    }
    return gap;
  }

  /** The white space that the node's line starts with. */
  String indent(Node node) {
    int start = octets.lastIndexOf('\n', node.at().offset()) + 1;
    return octets.substring(start, skipBlanks(start));
  }

  private boolean startsLine(int offset) {
    return offset == 0 || octets.charAt(offset - 1) == '\n';
  }

  private int skipBlanks(int from) {
    int offset = from;
    while (isBlank(octets.charAt(offset))) {
      offset++;
    }
    return offset;
  }

  private int skipBlanksBack(int from) {
    int offset = from;
    while (offset > 0 && isBlank(octets.charAt(offset - 1))) {
      offset--;
    }
    return offset;
  }

  private static boolean isBlank(char c) {
    return c == ' ' || c == '\t';
  }

  /** Ends a round, and says whether it changed anything. Of two edits that overlap, one is made. */
  boolean apply() {
    if (edits.isEmpty()) {
      return false;
    }
    edits.sort(Comparator.comparingInt(Edit::from).thenComparingInt(Edit::to));
    StringBuilder text = new StringBuilder();
    IntStream.Builder origins = IntStream.builder();
    int done = 0;
    for (Edit edit : edits) {
      if (edit.from() < done) {
        continue;
      }
      text.append(octets, done, edit.from()).append(edit.octets());
      Arrays.stream(lines, done, edit.from()).forEach(origins);
      for (int i = 0; i < edit.octets().length(); i++) {
        origins.add(lines[edit.source() < 0 ? edit.from() : edit.source() + i]);
      }
      done = edit.to();
    }
    Arrays.stream(lines, done, lines.length).forEach(origins);
    octets = text.append(octets, done, octets.length()).toString();
    lines = origins.build().toArray();
    tree = parse(octets);
    edits.clear();
    return true;
  }

  /** The node's line in the imported file. */
  int line(Node node) {
    return lines[node.at().offset()];
  }

  /** Likewise for a line of the present text. */
  int line(int present) {
    return lines[offset(new Place("", present, 1))];
  }

  /** Reports a change, or something that the user should know. */
  void note(Node node, String text) {
    note(node.at().offset(), Translation.Status.TRANSLATED, text);
  }

  void note(int offset, Translation.Status status, String text) {
    int end = Math.min(octets.indexOf('\n', offset), offset + 4 * LONGEST_NAME);
    String name =
        SieveText.oneLine(text(offset, Math.max(offset, end)))
            .replaceFirst("^(.{" + LONGEST_NAME + "}).+", "$1...");
    changes.add(
        new Translation.Result(name, lines[offset], status, List.of(SieveText.oneLine(text))));
  }

  List<Translation.Result> changes() {
    return changes.stream().sorted(Comparator.comparingInt(Translation.Result::line)).toList();
  }
}
