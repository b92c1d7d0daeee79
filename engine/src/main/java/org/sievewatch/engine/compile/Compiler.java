package org.sievewatch.engine.compile;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.runtime.Block;
import org.sievewatch.engine.runtime.Choice;
import org.sievewatch.engine.runtime.Condition;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.Limits;
import org.sievewatch.engine.runtime.Site;
import org.sievewatch.engine.runtime.Statement;
import org.sievewatch.engine.runtime.Traced;
import org.sievewatch.engine.syntax.Argument;
import org.sievewatch.engine.syntax.Node;
import org.sievewatch.engine.syntax.Parser;

/** Walks one script's tree. It knows {@code require} and {@code if}; all else is registered. */
final class Compiler {
  private static final Signature REQUIRE = Signature.of("require").list("capabilities");
  private static final Signature IF = Signature.of("if").test().block();
  private static final Signature ELSIF = Signature.of("elsif").test().block();
  private static final Signature ELSE = Signature.of("else").block();

  private final Unit unit;

  Compiler(Unit unit) {
    this.unit = unit;
  }

  Statement script() {
    Deque<Node> nodes = new ArrayDeque<>(Parser.parse(unit.source, unit, Limits.NESTING));
    // All names are read before any is loaded: no extension changes what a require says (RFC 5228
    // §6).
    Map<Arg, String> required = new LinkedHashMap<>();
    while (!nodes.isEmpty() && nodes.getFirst().name().equals("require")) {
      for (Arg capability : capabilities(nodes.removeFirst())) {
        required.put(capability, capability.constant());
      }
    }
    required.values().removeIf(unit.registry::require);
    if (!required.isEmpty()) {
      Set<String> unknownWords = new HashSet<>();
      collectWords(nodes, unknownWords);
      unknownWords.removeAll(unit.registry.commands.keySet());
      required.forEach(
          (arg, name) -> unit.error(arg.at(), unit.hints().capability(name, unknownWords)));
    }
    if (unit.registry.commands.containsKey("addflag")) {
      LateFlags.check(nodes, unit);
    }
    return block(nodes, null);
  }

  private List<Arg> capabilities(Node require) {
    try {
      return bind(require, REQUIRE, new Call(this, unit, require, null))
          .arg("capabilities")
          .items();
    } catch (Abandoned reported) {
      return List.of();
    }
  }

  private static void collectWords(Iterable<Node> nodes, Set<String> words) {
    for (Node node : nodes) {
      words.add(node.name());
      for (Argument argument : node.arguments()) {
        if (argument instanceof Argument.Tagged tag) {
          words.add(tag.name());
        }
      }
      collectWords(node.tests(), words);
      collectWords(Objects.requireNonNullElse(node.block(), List.of()), words);
    }
  }

  /** Uses the nodes up, so that a long script's tree shrinks as its program grows. */
  Statement block(Deque<Node> nodes, @Nullable Call parent) {
    List<Site> sites = new ArrayList<>();
    List<Statement> steps = new ArrayList<>();
    boolean ended = false;
    while (!nodes.isEmpty()) {
      Node node = nodes.removeFirst();
      sites.add(unit.site(node.at()));
      List<Call> calls = new ArrayList<>();
      boolean isChoice = node.name().equals("if");
      if (isChoice) {
        List<Node> chain = new ArrayList<>(List.of(node));
        while (!nodes.isEmpty() && continues(chain.get(chain.size() - 1), nodes.getFirst())) {
          chain.add(nodes.removeFirst());
        }
        steps.add(choice(chain, parent, calls));
      } else {

        calls.add(new Call(this, unit, node, parent));
        steps.add(command(node, calls.get(0)));
      }
      if (!ended && ends(calls, isChoice)) {
        ended = true;
        if (!nodes.isEmpty()) {
          warnUnreachable(nodes.getFirst(), node);
        }
      }
    }
    if (ended && parent != null && parent.isBranch()) {
      parent.endsBlock();
    }
    return new Block(sites, steps);
  }

  /** Whether nothing can run after this command, or after the choice with these branches. */
  private static boolean ends(List<Call> calls, boolean isChoice) {
    return (!isChoice || calls.stream().anyMatch(call -> call.name().equals("else")))
        && calls.stream().allMatch(Call::isEnd);
  }

  private void warnUnreachable(Node unreachable, Node end) {
    String where = " in line " + end.at().line();
    if (end.name().equals("if")) {
      unit.warning(
          unreachable.at(),
          "this can never run: every branch of the if" + where + " stops, even its else",
          "move it up, or take the stop out of the else");
    } else {
      unit.warning(
          unreachable.at(),
          "this can never run: it follows the " + end.name() + where,
          "move it up, or put the " + end.name() + " inside an if");
    }
  }

  private static boolean continues(Node previous, Node node) {
    return !previous.name().equals("else")
        && (node.name().equals("elsif") || node.name().equals("else"));
  }

  /** Adds each branch that it reads to {@code calls}. */
  private Statement choice(List<Node> nodes, @Nullable Call parent, List<Call> calls) {
    List<Choice.Branch> branches = new ArrayList<>();
    boolean decided = false;
    for (Node node : nodes) {
      Site site = unit.site(node.at());
      unit.build.addRule(site.place());
      // RFC 5463 §4: a branch that ihave rules out may be written in a language that we don't know.
      if (decided && unit.registry.lenient) {
        continue;
      }
      Call call = new Call(this, unit, node, parent);
      calls.add(call);
      Signature signature =
          node.name().equals("if") ? IF : node.name().equals("else") ? ELSE : ELSIF;
      Condition test =
          condition(
              node,
              () ->
                  bind(node, signature, call).tests().stream().findFirst().orElse(Condition.TRUE));
      decided |= test.equals(Condition.TRUE);
      if (!(test.equals(Condition.FALSE) && unit.registry.lenient)) {
        branches.add(new Choice.Branch(site, test, call.block()));
      }
    }
    return new Choice(branches);
  }

  private Statement command(Node node, Call call) {
    try {
      Statement step = guarded(node, () -> build(node, call, definition(node)));
      Statement gates = gates(call);
      return call.gates.isEmpty()
          ? step
          : run -> {
            gates.run(run);
            step.run(run);
          };
    } catch (Abandoned abandoned) {
      if (!unit.registry.lenient) {
        call.block();
      }
      return abandoned.standIn()::holds;
    }
  }

  private Registry.Definition<Statement> definition(Node node) {
    Registry.Definition<Statement> definition = unit.registry.commands.get(node.name());
    if (definition != null) {
      return definition;
    }
    throw switch (node.name()) {
      case "require" ->
          new Fault(
              "require must come before all other commands",
              "move it to the top" + Hints.OR_IMPORT);
      case "elsif", "else" ->
          new Fault(
              node.name() + " must follow an if or an elsif",
              "look for a command or a '}' too many before it");
      default -> unit.unknown(node.at(), hints -> hints.command(node.name()));
    };
  }

  List<Condition> tests(List<Node> nodes, Call parent, @Nullable Condition decisive) {
    List<Condition> tests = new ArrayList<>();
    for (Node node : nodes) {
      Condition test = condition(node, () -> test(node, parent));
      boolean constant = test.equals(Condition.TRUE) || test.equals(Condition.FALSE);
      tests.add(constant ? test : new Traced(unit.site(node.at()), test));
      if (test.equals(decisive) && unit.registry.lenient) {
        break;
      }
    }
    return tests;
  }

  private Condition test(Node node, Call parent) {
    Registry.Definition<Condition> definition = unit.registry.tests.get(node.name());
    if (definition == null) {
      throw unit.unknown(node.at(), hints -> hints.test(node.name()));
    }
    Call call = new Call(this, unit, node, parent);
    Condition test = build(node, call, definition);
    Statement gates = gates(call);
    return call.gates.isEmpty()
        ? test
        : run -> {
          gates.run(run);
          return test.holds(run);
        };
  }

  private static Statement gates(Call call) {
    List<Statement> gates = call.gates;
    return run -> gates.forEach(gate -> gate.run(run));
  }

  private <T> T build(Node node, Call call, Registry.Definition<T> definition) {
    call.uses(definition);
    return definition.builder().apply(bind(node, definition.signature(), call));
  }

  private Call bind(Node node, Signature signature, Call call) {
    if (node.broken()) {
      throw new Abandoned(null);
    }
    new Binder(unit, node, signature, call).bind();
    return call;
  }

  private Condition condition(Node node, Supplier<Condition> work) {
    try {
      return guarded(node, work);
    } catch (Abandoned abandoned) {
      return abandoned.standIn();
    }
  }

  private <T> T guarded(Node node, Supplier<T> work) {
    try {
      return work.get();
    } catch (Fault fault) {
      throw unit.fail(node.at(), fault);
    }
  }
}
