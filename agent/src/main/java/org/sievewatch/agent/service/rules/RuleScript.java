package org.sievewatch.agent.service.rules;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.engine.syntax.Argument;
import org.sievewatch.engine.syntax.Node;

/** A script as a list of rules. Each edit returns a new script, or throws a {@link Failure}. */
public final class RuleScript {
  private static final Pattern NAME = Pattern.compile("(?d)[ \\t]*+# rule:\\[(.*)]\\s*");
  private static final Pattern REST_OF_LINE = Pattern.compile("[ \\t]*+#[^\\r\\n]*+");

  /**
   * Offsets: of its name's line, of its command, behind that, and behind a comment on its last
   * line.
   */
  private record Extent(
      int start, int code, int codeEnd, int end, String name, String caption, int line) {}

  private final ParsedText parsed;
  private final String octets;
  private final String lineEnd;
  private final List<Extent> extents = new ArrayList<>();
  private final List<Node> requires = new ArrayList<>();
  private final Set<String> required = new TreeSet<>();

  private RuleScript(String octets) {
    this.octets = octets;
    this.parsed = ParsedText.of(octets);
    this.lineEnd = octets.contains("\r\n") ? "\r\n" : "\n";
    int behind = textStart();
    for (Node node : parsed.sound() ? parsed.commands() : List.<Node>of()) {
      Matcher comment = REST_OF_LINE.matcher(octets).region(node.end(), octets.length());
      int end = comment.lookingAt() ? comment.end() : node.end();
      if (node.name().equals("require")) {
        requires.add(node);
        for (Argument argument : node.arguments()) {
          if (argument instanceof Argument.Bracketed list) {
            list.items().forEach(item -> required.add(item.octets()));
          } else if (argument instanceof Argument.Quoted one) {
            required.add(one.octets());
          }
        }
      } else if ((node.name().equals("elsif") || node.name().equals("else"))
          && !extents.isEmpty()) {
        Extent first = extents.remove(extents.size() - 1);
        extents.add(
            new Extent(
                first.start, first.code, node.end(), end, first.name, first.caption, first.line));
      } else {
        extents.add(extent(node, behind, end));
      }
      behind = end;
    }
  }

  public static RuleScript of(String text) {
    return new RuleScript(ParsedText.encode(text));
  }

  private int textStart() {
    return octets.startsWith(ParsedText.BYTE_ORDER_MARK) ? 3 : 0;
  }

  /**
   * Looks for the name among the comment lines directly above the command. Without one, those lines
   * belong to the rule if an empty line is above them, and none looks like Sieve.
   */
  private Extent extent(Node node, int from, int end) {
    int code = node.at().offset();
    int line = node.at().line();
    String caption = "";
    for (int to = octets.lastIndexOf('\n', code); to > from; ) {
      int start = Math.max(from, octets.lastIndexOf('\n', to - 1) + 1);
      String text = octets.substring(start, to);
      String below = octets.substring(to, code);
      Matcher name = NAME.matcher(text);
      if (below.contains("*/")) {
        break;
      }
      if (name.matches()) {
        return new Extent(start, code, node.end(), end, ParsedText.decode(name.group(1)), "", line);
      }
      if (text.isBlank()
          && !caption.isEmpty()
          && below.chars().noneMatch(c -> c == '{' || c == '}')) {
        return new Extent(to + 1, code, node.end(), end, "", caption, line);
      }
      if (!text.stripLeading().startsWith("#")) {
        break;
      }
      caption = ParsedText.decode(text).replaceFirst("[ \\t#]+", "").strip();
      to = start - 1;
    }
    return new Extent(code, code, node.end(), end, "", "", line);
  }

  public String text() {
    return ParsedText.decode(octets);
  }

  /** False if a syntax error hides its rules. */
  public boolean readable() {
    return parsed.sound();
  }

  public List<NamedRule> rules() {
    return IntStream.range(0, extents.size()).mapToObj(this::rule).toList();
  }

  public NamedRule rule(int index) {
    Extent at = at(index);
    String written = octets.substring(at.code, at.codeEnd);
    ParsedText code = RuleSwitch.on(ParsedText.of(written));
    // A form would drop a comment.
    Optional<Node> plain = code.onlyIf().filter(node -> !code.hasComment(node));
    FormReader reader = new FormReader(new PlainStrings(required));
    return new NamedRule(
        index,
        at.name,
        at.caption,
        at.line,
        at.line + (int) written.chars().filter(c -> c == '\n').count(),
        ParsedText.decode(code.octets()),
        code.onlyIf().isPresent(),
        code.octets().equals(written),
        plain.flatMap(node -> reader.form(at.name, node)),
        plain.flatMap(reader::holiday));
  }

  /**
   * Refuses if a rule that is switched on has a {@code vacation}, since a second one for the same
   * message is an error (RFC 5230 §4.7).
   *
   * @param called what the refusal calls this script
   */
  public void requireNoVacation(String called) {
    Optional<Node> vacation = activeVacation();
    if (vacation.isPresent()) {
      throw Failure.misconfigured(
          called
              + " already has a `vacation` on line "
              + vacation.get().at().line()
              + ", and a message that reached two would fail. Switch that one off, or change it in the editor.");
    }
  }

  /** The same, but only for a holiday reply. */
  public void requireNoHoliday(String called) {
    for (NamedRule rule : rules()) {
      if (rule.on() && rule.holiday().isPresent()) {
        throw Failure.misconfigured(
            called
                + " has a holiday reply on line "
                + rule.firstLine()
                + ", and a message that reached another `vacation` too would fail. Switch the holiday reply off first.");
      }
    }
  }

  /** Whether a rule that is switched on has a {@code vacation}. */
  public boolean hasVacation() {
    return activeVacation().isPresent();
  }

  private Optional<Node> activeVacation() {
    return parsed
        .nodes()
        .filter(node -> node.name().equals("vacation") && isOn(node.at().offset()))
        .findFirst();
  }

  private boolean isOn(int offset) {
    return IntStream.range(0, extents.size())
        .anyMatch(i -> at(i).code <= offset && offset < at(i).codeEnd && rule(i).on());
  }

  /** Whether it looks at a message's text or attachments, and not only at its header. */
  public boolean readsBodies() {
    return parsed
        .nodes()
        .anyMatch(
            node ->
                node.name().equals("body")
                    || node.name().equals("foreverypart")
                    || node.arguments().stream()
                        .anyMatch(
                            argument ->
                                ":anychild"
                                    .equalsIgnoreCase(
                                        octets.substring(argument.at().offset(), argument.end()))));
  }

  /** Adds a rule before the one with this index; past the last one, at the end. */
  public RuleScript add(int index, RuleForm form) {
    FormWriter writer = writer();
    return insert(index, nameLine(form.name()) + asWritten(writer.write(form)))
        .requiring(writer.needs());
  }

  public RuleScript add(int index, HolidayReply reply) {
    requireNoVacation("The script");
    FormWriter writer = writer();
    return insert(index, nameLine(HolidayReply.NAME) + asWritten(writer.write(reply)))
        .requiring(writer.needs());
  }

  /** Adds all that another script does at the end, and what it requires at the top. */
  public RuleScript append(String script) {
    RuleScript other = of(script.replace("\r\n", "\n"));
    other.requireReadable();
    Set<String> expanding = new TreeSet<>(Set.of("variables", "encoded-character"));
    expanding.removeIf(
        name ->
            !(required.contains(name)
                ? !other.required.contains(name) && script.contains("${")
                : other.required.contains(name) && octets.contains("${")));
    if (!expanding.isEmpty()) {
      throw Failure.misconfigured(
          "Only one of the two scripts requires "
              + String.join(" and ", expanding)
              + ", so joining them would change what \"${\" means in the other. Join them in the editor.");
    }
    StringBuilder body = new StringBuilder(other.octets);
    for (int i = other.requires.size() - 1; i >= 0; i--) {
      body.delete(other.requires.get(i).at().offset(), other.requires.get(i).end());
    }
    return insert(
            extents.size(), asWritten(ParsedText.decode(body.substring(other.textStart())).strip()))
        .requiring(other.required);
  }

  public RuleScript replace(int index, RuleForm form) {
    FormWriter writer = writer();
    return rewrite(index, form.name(), writer.write(form)).requiring(writer.needs());
  }

  public RuleScript replace(int index, HolidayReply reply) {
    FormWriter writer = writer();
    return rewrite(index, at(index).name, writer.write(reply)).requiring(writer.needs());
  }

  public RuleScript delete(int index) {
    Extent at = at(index);
    int end = at.end;
    if (startsLine(at.start) && octets.startsWith(lineEnd, end)) {
      end += lineEnd.length();
    }
    // The empty line that set it apart goes with it.
    boolean apart =
        end > at.end
            && octets.startsWith(lineEnd + lineEnd, at.start - 2 * lineEnd.length())
            && (end == octets.length() || octets.startsWith(lineEnd, end));
    return splice(at.start - (apart ? lineEnd.length() : 0), end, "");
  }

  /** Swaps the rule with the next one. */
  public RuleScript moveDown(int index) {
    Extent first = at(index);
    Extent second = at(index + 1);
    return splice(
        first.start,
        second.end,
        fitted(second, first) + octets.substring(first.end, second.start) + fitted(first, second));
  }

  public RuleScript switched(int index, boolean on) {
    NamedRule rule = rule(index);
    if (!rule.switchable()) {
      throw Failure.misconfigured(
          "Only a single `if` can be switched off. Change this rule in the editor.");
    }
    String code = ParsedText.encode(rule.code());
    return splice(at(index).code, at(index).codeEnd, on ? code : RuleSwitch.off(code, lineEnd));
  }

  /** A rule's text for another's place. A comment at either end must not take in a neighbour. */
  private String fitted(Extent rule, Extent place) {
    boolean endsLine = place.end == octets.length() || octets.startsWith(lineEnd, place.end);
    return (rule.start < rule.code && !startsLine(place.start) ? lineEnd : "")
        + octets.substring(rule.start, rule.end)
        + (rule.end > rule.codeEnd && !endsLine ? lineEnd : "");
  }

  private RuleScript rewrite(int index, String name, String code) {
    Extent at = at(index);
    String head = octets.substring(at.start, at.code);
    if (!name.equals(at.name)) {
      head =
          (startsLine(at.start) ? "" : lineEnd)
              + nameLine(name)
              + head.substring(at.caption.isEmpty() ? head.indexOf('\n') + 1 : 0);
    }
    return splice(
        at.start,
        at.codeEnd,
        head + (rule(index).on() ? asWritten(code) : RuleSwitch.off(asWritten(code), lineEnd)));
  }

  private RuleScript insert(int index, String rule) {
    requireReadable();
    if (index < extents.size()) {
      int start = at(index).start;
      return splice(start, start, (startsLine(start) ? "" : lineEnd) + rule + lineEnd + lineEnd);
    }
    int end = octets.length();
    return splice(
        end,
        end,
        (startsLine(end) ? "" : lineEnd) + (end == textStart() ? "" : lineEnd) + rule + lineEnd);
  }

  private RuleScript requiring(Set<String> needs) {
    String missing =
        needs.stream()
            .filter(name -> !required.contains(name))
            .map(name -> '"' + name + '"')
            .collect(Collectors.joining(", "));
    if (missing.isEmpty()) {
      return this;
    }
    for (Node require : requires) {
      if (require.arguments().size() == 1
          && require.arguments().get(0) instanceof Argument.Bracketed list
          && !list.items().isEmpty()) {
        int end = list.items().get(list.items().size() - 1).end();
        return splice(end, end, ", " + missing);
      }
    }
    return splice(
        textStart(),
        textStart(),
        "require [" + missing + "];" + lineEnd + (requires.isEmpty() ? lineEnd : ""));
  }

  private String nameLine(String name) {
    PlainStrings.requireOneLine(name);
    return name.isEmpty() ? "" : asWritten("# rule:[" + name + "]\n");
  }

  /** As octets, with this script's line ends. */
  private String asWritten(String text) {
    return ParsedText.encode(text.replace("\n", lineEnd));
  }

  private boolean startsLine(int offset) {
    return offset == textStart() || octets.charAt(offset - 1) == '\n';
  }

  private FormWriter writer() {
    return new FormWriter(new PlainStrings(required));
  }

  private RuleScript splice(int from, int to, String text) {
    return new RuleScript(octets.substring(0, from) + text + octets.substring(to));
  }

  private void requireReadable() {
    if (!readable()) {
      throw Failure.misconfigured(
          "The script has a syntax error, so its rules cannot be listed. Fix it in the editor.");
    }
  }

  private Extent at(int index) {
    requireReadable();
    if (index < 0 || index >= extents.size()) {
      throw Failure.misconfigured("The script has no such rule. Load the list of rules again.");
    }
    return extents.get(index);
  }
}
