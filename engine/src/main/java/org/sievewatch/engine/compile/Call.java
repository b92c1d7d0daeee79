package org.sievewatch.engine.compile;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.action.Reference;
import org.sievewatch.engine.runtime.Condition;
import org.sievewatch.engine.runtime.Limits;
import org.sievewatch.engine.runtime.Slot;
import org.sievewatch.engine.runtime.Statement;
import org.sievewatch.engine.runtime.Surroundings;
import org.sievewatch.engine.runtime.Value;
import org.sievewatch.engine.syntax.Node;

/**
 * One use of a command or test, which fits its signature. A builder reads it, and what the builder
 * returns must not hold on to it.
 */
public final class Call {
  private final Compiler compiler;
  private final Unit unit;
  private final Node node;
  private final @Nullable Call parent;
  private final Object label = new Object();
  final Map<String, Arg> arguments = new HashMap<>();
  final List<Tag> tags = new ArrayList<>();
  final List<Statement> gates = new ArrayList<>();
  private @Nullable Statement block;
  private boolean endsBlock;

  Call(Compiler compiler, Unit unit, Node node, @Nullable Call parent) {
    this.compiler = compiler;
    this.unit = unit;
    this.node = node;
    this.parent = parent;
  }

  public String name() {
    return node.name();
  }

  /** Whether this tag, or this optional positional argument, is written. */
  public boolean has(String name) {
    return arguments.containsKey(name);
  }

  /** A positional argument, or a tag's parameter, that is known to be there. */
  public Arg arg(String name) {
    return requireNonNull(arguments.get(name), name);
  }

  /** The same where it may be missing. */
  public Optional<Arg> optional(String name) {
    return Optional.ofNullable(arguments.get(name));
  }

  /** The names of the written tags that belong to this family. */
  public List<String> tagsOf(String family) {
    List<Tag> members = unit.registry.tags(family);
    return tags.stream().filter(members::contains).map(tag -> tag.name).toList();
  }

  /** What the written tags give at this hook, in their order. */
  @SuppressWarnings("unchecked") // Tag.gives pairs each hook with a gift of its type.
  public <T> List<T> given(TagHook<T> hook) {
    List<T> given = new ArrayList<>();
    for (Tag tag : tags) {
      Function<Call, ?> gift = tag.gifts.get(hook);
      if (gift != null) {
        given.add((T) gift.apply(this));
      }
    }
    return given;
  }

  /** What the last such tag gives, or else the default. */
  public <T> T given(TagHook<T> hook, T otherwise) {
    List<T> given = given(hook);
    return given.isEmpty() ? otherwise : given.get(given.size() - 1);
  }

  /** Compiles the tests, in order. */
  public List<Condition> tests() {
    return testsUntil(null);
  }

  /** Likewise, where no test runs after one that is this constant. */
  public List<Condition> testsUntil(@Nullable Condition decisive) {
    return compiler.tests(node.tests(), this, decisive);
  }

  /** The names of the tests, for a command that reads them itself. */
  public List<String> testNames() {
    return node.tests().stream().map(Node::name).toList();
  }

  /** Compiles the block. */
  public Statement block() {
    if (block == null) {
      block =
          compiler.block(
              new ArrayDeque<>(Objects.requireNonNullElse(node.block(), List.of())), this);
    }
    return block;
  }

  /** The commands of this name that this one stands in, the innermost first. */
  public List<Call> enclosing(String name) {
    List<Call> found = new ArrayList<>();
    for (Call outer = parent; outer != null; outer = outer.parent) {
      if (outer.name().equals(name)) {
        found.add(outer);
      }
    }
    return found;
  }

  /** What {@link Run#leave} and {@link Run#land} know this command by. */
  public Object label() {
    return label;
  }

  /** Says that nothing after this command in its block can run. */
  public void endsBlock() {
    endsBlock = true;
  }

  boolean isBranch() {
    return name().equals("if") || name().equals("elsif") || name().equals("else");
  }

  boolean isEnd() {
    return endsBlock;
  }

  /** Whether the script has required this capability. */
  public boolean required(String capability) {
    return unit.registry.capabilities.contains(capability);
  }

  /** Fails unless the script has required this capability for {@code what}. */
  public void needs(String capability, String what) {
    if (!required(capability)) {
      throw unit.unknown(node.at(), hints -> Hints.missing(what, capability));
    }
  }

  /** The words of this script, to load more. */
  public Registry registry() {
    return unit.registry;
  }

  /** The compile that this script is part of. */
  public Build build() {
    return unit.build;
  }

  /** An extension's own state while this one script is compiled. */
  public <T> T state(Slot<T> slot) {
    return slot.in(unit.slots);
  }

  /** Declares header fields that a run may read: only declared ones are fetched. */
  public void readsHeaders(String... names) {
    unit.build.readsHeaders(List.of(names));
  }

  /** Likewise; names that are not constant make the whole header be fetched. */
  public void readsHeaders(Value<List<String>> names) {
    List<String> constant = names.constant();
    if (constant == null) {
      readsAnyHeader();
    } else {
      unit.build.readsHeaders(constant);
    }
  }

  /** Likewise for names that the account's settings give. */
  public void readsHeadersNamedBy(Function<Surroundings, Collection<String>> names) {
    unit.build.readsHeaders(names);
  }

  /** Declares that a run may read the envelope, or may choose an action that does. */
  public void readsEnvelope() {
    unit.build.readsEnvelope();
  }

  public void readsAnyHeader() {
    unit.build.readsAnyHeader();
  }

  /** Declares that a run which gets here needs this from the configuration. */
  public void refersTo(Reference.Kind kind, String name) {
    unit.build.addReference(new Reference(kind, name, unit.site(node.at()).place()));
  }

  public void warn(String text, String fix) {
    unit.warning(node.at(), text, fix);
  }

  /**
   * The first of these commands near the start of the branch that this test lets run by holding.
   */
  Optional<String> leadsTo(Set<String> commands) {
    Call outer = parent;
    while (outer != null && outer.node.block() == null && !outer.name().equals("not")) {
      outer = outer.parent;
    }
    List<Node> branch = outer == null ? null : outer.node.block();
    return branch == null
        ? Optional.empty()
        : branch.stream()
            .limit(Limits.LINES)
            .map(Node::name)
            .filter(commands::contains)
            .findFirst();
  }

  /** Notes a definition, tag or comparator that may stand behind a gate. */
  void uses(Object word) {
    Statement gate = unit.registry.gates.get(word);
    if (gate != null) {
      gates.add(gate);
    }
  }

  Unit unit() {
    return unit;
  }
}
