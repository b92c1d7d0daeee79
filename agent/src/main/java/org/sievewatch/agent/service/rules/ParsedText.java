package org.sievewatch.agent.service.rules;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.sievewatch.engine.syntax.Argument;
import org.sievewatch.engine.syntax.Faults;
import org.sievewatch.engine.syntax.Node;
import org.sievewatch.engine.syntax.Parser;
import org.sievewatch.engine.syntax.Position;
import org.sievewatch.engine.syntax.Source;

/**
 * Sieve with its syntax tree.
 *
 * @param octets one character for each byte of the UTF-8, so that the tree's offsets fit
 * @param sound whether it has no syntax error
 */
record ParsedText(String octets, List<Node> commands, boolean sound) {
  static final String BYTE_ORDER_MARK = encode("\uFEFF");
  private static final int DEEPEST = 100;

  static ParsedText of(String octets) {
    List<String> errors = new ArrayList<>();
    Faults faults =
        new Faults() {
          @Override
          public void error(Position at, String text, String fix) {
            errors.add(text);
          }

          @Override
          public void warning(Position at, String text, String fix) {}
        };
    // The parser would drop the mark, and its offsets would be three short.
    String aligned = octets.startsWith(BYTE_ORDER_MARK) ? "   " + octets.substring(3) : octets;
    List<Node> commands =
        Parser.parse(new Source("", aligned.getBytes(ISO_8859_1)), faults, DEEPEST);
    return new ParsedText(octets, commands, errors.isEmpty());
  }

  static String encode(String text) {
    return new String(text.getBytes(UTF_8), ISO_8859_1);
  }

  static String decode(String octets) {
    return new String(octets.getBytes(ISO_8859_1), UTF_8);
  }

  /** The {@code if}, when the text is one with no other branch and nothing else. */
  Optional<Node> onlyIf() {
    return commands.stream()
        .findFirst()
        .filter(
            node ->
                sound
                    && commands.size() == 1
                    && node.name().equals("if")
                    && node.tests().size() == 1
                    && node.block() != null);
  }

  /** Every command and test, at any depth, in the order of the text. */
  Stream<Node> nodes() {
    return commands.stream().flatMap(ParsedText::within);
  }

  private static Stream<Node> within(Node node) {
    return Stream.concat(
        Stream.of(node),
        Stream.concat(
                node.tests().stream(),
                Objects.requireNonNullElse(node.block(), List.<Node>of()).stream())
            .flatMap(ParsedText::within));
  }

  /** Whether a comment stands within this command. */
  boolean hasComment(Node command) {
    char[] text = octets.toCharArray();
    blankArguments(command, text);
    String rest = new String(text, command.at().offset(), command.end() - command.at().offset());
    return rest.contains("#") || rest.contains("/*");
  }

  private static void blankArguments(Node node, char[] text) {
    for (Argument argument : node.arguments()) {
      for (Argument part :
          argument instanceof Argument.Bracketed list ? list.items() : List.of(argument)) {
        Arrays.fill(text, part.at().offset(), part.end(), ' ');
      }
    }
    node.tests().forEach(test -> blankArguments(test, text));
    Objects.requireNonNullElse(node.block(), List.<Node>of())
        .forEach(command -> blankArguments(command, text));
  }
}
