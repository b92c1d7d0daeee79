package org.sievewatch.engine.syntax;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.syntax.Token.Kind;

/** The grammar of RFC 5228 §8.2. After an error it skips to the command's end or block. */
public final class Parser {
  /** Ends the parse: past the nesting limit, further faults would only be noise. */
  private static final class TooDeep extends RuntimeException {}

  private final Lexer lexer;
  private final Faults faults;
  private final int maxDepth;
  private Token token;
  private Position lastEnd;
  private boolean broken;

  private Parser(Source source, Faults faults, int maxDepth) {
    this.lexer = new Lexer(source, faults);
    this.faults = faults;
    this.maxDepth = maxDepth;
    this.token = lexer.next();
    this.lastEnd = token.at();
  }

  /** The script's commands. Blocks may nest {@code maxDepth} deep, and so may tests. */
  public static List<Node> parse(Source source, Faults faults, int maxDepth) {
    try {
      return new Parser(source, faults, maxDepth).commands(0);
    } catch (TooDeep reported) {
      return List.of();
    }
  }

  private List<Node> commands(int depth) {
    List<Node> commands = new ArrayList<>();
    while (token.kind() != Kind.END && !(token.is('}') && depth > 0)) {
      broken = false;
      if (token.kind() == Kind.IDENTIFIER || token.kind() == Kind.DOLLAR) {
        commands.add(command(depth));
      } else if (token.is('}')) {
        fail(
            token.at(), "this '}' closes no block", "remove it, or add the '{' that it belongs to");
        advance();
      } else {
        expected("a command", "");
        ending(depth);
      }
    }
    return List.copyOf(commands);
  }

  private Node command(int depth) {
    Token name = advance();
    List<Argument> arguments = new ArrayList<>();
    boolean assignment = name.kind() == Kind.DOLLAR;
    if (assignment) {
      arguments.add(new Argument.Dollar(name.text(), name.at(), lastEnd.offset()));
      if (!accept('=')) {
        expected("'='", "");
      }
    }
    Node head = rest(assignment ? "=" : name.text(), name.at(), arguments, 0);
    if (!token.is(';') && !token.is('{')) {
      if (token.is('}') || token.kind() == Kind.END) {
        fail(lastEnd, "this command does not end", "add ';'");
      } else {
        expected("';' or '{'", token.is(',') ? "a list goes in brackets: [\"a\", \"b\"]" : "");
      }
    }
    boolean wasBroken = broken;
    List<Node> block = ending(depth);
    return new Node(
        head.name(),
        head.at(),
        lastEnd.offset(),
        head.arguments(),
        head.tests(),
        head.parenthesized(),
        block,
        wasBroken);
  }

  /** Reads up to and through the command's semicolon or block. */
  private @Nullable List<Node> ending(int depth) {
    while (!token.is('{')) {
      if (token.is('}') || token.kind() == Kind.END || advance().is(';')) {
        return null;
      }
    }
    Position open = advance().at();
    if (depth == maxDepth) {
      faults.error(open, "blocks nest more than " + maxDepth + " deep", "use elsif, or allof");
      throw new TooDeep();
    }
    List<Node> block = commands(depth + 1);
    if (!accept('}')) {
      // This also silences the blocks round it, which the same end of the script cuts off.
      fail(open, "this block never ends", "add '}'");
    }
    return block;
  }

  private Node rest(String name, Position at, List<Argument> arguments, int depth) {
    for (Argument next = argument(); next != null; next = argument()) {
      arguments.add(next);
    }
    List<Node> tests = new ArrayList<>();
    boolean parenthesized = !broken && accept('(');
    if (parenthesized) {
      do {
        test(tests, depth);
      } while (!broken && accept(','));
      if (!accept(')')) {
        expected("',' or ')'", "");
      }
    } else if (!broken && token.kind() == Kind.IDENTIFIER) {
      test(tests, depth);
    }
    return new Node(
        name,
        at,
        lastEnd.offset(),
        List.copyOf(arguments),
        List.copyOf(tests),
        parenthesized,
        null,
        broken);
  }

  private void test(List<Node> tests, int depth) {
    if (token.kind() != Kind.IDENTIFIER) {
      expected("a test", token.is(')') && !tests.isEmpty() ? "remove the last comma" : "");
    } else if (depth > maxDepth) {
      faults.error(
          token.at(), "tests nest more than " + maxDepth + " deep", "use one anyof or allof");
      throw new TooDeep();
    } else {
      Token name = advance();
      tests.add(rest(name.text(), name.at(), new ArrayList<>(), depth + 1));
    }
  }

  private @Nullable Argument argument() {
    if (broken) {
      return null;
    }
    Position at = token.at();
    return switch (token.kind()) {
      case TAG -> new Argument.Tagged(advance().text(), at, lastEnd.offset());
      case DOLLAR -> new Argument.Dollar(advance().text(), at, lastEnd.offset());
      case NUMBER -> new Argument.Numeral(advance().number(), at, lastEnd.offset());
      case STRING -> new Argument.Quoted(advance().text(), at, lastEnd.offset());
      default -> accept('[') ? list(at) : null;
    };
  }

  private Argument list(Position at) {
    List<Argument.Quoted> items = new ArrayList<>();
    do {
      if (token.kind() == Kind.STRING) {
        items.add(new Argument.Quoted(token.text(), advance().at(), lastEnd.offset()));
      } else if (token.is(']')) {
        expected("a string", items.isEmpty() ? "a list cannot be empty" : "remove the last comma");
      } else {
        expected("a string", "");
      }
    } while (!broken && accept(','));
    if (!accept(']')) {
      expected("',' or ']'", token.kind() == Kind.STRING ? "put a comma between the strings" : "");
    }
    return new Argument.Bracketed(items, at, lastEnd.offset());
  }

  private void expected(String what, String fix) {
    fail(token.at(), "expected " + what + ", but found " + token.describe(), fix);
  }

  /** Reports a command's first error only: the rest would follow from it. */
  private void fail(Position at, String text, String fix) {
    if (!broken && token.kind() != Kind.BAD) {
      faults.error(at, text, fix);
    }
    broken = true;
  }

  private boolean accept(char punctuation) {
    boolean present = token.is(punctuation);
    if (present) {
      advance();
    }
    return present;
  }

  private Token advance() {
    Token taken = token;
    lastEnd = taken.end();
    token = lexer.next();
    return taken;
  }
}
