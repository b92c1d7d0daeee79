package org.sievewatch.agent.service.rules;

import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Stream;
import org.sievewatch.engine.syntax.Argument;
import org.sievewatch.engine.syntax.Node;

/**
 * Finds a test that names a list, but has no {@code :list}. Roundcube drops that tag when it saves.
 * What is left still compiles and never matches, so a block list would block nobody, and "not on
 * the list" would take all mail.
 */
public final class DroppedListTag {
  private static final String ADDRESS_BOOK = ":addrbook:";
  private static final Set<String> TESTS = Set.of("address", "envelope", "header");

  private DroppedListTag() {}

  /** The line of the first such test. */
  public static OptionalInt in(String script) {
    if (!script.contains(ADDRESS_BOOK)) {
      return OptionalInt.empty();
    }
    return ParsedText.of(ParsedText.encode(script))
        .nodes()
        .filter(node -> TESTS.contains(node.name()) && namesList(node) && !hasTag(node))
        .mapToInt(node -> node.at().line())
        .findFirst();
  }

  private static boolean namesList(Node test) {
    return test.arguments().stream()
        .flatMap(
            argument ->
                argument instanceof Argument.Bracketed list
                    ? list.items().stream()
                    : Stream.of(argument))
        .anyMatch(
            key ->
                key instanceof Argument.Quoted text
                    && (text.octets().startsWith(ADDRESS_BOOK)
                        || text.octets().startsWith("urn:ietf:params:sieve" + ADDRESS_BOOK)));
  }

  private static boolean hasTag(Node test) {
    return test.arguments().stream()
        .anyMatch(
            argument -> argument instanceof Argument.Tagged tag && tag.name().equals(":list"));
  }
}
