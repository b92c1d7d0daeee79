package org.sievewatch.app.importer;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.syntax.Argument;
import org.sievewatch.engine.syntax.Node;

/** Questions about a parsed script. */
final class ScriptTree {
  private ScriptTree() {}

  /** The commands of a node's block; none if it has no block. */
  static List<Node> body(Node node) {
    return Objects.requireNonNullElse(node.block(), List.of());
  }

  /** These nodes, and every test and command within them, in the order of the text. */
  static Stream<Node> all(List<Node> nodes) {
    return nodes.stream()
        .flatMap(
            node ->
                Stream.concat(Stream.of(node), Stream.concat(all(node.tests()), all(body(node)))));
  }

  /** This block and every block within it. */
  static Stream<List<Node>> blocks(List<Node> block) {
    return Stream.concat(
        Stream.of(block),
        block.stream().filter(node -> node.block() != null).flatMap(node -> blocks(body(node))));
  }

  /** The commands of this block, and of every block within it. */
  static Stream<Node> commands(List<Node> block) {
    return blocks(block).flatMap(List::stream);
  }

  static Stream<Node> named(List<Node> nodes, String... names) {
    return all(nodes).filter(node -> is(node, names));
  }

  static boolean holds(List<Node> nodes, String... names) {
    return named(nodes, names).findAny().isPresent();
  }

  static boolean is(Node node, String... names) {
    return Arrays.asList(names).contains(node.name());
  }

  static boolean hasTag(Node node, String name) {
    return node.arguments().stream()
        .anyMatch(argument -> argument instanceof Argument.Tagged tag && tag.name().equals(name));
  }

  /** What follows this tag. */
  static Optional<Argument> parameter(Node node, String name) {
    List<Argument> arguments = node.arguments();
    for (int i = 0; i + 1 < arguments.size(); i++) {
      if (arguments.get(i) instanceof Argument.Tagged tag && tag.name().equals(name)) {
        return Optional.of(arguments.get(i + 1));
      }
    }
    return Optional.empty();
  }

  /** The strings of the argument in this place, where the last place is 1. */
  static List<Argument.Quoted> fromEnd(Node node, int place) {
    int index = node.arguments().size() - place;
    return index < 0 ? List.of() : strings(node.arguments().get(index));
  }

  static List<Argument.Quoted> strings(Argument argument) {
    if (argument instanceof Argument.Bracketed list) {
      return list.items();
    }
    return argument instanceof Argument.Quoted string ? List.of(string) : List.of();
  }

  static Stream<Argument.Quoted> strings(Node node) {
    return node.arguments().stream().flatMap(argument -> strings(argument).stream());
  }

  static String text(Argument.Quoted string) {
    return Octets.ofLatin1(string.octets()).toString();
  }

  /** The index just behind the last {@code elsif} or {@code else} that continues this command. */
  static int endOfChain(List<Node> block, int index) {
    int end = index + 1;
    while (end < block.size() && is(block.get(end), "elsif", "else")) {
      end++;
    }
    return end;
  }

  /** Whether this block ends the script. */
  static boolean stops(List<Node> block) {
    return block.stream().anyMatch(node -> is(node, "stop", "return"));
  }

  /** Whether this command can run in these nodes, and the script go on after it. */
  static boolean goesOnAfter(List<Node> nodes, String name) {
    return goesOnAfter(nodes, node -> is(node, name));
  }

  static boolean goesOnAfter(List<Node> nodes, Predicate<Node> command) {
    return nodes.stream()
        .anyMatch(
            node -> command.test(node) || (!stops(body(node)) && goesOnAfter(body(node), command)));
  }

  /**
   * What stands before this command in its block and the blocks round it, but for other branches.
   */
  static List<Node> before(List<Node> script, Node command) {
    List<Node> before = new ArrayList<>();
    int chain = 0;
    for (int i = 0; i < script.size(); i++) {
      Node node = script.get(i);
      chain = is(node, "elsif", "else") ? chain : i;
      if (node.end() >= command.end()) {
        before.addAll(script.subList(0, chain));
        if (node.at().offset() < command.at().offset()) {
          before.addAll(before(body(node), command));
        }
        break;
      }
    }
    return before;
  }
}
