package org.sievewatch.engine.compile;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.match.Collation;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Condition;
import org.sievewatch.engine.runtime.Statement;
import org.sievewatch.engine.runtime.Value;

/** The words that one script may use: the base language, and what it has required. */
public final class Registry {
  record Definition<T>(Signature signature, Function<Call, T> builder) {}

  final Map<String, Definition<Statement>> commands = new HashMap<>();
  final Map<String, Definition<Condition>> tests = new HashMap<>();
  final Map<String, Collation> comparators = new HashMap<>();
  final Set<String> capabilities = new HashSet<>();
  private final Map<String, List<Tag>> tags = new HashMap<>();
  private final Map<String, List<String>> families = new HashMap<>();
  final Map<Object, Statement> gates = new HashMap<>();
  private final Vocabulary vocabulary;
  private @Nullable Statement gate;
  UnaryOperator<Octets> decoding = UnaryOperator.identity();
  BiFunction<Arg, Octets, Value<Octets>> expansion = (arg, text) -> Value.of(text);
  @Nullable String globalNamespace;
  boolean lenient;

  Registry(Vocabulary vocabulary) {
    this.vocabulary = vocabulary;
    vocabulary.base().register(this);
  }

  /** Adds a command, or replaces one. The builder may throw {@link Fault}. */
  public void command(Signature signature, Function<Call, Statement> builder) {
    commands.put(signature.name, gated(new Definition<>(signature, builder)));
  }

  /** Adds a test, or replaces one. The builder may throw {@link Fault}. */
  public void test(Signature signature, Function<Call, Condition> builder) {
    tests.put(signature.name, gated(new Definition<>(signature, builder)));
  }

  /** Attaches a tag to these commands, tests or families, whether or not they are loaded. */
  public void tag(Tag tag, String... targets) {
    for (String target : targets) {
      tags.computeIfAbsent(target, key -> new ArrayList<>()).add(gated(tag));
    }
  }

  /** Lets another's command take a family of tags. */
  public void accept(String command, String family) {
    families.computeIfAbsent(command, key -> new ArrayList<>()).add(family);
  }

  public void comparator(String name, Collation collation) {
    if (comparators.putIfAbsent(name, collation) == null) {
      gated(collation);
    }
  }

  /** Rewrites every string when it is compiled, before any expansion. */
  public void decodeStrings(UnaryOperator<Octets> decoding) {
    this.decoding = decoding;
  }

  /** Turns every string that need not be constant into a value. */
  public void expandStrings(BiFunction<Arg, Octets, Value<Octets>> expansion) {
    this.expansion = expansion;
  }

  /** Variables in this namespace are shared by all scripts of a run. */
  public void globalNamespace(String namespace) {
    globalNamespace = namespace;
  }

  /** Makes the use of an unknown word an error only in a run that reaches it. */
  public void deferUnknownWords() {
    lenient = true;
  }

  /** Loads another capability, as if the script had required it; false if there is none such. */
  public boolean require(String capability) {
    Extension extension = vocabulary.extension(capability);
    if (extension != null && capabilities.add(capability)) {
      extension.register(this);
    }
    return extension != null;
  }

  /** Whether {@code require} would accept this. */
  public boolean knows(String capability) {
    return vocabulary.extension(capability) != null;
  }

  /**
   * Loads a capability, and has each use of its words run this step first.
   *
   * @return what was newly loaded: the capability, and any that it brings along
   */
  public Set<String> requireBehind(Statement check, String capability) {
    Set<String> before = Set.copyOf(capabilities);
    gate = check;
    require(capability);
    gate = null;
    Set<String> loaded = new HashSet<>(capabilities);
    loaded.removeAll(before);
    return loaded;
  }

  private <T> T gated(T word) {
    if (gate != null) {
      gates.put(word, gate);
    }
    return word;
  }

  List<Tag> tags(Signature signature) {
    List<Tag> all = new ArrayList<>(signature.tags);
    all.addAll(tags(signature.name));
    for (String family : signature.families) {
      all.addAll(tags(family));
    }
    for (String family : families.getOrDefault(signature.name, List.of())) {
      all.addAll(tags(family));
    }
    return all;
  }

  List<Tag> tags(String target) {
    return tags.getOrDefault(target, List.of());
  }
}
