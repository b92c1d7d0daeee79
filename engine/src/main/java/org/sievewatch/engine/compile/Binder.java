package org.sievewatch.engine.compile;

import java.util.List;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.syntax.Argument;
import org.sievewatch.engine.syntax.Node;
import org.sievewatch.engine.syntax.Position;

/** Fits a node's arguments to a signature (RFC 5228 §2.6). */
final class Binder {
  private final Unit unit;
  private final Node node;
  private final Signature signature;
  private final Call call;

  Binder(Unit unit, Node node, Signature signature, Call call) {
    this.unit = unit;
    this.node = node;
    this.signature = signature;
    this.call = call;
  }

  /** Fills the call, or reports the first misfit and throws {@link Abandoned}. */
  void bind() {
    List<Argument> arguments = node.arguments();
    int next = 0;
    while (next < arguments.size() && arguments.get(next) instanceof Argument.Tagged written) {
      Tag tag = tag(written);
      if (tag.parameter != Kind.NONE) {
        if (++next == arguments.size() || !tag.parameter.admits(arguments.get(next))) {
          throw fail(
              written.at(), tag.name + " must be followed by " + tag.parameter.description(), "");
        }
      }
      call.tags.add(tag);
      call.uses(tag);
      call.arguments.put(tag.name, new Arg(unit, arguments.get(next++)));
    }
    for (Tag tag : call.tags) {
      for (String needed : tag.needs) {
        if (!call.has(needed)) {
          throw fail(
              call.arg(tag.name).at(), tag.name + " goes only with " + needed, "add " + needed);
        }
      }
    }
    positionals(arguments.subList(next, arguments.size()));
    tests();
    if (signature.block != (node.block() != null)) {
      throw signature.block
          ? fail(node.at(), node.name() + " needs a block", "put its commands in { }")
          : fail(node.at(), node.name() + " takes no block", "end it with ';'");
    }
  }

  private Tag tag(Argument.Tagged written) {
    for (Tag tag : unit.registry.tags(signature)) {
      if (tag.name.equals(written.name())) {
        for (Tag earlier : call.tags) {
          if (earlier.name.equals(tag.name)) {
            throw fail(written.at(), tag.name + " is given twice", "remove one");
          } else if (earlier.group.equals(tag.group)) {
            throw fail(written.at(), tag.name + " cannot go with " + earlier.name, "remove one");
          }
        }
        return tag;
      }
    }
    throw unit.unknown(written.at(), hints -> hints.tag(signature, written.name()));
  }

  private void positionals(List<Argument> arguments) {
    for (Argument argument : arguments) {
      if (argument instanceof Argument.Tagged tag) {
        String name = tag(tag).name;
        throw fail(tag.at(), name + " comes too late", "put it right after " + node.name());
      }
    }
    int spare = arguments.size();
    for (Signature.Positional positional : signature.positionals) {
      spare -= positional.optional() ? 0 : 1;
    }
    int next = 0;
    for (Signature.Positional positional : signature.positionals) {
      if (positional.optional() && spare-- <= 0) {
        continue;
      }
      String name = "<" + positional.name() + ">";
      if (next == arguments.size()) {
        boolean bare = !node.tests().isEmpty() && signature.tests == Signature.Tests.NONE;
        String fix = bare ? "a string goes in double quotes, and a tag begins with ':'" : usage();
        throw fail(node.at(), node.name() + " lacks its " + name, fix);
      }
      Argument argument = arguments.get(next++);
      if (!positional.kind().admits(argument)) {
        String wanted = name + " must be " + positional.kind().description();
        throw fail(argument.at(), wanted + ", but is " + Kind.describe(argument), usage());
      }
      call.arguments.put(positional.name(), new Arg(unit, argument));
    }
    if (next < arguments.size()) {
      throw fail(arguments.get(next).at(), "too many arguments for " + node.name(), usage());
    }
  }

  private void tests() {
    String name = node.name();
    if (signature.tests == Signature.Tests.LIST) {
      if (!node.parenthesized()) {
        throw fail(node.at(), name + " needs a list of tests", "write " + name + " (test, test)");
      }
    } else if (node.tests().isEmpty()) {
      if (signature.tests == Signature.Tests.ONE) {
        throw fail(node.at(), name + " needs a test", "such as header :contains \"subject\" \"x\"");
      }
    } else if (signature.tests == Signature.Tests.NONE) {
      throw unexpected(node.tests().get(0));
    } else if (node.parenthesized()) {
      throw fail(
          node.at(),
          name + " takes one test, without parentheses",
          "join tests with allof (...) or anyof (...)");
    }
  }

  private Abandoned unexpected(Node word) {
    String fix;
    if (word.name().equals("and") || word.name().equals("or")) {
      fix = "join tests with allof (a, b) or anyof (a, b)";
    } else if (node.name().equals("else")) {
      fix = "write elsif";
    } else if (unit.registry.commands.containsKey(node.name())) {
      fix = "is a ';' missing before it?";
    } else {
      fix =
          unit.registry.tests.containsKey(word.name())
              ? "is a ',' missing before it?"
              : "is a '{' missing before it?";
    }
    return fail(word.at(), Fault.quote(word.name()) + " cannot follow " + node.name(), fix);
  }

  private String usage() {
    return "write " + signature.usage();
  }

  private Abandoned fail(Position at, String text, String fix) {
    return unit.fail(at, new Fault(text, fix));
  }
}
